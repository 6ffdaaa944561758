"""The unit of work: a run of consecutive programs from one seeded stream."""

import time
from dataclasses import dataclass
from typing import Literal

from fuzz.engine.finding import Finding, make_finding
from fuzz.engine.search import Search
from fuzz.engine.statistics import Statistics
from fuzz.engine.target import Target

Driver = Literal["fast", "hypothesis"]


@dataclass(frozen=True, slots=True)
class Batch:
    """Programs `start` to `start + count`. The result depends on nothing but these fields."""

    target: Target
    seed: int
    start: int
    count: int
    driver: Driver = "fast"
    stop_at_first: bool = True


@dataclass(frozen=True, slots=True)
class BatchResult:
    statistics: Statistics
    findings: tuple[Finding, ...]
    cpu_seconds: float


def run_batch(batch: Batch) -> BatchResult:
    began, target = time.process_time(), batch.target
    search = Search(target.calculus, target.toolchain, target.properties)
    findings = []
    if batch.driver == "hypothesis":
        from fuzz.engine.hypothesis_driver import search_with_hypothesis

        stream = batch.seed * 2**40 + batch.start
        if found := search_with_hypothesis(search, batch.count, random_seed=stream):
            findings.append(make_finding(target, found))
    else:
        for index in range(batch.start, batch.start + batch.count):
            if found := search.try_seeded(batch.seed, index):
                findings.append(make_finding(target, found, (batch.seed, index)))
                if batch.stop_at_first:
                    break
    return BatchResult(search.statistics, tuple(findings), time.process_time() - began)
