"""What a judge says of one case. Nothing here is particular to DSD."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal


@dataclass(frozen=True, slots=True)
class Verdict:
    """`skipped` means that the property claims nothing here, as for a rejected program."""

    status: Literal["holds", "violated", "inconclusive", "skipped"]
    reason: str = ""


HOLDS = Verdict("holds")
SKIPPED = Verdict("skipped")


def violated(evidence: str) -> Verdict:
    return Verdict("violated", evidence)


@lru_cache(maxsize=256)
def inconclusive(reason: str) -> Verdict:
    """Reasons are counted, so take them from a small set: no names and no values."""
    return Verdict("inconclusive", reason)
