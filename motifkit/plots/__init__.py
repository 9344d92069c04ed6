"""Figures, drawn from profiles and data frames."""

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
