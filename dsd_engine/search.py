"""One program at a time: generate its cases, judge them, count what happened."""

import traceback
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath
from typing import Any

from dsd_engine.calculus import Calculus, Generator, Property
from dsd_engine.choices import Choices, SeededChoices
from dsd_engine.statistics import REASONS_PREFIX, REMARKS, Statistics
from dsd_engine.tools.errors import ToolError, ToolStartError
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive

NO_CRASH = "no-crash"
"""The property that every calculus has: its toolchain raises no exception."""
NO_DEATH, NO_HANG = FATAL = ("no-worker-death", "no-hang")
"""Two more, which only a supervising process can judge."""

# Counting features means running a program again, with a watcher.
_SAMPLE_EVERY = 16
_MOST_FRAMES = 20
# After some 25,000 programs.
_REACH_OF_A_LONG_RUN = 8


@dataclass(frozen=True, slots=True)
class Counterexample:
    """`case` is None if a generator crashed before there was one."""

    property: str
    case: Any
    evidence: str
    crash: str = ""
    """The traceback, if an exception is what went wrong."""
    making: Callable[[], tuple[Generator[Any, Any], Choices] | None] = field(
        default=type(None), compare=False, repr=False
    )
    """Gives the generator that made the case, and its choices again from their start."""


