"""What the engine and every language need alike: diagnostics, text files and lattices."""
