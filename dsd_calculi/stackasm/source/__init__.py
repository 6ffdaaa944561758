"""The while-language with procedures (Section 5.1)."""
