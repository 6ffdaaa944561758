"""Toolchains with one small part replaced."""
