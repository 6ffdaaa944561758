"""Defaults for a calculus whose cases are dataclasses, and noninterference ready-made."""
