"""Measures the harness: how soon a search kills each mutant."""

import math
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import Any

from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.search import Counterexample
from dsd_engine.target import Target
from dsd_engine.verdict import Breach

CONTROL = "control"


def control_name(rules: str) -> str:
    """Each set of rules has its own control, which is those rules with no bug."""
    return CONTROL if rules == DEFAULT_RULES else f"{CONTROL}:{rules}"


@dataclass(frozen=True, slots=True)
class Trial:
    """One search, until the first failure or its limit. Seconds are CPU time, without shrinking."""

    seed: int
    seconds: float
    programs: int
    cases: int
    killed_by: str | None


@dataclass(frozen=True, slots=True)
class MutantResult:
    """`trials` search with the run's properties together, and those `by_property` with each alone.

    One property may miss a real mutant. None may kill a mutant that has no bug.
    `rules` names the rules that it is a version of.
    """

    name: str
    description: str
    equivalent: str | None
    trials: tuple[Trial, ...]
    witness: Breach | None = None
    by_property: Mapping[str, tuple[Trial, ...]] = field(default_factory=dict)
    rules: str = DEFAULT_RULES

    def under(self, name: str) -> "MutantResult":
        """What the searches with this one property did."""
        return replace(self, trials=self.by_property[name], by_property={})

    @property
    def is_control(self) -> bool:
        return self.name == control_name(self.rules)

    @property
    def must_die(self) -> bool:
        return not self.is_control and self.equivalent is None

    @property
    def killed(self) -> int:
        return sum(trial.killed_by is not None for trial in self.trials)

    @property
    def as_expected(self) -> bool:
        if self.must_die:
            return self.killed == len(self.trials)
        return not (self.killed or self.killed_alone_by)

    @property
    def killed_alone_by(self) -> list[str]:
        return [name for name in self.by_property if self.under(name).killed]

    def median(self, measure: Callable[[Trial], float]) -> float | None:
        """A trial without a kill counts as its limit. None if no trial killed."""
        return statistics.median(map(measure, self.trials)) if self.killed else None

    def to_json(self) -> dict[str, Any]:
        alone = {name: self.under(name)._measurements() for name in self.by_property}
        return {
            "name": self.name,
            "description": self.description,
            "rules": self.rules,
            "control": self.is_control,
            "equivalent": self.equivalent,
            "witness": self.witness,
            **self._measurements(),
            **({"by_property": alone} if alone else {}),
        }

    def _measurements(self) -> dict[str, Any]:
        killers = Counter(trial.killed_by for trial in self.trials if trial.killed_by)
        return {
            "trials": len(self.trials),
            "killed": self.killed,
            "median_seconds": self.median(lambda trial: trial.seconds),
            "median_programs": self.median(lambda trial: trial.programs),
            "median_cases": self.median(lambda trial: trial.cases),
            "properties": dict(killers.most_common()),
            "runs": [asdict(trial) for trial in self.trials],
        }


def hunt(
    target: Target,
    seed: int,
    *,
    seconds: float = math.inf,
    programs: float = math.inf,
    on_program: Callable[[Callable[[], Trial]], None] = lambda _: None,
    on_case: Callable[[Any], None] | None = None,
) -> tuple[Trial, Counterexample | None]:
    """`on_program` can ask, before each program, for the trial so far."""
    search, found, spent = target.search(), None, 0.0
    search.on_case, totals = on_case, search.statistics

    def so_far() -> Trial:
        return Trial(seed, spent, totals.programs, totals.cases, found.property if found else None)

    began = time.process_time()
    for index in count():
        on_program(so_far)
        found = search.try_seeded(seed, index)
        spent = time.process_time() - began
        if found is not None or spent >= seconds or index + 1 >= programs:
            break
    return so_far(), found


def geometric_mean_seconds(results: Iterable[MutantResult]) -> float:
    """Over every trial of every real mutant. A trial without a kill counts as its limit."""
    times = [trial.seconds for result in results if result.must_die for trial in result.trials]
    return statistics.geometric_mean([max(each, 1e-6) for each in times]) if times else 0.0
