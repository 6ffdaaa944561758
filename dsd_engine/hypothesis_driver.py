"""Hypothesis's side of the choice interface."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from hypothesis import given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky, Unsatisfiable

from dsd_engine.choices import Choices, Item, reach_at
from dsd_engine.search import Counterexample, Search
from dsd_engine.statistics import Statistics
from dsd_engine.strategy_values import UNATTENDED
from dsd_engine.tapes import Recorded

# A shorter run would see few large programs, so its ages are drawn as if it were this long.
_LEAST_AGES = 4096
# Hypothesis discards an example that takes more than some thousands of draws.
_DRAWN_PROGRAMS_ARE_SMALLER = 16


@cache
def _numbers_below(limit: int) -> st.SearchStrategy[int]:
    return st.integers(0, limit - 1)


class HypothesisChoices(Choices):
    def __init__(self, draw: Callable[[st.SearchStrategy[Any]], Any]) -> None:
        self._draw = draw

    def below(self, limit: int) -> int:
        return self.draw(_numbers_below(limit)) if limit > 1 else 0

    def draw(self, strategy: st.SearchStrategy[Item]) -> Item:
        value: Item = self._draw(strategy)
        return value


@st.composite
def drawn(draw: st.DrawFn, generate: Callable[[Choices], Item]) -> Item:
    """A generator as a Hypothesis strategy."""
    return generate(HypothesisChoices(draw))


class _StopError(BaseException):
    """Not an Exception, so that Hypothesis lets it through and records no failure."""


class _ReservedStack:
    """Deep programs raise the recursion limit, and Hypothesis warns if an example leaves it so."""

    def __init__(self) -> None:
        self._limit = sys.getrecursionlimit()

    def reserve(self) -> None:
        sys.setrecursionlimit(max(self._limit, sys.getrecursionlimit()))

    @contextmanager
    def for_one_example(self) -> Iterator[None]:
        before = sys.getrecursionlimit()
        self.reserve()
        try:
            yield
        finally:
            self._limit = sys.getrecursionlimit()
            sys.setrecursionlimit(before)


@contextmanager
def _counted_if_whole(search: Search) -> Iterator[None]:
    """Hypothesis may abandon an example at any draw, and it then counts for nothing."""
    totals, search.statistics = search.statistics, Statistics()
    try:
        yield
        totals.add(search.statistics)
    finally:
        search.statistics = totals


def search_with_hypothesis(
    search: Search,
    examples: int,
    *,
    random_seed: int | None = None,
    seeded_per_example: int = 0,
    programs_before: int = 0,
    should_stop: Callable[[], bool] = lambda: False,
) -> Counterexample | None:
    """Try exactly this many examples, unless one fails or `should_stop`.

    An example is one program drawn choice by choice, and `seeded_per_example` more from one drawn
    seed, which are some twenty times cheaper. Sizes grow with the length of the run, which counts
    the `programs_before` this part of it.
    """
    found: Counterexample | None = None
    stack, statistics, tried, is_over = _ReservedStack(), search.statistics, 0, False
    ages = _numbers_below(max(_LEAST_AGES, programs_before + examples * (1 + seeded_per_example)))

    def attempt(data: st.DataObject) -> None:
        nonlocal found, tried, is_over
        if is_over := tried == examples or should_stop():
            raise _StopError
        stream = data.draw(_numbers_below(2**64)) if seeded_per_example else 0
        # The same choices must make the same example, so it draws how far into a run that is.
        age = data.draw(ages)
        choices = HypothesisChoices(data.draw)
        choices.reach = reach_at(age // _DRAWN_PROGRAMS_ARE_SMALLER, search.size)
        with stack.for_one_example(), _counted_if_whole(search):
            found = search.try_program(Recorded(choices), sample=statistics.programs % 16 == 0)
            for index in range(age, age + seeded_per_example):
                found = found or search.try_seeded(stream, index)
        tried += 1
        if is_over := found is not None:
            raise _StopError

    # Hypothesis ends early when it has discarded many examples, or has seen all that there are.
    while tried < examples and not is_over:
        try:
            _run(attempt, examples - tried, None if random_seed is None else (random_seed, tried))
        except Unsatisfiable:
            # Every example was too large for it. These count, so that such a run ends.
            statistics.programs += examples - tried
            statistics.counts["no cases", "too large for Hypothesis"] += examples - tried
            break
        except (_StopError, Flaky):
            # Stopping cuts an example short, which Hypothesis may take for a generator that varies.
            if not is_over:
                raise
    # Shrinking walks the same trees.
    stack.reserve()
    return found


def _run(attempt: Callable[[st.DataObject], None], examples: int, fixed: object) -> None:
    test = settings(UNATTENDED, max_examples=examples)(given(st.data())(attempt))
    (test if fixed is None else seed(str(fixed))(test))()
