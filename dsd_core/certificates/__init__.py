"""Proof-carrying bytecode (thesis, sections 1.5 and 5.4)."""
