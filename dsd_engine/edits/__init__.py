"""Bugs that nobody chose: mechanical edits of a toolchain's Python source, each one searched."""
