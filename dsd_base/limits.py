"""The limits on files and lattices, each with its reason, and room for deep trees."""

import sys

# A method of 100,000 statements is about 4 MB of source, and 10 MB of bytecode.
MAX_FILE_BYTES = 32 * 1024 * 1024

# Findings and bundles nest under ten deep, and Python's JSON parser recurses on the C stack.
MAX_JSON_NESTING = 100

# Values have 19 digits, and converting digits to a number takes quadratic time.
MAX_JSON_DIGITS = 100

# Validating a lattice looks at every pair of elements.
MAX_LATTICE_ELEMENTS = 1024
MAX_LATTICE_CHARACTERS = 2_000_000

_FRAMES_PER_LEVEL = 4
_SHALLOW = 50


def reserve_stack(nesting: int) -> None:
    """Let tree walks go this deep. Calls between Python functions use no C stack."""
    if nesting > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2000 + _FRAMES_PER_LEVEL * nesting))
