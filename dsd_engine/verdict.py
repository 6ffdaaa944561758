"""What a judge says of one case."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Breach = Literal["leak", "broken postcondition", "wrong result", "disagreement", "broken lemma"]
"""What a violation shows, gravest first.

A leak is two runs that end visibly apart. A wrong result is compiled code that ends otherwise than
its source. In a disagreement, one checker refuses what another vouched for.
"""


@dataclass(frozen=True, slots=True)
class Verdict:
    """What a judge says of one case.

    `status` is "skipped" if the property claims nothing here, as for a rejected program. `reason`
    is the evidence of a violation, or why the case is inconclusive. A violation sets `breach` where
    it shows something else than its property usually does. `crash` is the traceback, if an
    exception is what went wrong.
    """

    status: Literal["holds", "violated", "inconclusive", "skipped"]
    reason: str = ""
    breach: Breach | None = None
    crash: str = ""


HOLDS = Verdict("holds")
SKIPPED = Verdict("skipped")


def violated(evidence: str, breach: Breach | None = None) -> Verdict:
    return Verdict("violated", evidence, breach)


@lru_cache(maxsize=256)
def inconclusive(reason: str) -> Verdict:
    """Reasons are counted, so take them from a small set: no names and no values."""
    return Verdict("inconclusive", reason)
