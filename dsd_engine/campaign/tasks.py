"""The work that a worker is sent, and what it says back."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Driver
from dsd_engine.code import Code
from dsd_engine.explaining import Explanation, describe, group_of, variant_of
from dsd_engine.finding import Finding, property_to_judge, replay
from dsd_engine.search import Counterexample, Search
from dsd_engine.statistics import REMARKS, Statistics
from dsd_engine.target import Target
from dsd_engine.trials import Trial, hunt
from dsd_engine.verdict import SKIPPED, Verdict


@dataclass(frozen=True, slots=True)
class Batch:
    """Programs `start` up to `stop` of one seed. It ends early at a finding, or after `seconds`.

    `met` has, by group and variant, the earliest position of one that is known. Later ones are
    only counted.
    """

    target: Target
    driver: Driver
    seed: int
    start: int
    stop: int
    seconds: float
    met: Mapping[tuple[str, str], int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Replay:
    target: Target
    finding: Finding
    name: str


@dataclass(frozen=True, slots=True)
class Hunt:
    """One trial of a mutant: until the first violation, or for `seconds` of CPU time."""

    target: Target
    seed: int
    seconds: float


Task = Batch | Replay | Hunt


@dataclass(slots=True)
class Result:
    """For a batch, `stop` is where it really ended. A replay has a `verdict`, and a hunt a `trial`.

    A worker whose code is not the coordinator's does nothing, and answers with its `other_code`.
    One that could not load the target says so in `error`, and `is_unfit`.
    """

    stop: int = 0
    statistics: Statistics = field(default_factory=Statistics)
    finding: Finding | None = None
    cpu_seconds: float = 0.0
    verdict: Verdict = SKIPPED
    incidents: tuple[str, ...] = ()
    error: InputError | None = None
    trial: Trial | None = None
    other_code: Code | None = None
    is_unfit: bool = False
    worker: str = ""
    repeats: Counter[str] = field(default_factory=Counter)
    """By group, the violations that were only counted."""
    remarks: list[Finding] = field(default_factory=list)


class Journal:
    """Tells a supervisor how far a task has got. Unless `detailed`, only that it is alive."""

    def __init__(self, send: Callable[[str, Any], None], *, detailed: bool) -> None:
        self.send = send
        self.detailed = detailed
        self.last_sign = time.monotonic()

    def alive(self) -> None:
        if (now := time.monotonic()) - self.last_sign > 0.2:
            self.last_sign = now
            self.send("alive", None)

    def note(self, kind: str, value: Callable[[], Any]) -> None:
        if self.detailed:
            self.send(kind, value())
        else:
            self.alive()


def perform(task: Task, journal: Journal) -> Result:
    began = time.process_time()
    try:
        match task:
            case Batch():
                result = _search(task, journal)
            case Hunt():
                result = _hunt(task, journal)
            case Replay():
                result = _replay(task)
    except InputError as error:
        result = Result(error=error)
    result.cpu_seconds = time.process_time() - began
    return result


def _search(batch: Batch, journal: Journal) -> Result:
    target, deadline = batch.target, time.monotonic() + batch.seconds
    search = target.search()
    # A large program has several large cases, and each is a sign of life.
    search.on_case = lambda case: journal.note("case", lambda: target.calculus.encode(case))
    result = Result(batch.stop, search.statistics)
    if batch.driver == "hypothesis":
        from dsd_engine.hypothesis_driver import search_with_hypothesis

        def should_stop() -> bool:
            result.stop = batch.start + search.statistics.programs + 1
            journal.note("program", lambda: result)
            return search.statistics.programs > 0 and time.monotonic() > deadline

        found = search_with_hypothesis(
            search,
            batch.stop - batch.start,
            random_seed=batch.seed * 2**40 + batch.start,
            programs_before=batch.start,
            should_stop=should_stop,
        )
        result.stop = batch.start + search.statistics.programs
        _keep_remarks(batch, search, result, journal)
        if found is not None:
            _explain(batch, found, result, journal)
        return result
    for index in range(batch.start, batch.stop):
        result.stop = index + 1
        journal.note("program", lambda: result)
        if (found := search.try_seeded(batch.seed, index)) is not None:
            _explain(batch, found, result, journal)
        if search.remarks:
            _keep_remarks(batch, search, result, journal)
        if result.finding is not None or time.monotonic() > deadline:
            break
    return result


def _keep_remarks(batch: Batch, search: Search, result: Result, journal: Journal) -> None:
    """Only the earliest of each is shrunk, so that no race decides which is shown."""
    position, kept = result.stop - 1, [each.property for each in result.remarks]
    for name, found in search.remarks.items():
        if name not in kept and position <= batch.met.get((REMARKS, name), position):
            example = Explanation(batch.target, journal.alive).finding(found, None)
            result.remarks.append(replace(example, position=position))
    search.remarks.clear()


def _explain(batch: Batch, found: Counterexample, result: Result, journal: Journal) -> None:
    explanation, position = Explanation(batch.target, journal.alive), result.stop - 1
    blame = explanation.blame(found)
    variant = variant_of(found, blame) if blame else ""
    if blame is not None and batch.met.get((group_of(blame), variant), position) < position:
        result.repeats[group_of(blame)] += 1
        return

    def placed(finding: Finding) -> Finding:
        origin = (batch.seed, position) if batch.driver == "fast" else None
        variants = tuple(map(placed, finding.variants))
        return replace(
            finding, origin=origin, variant=variant, position=position, variants=variants
        )

    # Shrinking runs new programs, and one of those could take the worker down.
    journal.note(
        "found", lambda: replace(result, finding=placed(explanation.describe(found, blame)))
    )
    result.finding = placed(explanation.finding(found, blame))


def _hunt(task: Hunt, journal: Journal) -> Result:
    def on_program(so_far: Callable[[], Trial]) -> None:
        journal.note("program", lambda: Result(trial=so_far()))

    trial, _ = hunt(
        task.target,
        task.seed,
        seconds=task.seconds,
        on_program=on_program,
        on_case=lambda _: journal.alive(),
    )
    return Result(trial=trial)


def _replay(task: Replay) -> Result:
    """A finding is mended only if all its variants are."""
    results = [
        _replay_one(each, task.target, task.name) for each in (task.finding, *task.finding.variants)
    ]
    failing = [(each, each.finding) for each in results if each.finding is not None]
    if not failing:
        return results[0]
    (result, lead), *others = failing
    return replace(result, finding=replace(lead, variants=tuple(each for _, each in others)))


def _replay_one(finding: Finding, target: Target, name: str) -> Result:
    verdict = replay(finding, target, name)
    case = None if finding.case is None else target.calculus.decode(finding.case)
    if verdict.status == "skipped" and case is not None:
        with suppress(Exception):
            verdict = replace(
                verdict, reason=target.calculus.why_skipped(target.toolchain, case) or ""
            )
    if verdict.status != "violated":
        return Result(verdict=verdict)
    broken = property_to_judge(finding)
    again = describe(target, Counterexample(broken, case, verdict.reason, verdict.crash))
    again = replace(again, origin=finding.origin, first_seen_as=finding.first_seen_as)
    return Result(verdict=verdict, finding=replace(again, variant=finding.variant or again.variant))
