"""The options that mean the same in every function that takes them."""
