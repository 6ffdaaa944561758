"""Measures the harness: how soon a search kills each mutant."""

import math
import multiprocessing
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from itertools import count
from typing import Any

from dsd_engine.calculus import Mutant
from dsd_engine.campaign.worker import prepare_worker
from dsd_engine.search import Counterexample
from dsd_engine.target import Target
from dsd_engine.verdict import Breach
from dsd_engine.witnesses import witnessed

CONTROL = "control"

# What must survive runs for as long as the slowest kill took, and at least this long.
_LEAST_CONTROL_SECONDS = 1.0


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
    name: str
    description: str
    equivalent: str | None
    trials: tuple[Trial, ...]
    witness: Breach | None = None

    @property
    def must_die(self) -> bool:
        return self.name != CONTROL and self.equivalent is None

    @property
    def killed(self) -> int:
        return sum(trial.killed_by is not None for trial in self.trials)

    @property
    def as_expected(self) -> bool:
        return self.killed == (len(self.trials) if self.must_die else 0)

    def median(self, measure: Callable[[Trial], float]) -> float | None:
        """A trial without a kill counts as its limit. None if no trial killed."""
        return statistics.median(map(measure, self.trials)) if self.killed else None

    def to_json(self) -> dict[str, Any]:
        killers = Counter(trial.killed_by for trial in self.trials if trial.killed_by)
        return {
            "name": self.name,
            "description": self.description,
            "control": self.name == CONTROL,
            "equivalent": self.equivalent,
            "witness": self.witness,
            "trials": len(self.trials),
            "killed": self.killed,
            "median_seconds": self.median(lambda trial: trial.seconds),
            "median_programs": self.median(lambda trial: trial.programs),
            "median_cases": self.median(lambda trial: trial.cases),
            "properties": dict(killers.most_common()),
            "runs": [asdict(trial) for trial in self.trials],
        }


def hunt(
    target: Target, seed: int, *, seconds: float = math.inf, programs: float = math.inf
) -> tuple[Trial, Counterexample | None]:
    search = target.search()
    began = time.process_time()
    for index in count():
        found = search.try_seeded(seed, index)
        spent = time.process_time() - began
        if found is not None or spent >= seconds or index + 1 >= programs:
            break
    totals = search.statistics
    killer = None if found is None else found.property
    return Trial(seed, spent, totals.programs, totals.cases, killer), found


def _trial(target: Target, seed: int, seconds: float) -> Trial:
    return hunt(target, seed, seconds=seconds)[0]


def measure(
    location: str,
    mutants: Sequence[Mutant[Any]],
    seeds: Sequence[int],
    seconds: float,
    workers: int,
) -> Iterator[MutantResult]:
    """Real mutants first, then the equivalent ones and the control, which has no bug."""
    pool = ProcessPoolExecutor(workers, initializer=prepare_worker)

    def results(chosen: Sequence[Mutant[Any]], limit: float) -> Iterator[MutantResult]:
        targets = [Target(location, mutant=None if m.name == CONTROL else m.name) for m in chosen]
        futures = [[pool.submit(_trial, each, seed, limit) for seed in seeds] for each in targets]
        for mutant, target, running in zip(chosen, targets, futures, strict=True):
            trials = tuple(future.result() for future in running)
            yield MutantResult(
                mutant.name, mutant.description, mutant.equivalent, trials, witnessed(target)
            )

    try:
        slowest = _LEAST_CONTROL_SECONDS
        for result in results([each for each in mutants if each.equivalent is None], seconds):
            slowest = max(slowest, *[trial.seconds for trial in result.trials])
            yield result
        control = Mutant(CONTROL, "The default rules, with no bug.", lambda: None)
        survivors = [*[each for each in mutants if each.equivalent is not None], control]
        yield from results(survivors, min(slowest, seconds))
    except BaseException:
        # A trial can have a minute left, and Ctrl-C should not wait for it.
        for process in multiprocessing.active_children():
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def geometric_mean_seconds(results: Iterable[MutantResult]) -> float:
    """Over every trial of every real mutant. A trial without a kill counts as its limit."""
    times = [trial.seconds for result in results if result.must_die for trial in result.trials]
    return statistics.geometric_mean([max(each, 1e-6) for each in times]) if times else 0.0
