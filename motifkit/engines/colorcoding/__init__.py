"""Counting by color coding: plan, kernels, one coloring, and the estimate."""
