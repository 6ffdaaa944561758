"""Symbolic labels, their order, and the concrete lattices that they stand for."""
