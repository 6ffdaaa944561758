"""Every limit on input and on work, with its reason."""

import sys

# A method of 100,000 statements is about 4 MB of source, and 10 MB of bytecode.
MAX_FILE_BYTES = 32 * 1024 * 1024

# Parsing costs by the token. That method has about a million, and its bytecode three million.
MAX_TOKENS = 5_000_000

# Trees are walked by recursion, so their depth (blocks and operators together) is bounded.
MAX_NESTING = 12_000

# The label of a path holds an atom for each of its prefixes.
MAX_SIGNATURE_PATH = 256

# Findings and bundles nest under ten deep, and Python's JSON parser recurses on the C stack.
MAX_JSON_NESTING = 100

# Values have 19 digits, and converting digits to a number takes quadratic time.
MAX_JSON_DIGITS = 100

# Validating a lattice looks at every pair of elements.
MAX_LATTICE_ELEMENTS = 1024
MAX_LATTICE_CHARACTERS = 2_000_000

# Obligations can grow for ever in a loop (`p := p.next`). A path may be this much longer than
# any that a fact mentions, and one premise may turn into this many different obligations.
MAX_PATH_GROWTH = 128
MAX_OBLIGATION_VARIANTS = 4096

# Tracing a failure walks the method, and later errors mostly repeat earlier ones.
MAX_ERRORS_PER_METHOD = 20

# A unit of fuel pays for one call, or one more turn of a loop.
DEFAULT_FUEL = 5_000_000

# Frames live on Python's heap; this keeps endless recursion to about 200 MB.
MAX_CALL_DEPTH = 500_000

_FRAMES_PER_LEVEL = 4
_SHALLOW = 50


def reserve_stack(nesting: int) -> None:
    """Let tree walks go this deep. Calls between Python functions use no C stack."""
    if nesting > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2000 + _FRAMES_PER_LEVEL * nesting))
