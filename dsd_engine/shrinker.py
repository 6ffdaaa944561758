"""Greedy shrinking: keep any valid variant that is smaller and breaks the same property."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, cycle, islice
from typing import Any

from dsd_engine.calculus import Calculus, Generator
from dsd_engine.choices import Choices
from dsd_engine.search import NO_CRASH, Counterexample, judge
from dsd_engine.tapes import (
    RanOutError,
    Recorded,
    Replayed,
    Tape,
    shorter_tapes,
    simpler_tapes,
    tape_size,
)
from dsd_engine.tools.errors import is_of_a_hang
from dsd_engine.verdict import SKIPPED, Verdict, violated

# A bound in attempts, not seconds, so that a finding is the same on every machine.
MAX_ATTEMPTS = 20_000
MAX_REMADE_CASES = 6_000
_MOST_CASES_OF_A_PROGRAM = 200

Step = Callable[[Any], Iterable[Any]]


class Shrinker:
    """`retry` judges a variant. `can_afford` is told of each one made, and ends the work if not."""

    def __init__(
        self,
        found: Counterexample,
        size: Callable[[Any], tuple[int, ...]],
        retry: Callable[[Any], Verdict],
        can_afford: Callable[[], bool],
    ) -> None:
        self.best = found
        self._size = size
        self._retry = retry
        self._can_afford = can_afford

    def run(self, steps: Sequence[Step]) -> None:
        # Steps go from coarse to fine, and a fine one can open the way for a coarse one again.
        idle, rounds = 0, cycle(steps)
        while idle < len(steps):
            idle = 0 if self._sweep(next(rounds)) else idle + 1

    def adopt(self, case: Any) -> bool:
        verdict = self._retry(case)
        if verdict.status == "violated":
            self.best = Counterexample(self.best.property, case, verdict.reason, verdict.crash)
        return verdict.status == "violated"

    def still_fails(self, case: Any) -> bool:
        """Adopts it too, if it is smaller than the best."""
        fails = self._retry(case).status == "violated"
        if fails and self._size(case) < self._size(self.best.case):
            self.adopt(case)
        return fails

    def _sweep(self, step: Step) -> bool:
        """After a success, go on from the same position: what failed before mostly fails again."""
        position, improved = 0, False
        while True:
            to_beat = self._size(self.best.case)
            for candidate in islice(step(self.best.case), position, None):
                if not self._can_afford():
                    return False
                if self._size(candidate) < to_beat and self.adopt(candidate):
                    improved = True
                    break
                position += 1
            else:
                return improved


class _ChoiceShrinker:
    """Makes the program again from fewer and simpler choices, so that its cases are all valid.

    `of_cases` judges them, and keeps the smallest that still fails.
    """

    def __init__(
        self,
        generator: Generator[Any, Any],
        choices: Choices,
        toolchain: Any,
        of_cases: Shrinker,
        on_attempt: Callable[[], None],
    ) -> None:
        self._generate = generator.generate
        self._toolchain = toolchain
        self._choices = choices
        self._of_cases = of_cases
        self._on_attempt = on_attempt
        self._work = 0

    def run(self) -> None:
        recorded = Recorded(self._choices)
        if self._fails(recorded):
            start = Counterexample("", tuple(recorded.tape), "")
            tapes = Shrinker(start, tape_size, self._retry, lambda: self._work < MAX_REMADE_CASES)
            tapes.run([shorter_tapes, simpler_tapes])

    def _retry(self, tape: Tape) -> Verdict:
        return violated("") if self._fails(Replayed(tape, self._choices.reach)) else SKIPPED

    def _fails(self, choices: Choices) -> bool:
        self._work += 1
        # No run made this tape, so a generator that trips over it has no fault to report.
        with suppress(Exception, RanOutError):
            for case in islice(self._generate(choices, self._toolchain), _MOST_CASES_OF_A_PROGRAM):
                self._work += 1
                self._on_attempt()
                if self._of_cases.still_fails(case):
                    return True
        return False


def shrink(
    calculus: Calculus[Any, Any],
    toolchain: Any,
    found: Counterexample,
    on_attempt: Callable[[], None] = lambda: None,
    *,
    is_same_bug: Callable[[Any], bool] = lambda _: True,
    on_crash: Callable[[Exception], None] = lambda _: None,
) -> Counterexample:
    """A step that trips over an odd case must not cost the finding, so it goes to `on_crash`."""
    # Each variant that hangs too would cost a whole wait.
    if found.case is None or is_of_a_hang(found.evidence):
        return found
    attempts = count()

    def can_afford() -> bool:
        on_attempt()
        return next(attempts) < MAX_ATTEMPTS

    def retry(case: Any) -> Verdict:
        if calculus.why_invalid(case) is not None:
            return SKIPPED
        verdict = judge(calculus, toolchain, case, found.property)
        if verdict.status != "violated":
            return verdict
        if found.property == NO_CRASH and crash_site(verdict.reason) != crash_site(found.evidence):
            return SKIPPED
        return verdict if is_same_bug(case) else SKIPPED

    def variants(step: Any, case: Any) -> Iterable[Any]:
        try:
            yield from step(toolchain, case)
        except Exception as error:
            on_crash(error)

    shrinker = Shrinker(found, calculus.size, retry, can_afford)
    try:
        if calculus.shrinks_choices and (making := found.making()):
            _ChoiceShrinker(*making, toolchain, shrinker, on_attempt).run()
        shrinker.run([partial(variants, step) for step in calculus.shrink_steps])
        shrinker.adopt(calculus.canonical(shrinker.best.case))
    except Exception as error:
        on_crash(error)
    return shrinker.best


def crash_site(evidence: str) -> str:
    """The exception's type and function, without its line and its message."""
    return re.sub(r":\d+\)$", ")", evidence.partition(": ")[0])
