"""Generators propose programs, and the checker under test decides which are kept."""
