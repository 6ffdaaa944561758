"""Greedy shrinking: keep any valid variant that is smaller and breaks the same property."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fuzz.engine.calculus import Calculus
from fuzz.engine.search import NO_CRASH, Counterexample, judge

# A bound in attempts, not seconds, so that a finding is the same on every machine.
MAX_ATTEMPTS = 20_000


def shrink(
    calculus: Calculus[Any, Any],
    toolchain: Any,
    found: Counterexample,
    on_attempt: Callable[[], None] = lambda: None,
) -> Counterexample:
    if found.case is None:
        return found
    shrinker = _Shrinker(calculus, toolchain, found, on_attempt)
    # Steps go from coarse to fine, and a fine one can open the way for a coarse one again.
    while any([shrinker.exhaust(step) for step in calculus.shrink_steps]):  # noqa: C419
        pass
    shrinker.adopt(calculus.canonical(shrinker.best.case))
    return shrinker.best


class _Shrinker:
    def __init__(
        self,
        calculus: Calculus[Any, Any],
        toolchain: Any,
        found: Counterexample,
        on_attempt: Callable[[], None],
    ) -> None:
        self.calculus = calculus
        self.toolchain = toolchain
        self.best = found
        self.attempts = MAX_ATTEMPTS
        self.on_attempt = on_attempt

    def exhaust(self, step: Any) -> bool:
        improved = False
        # A step that trips over an odd case must not cost the user the finding.
        with suppress(Exception):
            while self.improve(step):
                improved = True
        return improved

    def improve(self, step: Any) -> bool:
        size = self.calculus.size(self.best.case)
        for candidate in step(self.toolchain, self.best.case):
            self.on_attempt()
            self.attempts -= 1
            if self.attempts < 0:
                break
            if self.calculus.size(candidate) < size and self.adopt(candidate):
                return True
        return False

    def adopt(self, case: Any) -> bool:
        name = self.best.property
        if self.calculus.why_invalid(case) is not None:
            return False
        verdict = judge(self.calculus, self.toolchain, case, name)
        if verdict.status != "violated":
            return False
        if name == NO_CRASH and crash_site(verdict.reason) != crash_site(self.best.evidence):
            return False
        self.best = Counterexample(name, case, verdict.reason)
        return True


def crash_site(evidence: str) -> str:
    """The exception's type and function, without its message."""
    return evidence.partition(": ")[0]
