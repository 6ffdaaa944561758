"""Integers and the results of runs: all that the interpreter and the machine share."""

from typing import Literal

Status = Literal["finished", "stuck", "out of fuel"]

# Pending commands, or stack slots. Endless recursion is out of fuel here, before memory runs out.
MAX_DEPTH = 2_000_000


def wrapping_sum(left: int, right: int) -> int:
    """Integers have 64 bits, so that doubling in a loop costs no more than counting."""
    return (left + right + 2**63) % 2**64 - 2**63
