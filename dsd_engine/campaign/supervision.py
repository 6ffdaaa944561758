"""Runs a task in a child process, and turns that process's death or silence into a finding.

Local threads and Dask workers both call `supervise`, so a cluster behaves as one machine does.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

from dsd_engine.campaign.tasks import Batch, Replay, Result
from dsd_engine.finding import fatal_finding
from dsd_engine.search import NO_DEATH, NO_HANG
from dsd_engine.verdict import violated

# A program takes milliseconds, and a busy machine can make that seconds.
HANG_SECONDS = 30.0
_START_SECONDS = 120.0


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

    def perform(
        self, task: Batch | Replay, patience: float, journal: dict[str, Any] | None = None
    ) -> Result:
        """With a `journal`, the latest message of each kind is kept there."""
        assert self.process.stdin is not None
        with suppress(OSError, ValueError):
            self.process.stdin.write(pickle.dumps((task, journal is not None)))
            self.process.stdin.flush()
        timeout = _START_SECONDS
        while True:
            try:
                kind, value = self.messages.get(timeout=timeout)
            except Empty:
                self.stop()
                raise _LostError(NO_HANG, f"gave no sign of life for {timeout:g} s") from None
            if kind == "result":
                result: Result = value
                return result
            if kind == "failed":
                raise WorkerError(value)
            if kind == "gone":
                raise _LostError(NO_DEATH, _ending(self.stop()))
            timeout = patience
            if journal is not None:
                if kind == "program":
                    journal.pop("case", None)
                journal[kind] = value

    def stop(self) -> int:
        self.process.kill()
        with suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()
        return self.process.wait()


def _ending(status: int) -> str:
    if status < 0:
        return f"was killed by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


class Workers:
    """Child processes, started as they are needed and kept for the next task."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Child] = []
        self._all: set[_Child] = set()
        self._closed = False

    def _attempt(
        self, task: Batch | Replay, patience: float, journal: dict[str, Any] | None = None
    ) -> Result:
        with self._lock:
            if self._closed:
                raise WorkerError("the campaign has stopped")
            child = self._idle.pop() if self._idle and journal is None else _Child()
            self._all.add(child)
        try:
            result = child.perform(task, patience, journal)
        except BaseException:
            child.stop()
            with self._lock:
                self._all.discard(child)
            raise
        with self._lock:
            self._idle.append(child)
        return result

    def supervise(self, task: Batch | Replay, patience: float = HANG_SECONDS) -> Result:
        """A lost task runs again in a new process, which reports each case before it judges it."""
        try:
            return self._attempt(task, patience)
        except _LostError as lost:
            incident = f"a worker {lost.how}; it was replaced, and its work then went well"
        journal: dict[str, Any] = {}
        again = replace(task, seconds=inf) if isinstance(task, Batch) else task
        try:
            return replace(self._attempt(again, patience, journal), incidents=(incident,))
        except _LostError as lost:
            if "ready" not in journal:
                raise WorkerError(f"a worker {lost.how} before it began") from None
            return _blame(task, lost, journal)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            children = list(self._all)
        for child in children:
            child.process.kill()
        for child in self._idle:
            child.stop()


def _blame(task: Batch | Replay, lost: _LostError, journal: dict[str, Any]) -> Result:
    evidence = f"the worker {lost.how}"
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


def supervise(task: Batch | Replay, patience: float = HANG_SECONDS) -> Result:
    """For a process that is not ours to clean up, such as a Dask worker."""
    return _shared.supervise(task, patience)
