"""DSD as a calculus: properties, generators, shrinking steps, mutants and the leak search."""
