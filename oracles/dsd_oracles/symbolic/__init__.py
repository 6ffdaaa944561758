"""The symbolic judge: two runs as one formula, for all lattices, heaps and inputs at once.

Only `solver` imports Z3. docs/proofs.md has the argument that the encoding loses nothing.
"""
