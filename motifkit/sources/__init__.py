"""Where networks come from when there is no file: databases and growth models."""
