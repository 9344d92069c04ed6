"""What every counting method needs of the machine: compilation, workers, memory and progress."""
