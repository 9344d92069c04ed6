"""The folder, the figures and the HTML page of a comparison."""
