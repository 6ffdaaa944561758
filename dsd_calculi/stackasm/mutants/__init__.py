"""Toolchains with one bug each."""