def crash_evidence(error: Exception) -> str:
    if isinstance(error, ToolError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{PurePath(frame.filename).name}:{frame.lineno}"
    return f"{type(error).__name__} in {frame.name} ({where}): {error}"


def crash_traceback(error: Exception) -> str:
    """Without the search's own frame, and with only the last frames of a deep recursion."""
    if isinstance(error, ToolError):
        return error.stderr
    below = error.__traceback__ and error.__traceback__.tb_next
    return "".join(traceback.format_exception(type(error), error, below, limit=-_MOST_FRAMES))


def _crashed(case: Any, error: Exception) -> Counterexample:
    if isinstance(error, ToolStartError):
        raise error
    return Counterexample(NO_CRASH, case, crash_evidence(error), crash_traceback(error))


def judge(calculus: Calculus[Any, Any], toolchain: Any, case: Any, name: str) -> Verdict:
    """Try one property by name. A crash violates no-crash, and says nothing of the others."""
    try:
        if named := calculus.property_named(name):
            return named.judge(toolchain, case)
        for each in calculus.properties.values():
            each.judge(toolchain, case)
    except ToolStartError:
        raise
    except Exception as error:
        if name != NO_CRASH:
            # A tool that now fails has not been shown to be mended.
            if isinstance(error, ToolError):
                return inconclusive(str(error))
            return SKIPPED
        return Verdict("violated", crash_evidence(error), crash=crash_traceback(error))
    return HOLDS


class Search:
    """`on_case`, if set, sees each case before it is judged. `remarks` has the first of each."""

    def __init__(
        self,
        calculus: Calculus[Any, Any],
        toolchain: Any,
        properties: Collection[str] = (),
        size: float = 1.0,
    ) -> None:
        self.size = size
        self.calculus = calculus
        self.toolchain = toolchain
        comparing = [name for name, each in calculus.properties.items() if each.compares_runs]
        self.statistics = Statistics(noninterference=frozenset(comparing))
        self.on_case: Callable[[Any], None] | None = None
        self.remarks: dict[str, Counterexample] = {}
        # A property that these rules have no generator for gets cases all the same, to skip.
        for generators in (calculus.generators_for(toolchain), calculus.generators):
            self.judged = {
                each.name: [p for p in each.properties if p.name in properties or not properties]
                for each in generators
            }
            if useful := [each for each in generators if self.judged[each.name]]:
                break
        self.lottery = [generator for generator in useful for _ in range(generator.weight)]
        self.dear = [each for each in useful if each.long_run_share]
        self.shifts = any(each.later_weight for each in useful)
        self.later_lottery = [g for g in useful for _ in range(g.later_weight or g.weight)]
        # Where a property has only generators that come later, they need not wait.
        self.later_lottery = self.later_lottery or self.dear
        self.lottery = self.lottery or self.later_lottery

    def weigh_evenly(self) -> None:
        """For a short search, in which a generator with a small share would hardly get a turn."""
        self.lottery = self.later_lottery = list({g.name: g for g in self.lottery}.values())

    def try_seeded(self, seed: int, index: int) -> Counterexample | None:
        """Program number `index` of the stream `seed`."""
        choices = SeededChoices(seed, index, self.size)
        return self.try_program(choices, sample=index % _SAMPLE_EVERY == 0)

    def _next_generator(self, choices: Choices) -> Generator[Any, Any]:
        for each in self.dear if choices.reach >= _REACH_OF_A_LONG_RUN else ():
            if choices.chance(each.long_run_share):
                return each
        is_later = self.shifts and choices.chance(choices.maturity)
        return choices.pick(self.later_lottery if is_later else self.lottery)

    def try_program(self, choices: Choices, *, sample: bool = False) -> Counterexample | None:
        generator = self._next_generator(choices)
        statistics = self.statistics
        statistics.programs += 1
        statistics.counts["generator", generator.name] += 1
        cases_before = statistics.cases
        try:
            cases = generator.generate(choices, self.toolchain)
            found = self._try_cases(cases, self.judged[generator.name], choices, sample)
        except Exception as error:
            found = _crashed(None, error)
        if found is not None:
            statistics.counts["violated", found.property] += 1
            making = partial(self._making, choices)
            found = Counterexample(found.property, found.case, found.evidence, found.crash, making)
        elif statistics.cases == cases_before:
            statistics.counts["no cases", generator.name] += 1
        return found

    def _making(self, choices: Choices) -> tuple[Generator[Any, Any], Choices] | None:
        again = choices.again()
        return None if again is None else (self._next_generator(again), again)

    def _try_cases(
        self,
        cases: Iterable[Any],
        properties: list[Property[Any, Any]],
        choices: Choices,
        sample: bool,
    ) -> Counterexample | None:
        limits = {each.cases_per_program for each in properties}
        for number, case in enumerate(cases):
            if number in limits:
                properties = [each for each in properties if each.cases_per_program != number]
                if not properties:
                    break
            self.statistics.cases += 1
            if self.on_case is not None:
                self.on_case(case)
            try:
                if found := self._try_case(case, properties):
                    return found
                if sample and number == 0:
                    features = set(self.calculus.features(self.toolchain, case))
                    self.statistics.counts.update(features)
                    self.statistics.sampled_programs += 1
                if number == 0 and (sample or choices.has_stretched):
                    # Every large program is measured, and a sampled one stands for its like.
                    weight = 1 if choices.has_stretched else _SAMPLE_EVERY
                    self.statistics.count_sizes(self.calculus.dimensions(case), weight)
            except Exception as error:
                return _crashed(case, error)
        return None

    def _try_case(self, case: Any, properties: list[Property[Any, Any]]) -> Counterexample | None:
        statistics, toolchain = self.statistics, self.toolchain
        is_pair, waste, found = False, None, None
        for each in properties:
            verdict = each.judge(toolchain, case)
            status = verdict.status
            if status == "skipped":
                continue
            if each.compares_runs:
                is_pair = True
            if status != "holds":
                if status == "violated" and each.is_remark:
                    statistics.counts[REMARKS, each.name] += 1
                    remark = Counterexample(each.name, case, verdict.reason)
                    self.remarks.setdefault(each.name, remark)
                    continue
                if status == "violated":
                    found = Counterexample(each.name, case, verdict.reason)
                    break
                statistics.counts[REASONS_PREFIX + each.name, verdict.reason] += 1
                if each.compares_runs:
                    waste = waste or verdict.reason
            statistics.counts[status, each.name] += 1
        if is_pair:
            statistics.pairs += 1
            if waste is None:
                statistics.conclusive_pairs += 1
            else:
                statistics.counts["wasted", waste] += 1
        return found
