"""The assembly language (Section 3) and its type system (Section 4)."""
