"""Generators propose code, and the checker under test decides what stays."""
