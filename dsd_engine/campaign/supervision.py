"""Runs a task in a child process, and turns that process's death or silence into a finding.

Local threads and Dask workers both call `supervise`, so a cluster behaves as one machine does.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.clock import POLL_SECONDS, AwakeClock
from dsd_engine.campaign.tasks import Batch, Hunt, Replay, Result, Task
from dsd_engine.explaining import fatal_finding
from dsd_engine.search import NO_DEATH, NO_HANG
from dsd_engine.tools.process import ending
from dsd_engine.trials import Trial
from dsd_engine.verdict import violated

# A program takes milliseconds, and a busy machine can make that seconds.
HANG_SECONDS = 30.0
_START_SECONDS = 120.0


@dataclass(frozen=True, slots=True)
class Terms:
    """How long a worker may be silent, and the summary of the `Code` that it must have."""

    patience: float = HANG_SECONDS
    code: Mapping[str, str] = field(default_factory=dict)


class WorkerError(RuntimeError):
    """A worker could not start, or failed in the harness's own code."""


class _LostError(Exception):
    def __init__(self, broken_property: str, how: str) -> None:
        self.broken_property = broken_property
        self.how = how


class _Child:
    def __init__(self) -> None:
        # Its own session keeps Ctrl-C away from it: the campaign decides how to stop.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "dsd_engine.campaign.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,
        )
        self.messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with suppress(Exception), self.process.stdout as answers:
            while True:
                self.messages.put(pickle.load(answers))
        self.messages.put(("gone", None))

    def perform(self, task: Task, terms: Terms, journal: dict[str, Any] | None = None) -> Result:
        """With a `journal`, the latest message of each kind is kept there."""
        assert self.process.stdin is not None
        with suppress(OSError, ValueError):
            self.process.stdin.write(pickle.dumps((task, terms.code, journal is not None)))
            self.process.stdin.flush()
        timeout = _START_SECONDS
        while True:
            kind, value = self._next_message(timeout)
            if kind == "result":
                result: Result = value
                return result
            if kind == "failed":
                raise WorkerError(value)
            if kind == "gone":
                raise _LostError(NO_DEATH, ending(self.stop()))
            timeout = terms.patience
            if journal is not None:
                if kind == "program":
                    journal.pop("case", None)
                journal[kind] = value

    def _next_message(self, timeout: float) -> tuple[str, Any]:
        clock, silence = AwakeClock(), 0.0
        while silence < timeout:
            with suppress(Empty):
                return self.messages.get(timeout=POLL_SECONDS)
            silence += clock.lap()
        self.stop()
        raise _LostError(NO_HANG, f"gave no sign of life for {timeout:g} s")

    def stop(self) -> int:
        self.process.kill()
        with suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()
        return self.process.wait()


class Workers:
    """Child processes, started as they are needed and kept for the next task."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Child] = []
        self._all: set[_Child] = set()
        self._closed = False

    def _attempt(self, task: Task, terms: Terms, journal: dict[str, Any] | None = None) -> Result:
        with self._lock:
            if self._closed:
                raise WorkerError("the campaign has stopped")
            is_reused = bool(self._idle) and journal is None
            child = self._idle.pop() if is_reused else _Child()
            self._all.add(child)
        try:
            result = child.perform(task, terms, journal)
        except BaseException:
            self._dismiss(child)
            raise
        if result.other_code is not None or result.is_unfit:
            self._dismiss(child)
            # That process may have read older files, or another calculus's of the same names.
            return self._attempt(task, terms, journal) if is_reused else result
        with self._lock:
            self._idle.append(child)
        return result

    def _dismiss(self, child: _Child) -> None:
        child.stop()
        with self._lock:
            self._all.discard(child)

    def supervise(self, task: Task, terms: Terms) -> Result:
        """A lost task runs again in a new process, which reports each case before it judges it."""
        try:
            return self._attempt(task, terms)
        except _LostError as lost:
            incident = f"a worker {lost.how}; it was replaced, and its work then went well"
        journal: dict[str, Any] = {}
        again = replace(task, seconds=inf) if isinstance(task, Batch) else task
        try:
            return replace(self._attempt(again, terms, journal), incidents=(incident,))
        except _LostError as lost:
            if "ready" not in journal:
                message = f"a worker {lost.how} while it loaded {task.target.subject}"
                return Result(error=InputError.about(task.target.location, message))
            return _blame(task, lost, journal, terms.patience)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            children = list(self._all)
        for child in children:
            child.process.kill()
        for child in self._idle:
            child.stop()


def _blame(task: Task, lost: _LostError, journal: dict[str, Any], patience: float) -> Result:
    evidence = f"the worker {lost.how}"
    if isinstance(task, Hunt):
        before = journal["program"].trial if "program" in journal else Trial(0, 0, 0, 0, None)
        seconds = before.seconds + patience * (lost.broken_property == NO_HANG)
        killer = lost.broken_property
        return Result(trial=Trial(task.seed, seconds, before.programs + 1, before.cases, killer))
    if isinstance(task, Replay):
        old = task.finding
        finding = fatal_finding(task.target, lost.broken_property, evidence, old.case, old.origin)
        return Result(finding=finding, verdict=violated(evidence))
    if "found" in journal:
        result: Result = journal["found"]
        return replace(result, incidents=(f"{evidence} while it was shrinking a finding",))
    result = journal.get("program") or Result(task.start + 1)
    result.statistics.programs += 1
    result.statistics.counts["violated", lost.broken_property] += 1
    origin = (task.seed, result.stop - 1) if task.driver == "fast" else None
    case = journal.get("case")
    result.finding = fatal_finding(task.target, lost.broken_property, evidence, case, origin)
    return result


_shared = Workers()


def supervise_for_dask(task: Task, terms: Terms) -> Result:
    """A Dask worker is not ours to clean up, so its children stay for the next run."""
    from distributed import get_worker

    worker = get_worker()
    name = worker.address if worker.name == worker.address else f"{worker.name} ({worker.address})"
    return replace(_shared.supervise(task, terms), worker=name)
