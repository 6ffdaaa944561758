"""Makes a failing case small, and gives it standard names."""
