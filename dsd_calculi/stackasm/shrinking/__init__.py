"""Smaller cases, and what smaller means."""
