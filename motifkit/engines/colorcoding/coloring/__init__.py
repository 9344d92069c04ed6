"""The kernels that count the colorful copies under one coloring."""
