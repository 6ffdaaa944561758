"""Choices, search, shrinking and findings, for any calculus. It knows nothing of DSD."""
