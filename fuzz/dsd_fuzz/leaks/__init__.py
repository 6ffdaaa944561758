"""Searches a user's own program for a concrete leak."""
