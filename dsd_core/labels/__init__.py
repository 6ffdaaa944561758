"""Symbolic labels, and their order."""
