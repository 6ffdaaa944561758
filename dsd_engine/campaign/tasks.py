"""The work that a worker is sent, and what it says back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Driver
from dsd_engine.code import Code
from dsd_engine.finding import Finding, describe, make_finding, replay
from dsd_engine.search import FATAL, NO_CRASH, Counterexample
from dsd_engine.statistics import Statistics
from dsd_engine.target import Target
from dsd_engine.trials import Trial, hunt
from dsd_engine.verdict import SKIPPED, Verdict


@dataclass(frozen=True, slots=True)
class Batch:
    """Programs `start` up to `stop` of one seed. It ends early at a finding, or after `seconds`."""

    target: Target
    driver: Driver
    seed: int
    start: int
    stop: int
    seconds: float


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
    worker: str = ""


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
    result, found, origin = Result(batch.stop, search.statistics), None, None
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
    else:
        for index in range(batch.start, batch.stop):
            result.stop, origin = index + 1, (batch.seed, index)
            journal.note("program", lambda: result)
            if (found := search.try_seeded(*origin)) or time.monotonic() > deadline:
                break
    if found is not None:
        # Shrinking runs new programs, and one of those could take the worker down.
        journal.note("found", lambda: replace(result, finding=_unshrunk(target, found, origin)))
        result.finding = make_finding(target, found, origin, journal.alive)
    return result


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


def _unshrunk(target: Target, found: Counterexample, origin: tuple[int, int] | None) -> Finding:
    return replace(describe(target, found), origin=origin)


def _replay(task: Replay) -> Result:
    finding, target = task.finding, task.target
    verdict = replay(finding, target, task.name)
    if verdict.status != "violated":
        return Result(verdict=verdict)
    case = None if finding.case is None else target.calculus.decode(finding.case)
    name = NO_CRASH if finding.property in FATAL else finding.property
    found = Counterexample(name, case, verdict.reason)
    return Result(verdict=verdict, finding=_unshrunk(target, found, finding.origin))
