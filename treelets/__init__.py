"""Unlabeled trees: generation, stable names and automorphism counts."""

from treelets.generation import generate
from treelets.treelet import Treelet

__all__ = ["Treelet", "generate"]
