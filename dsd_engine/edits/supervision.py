"""Runs each job in a fresh process, and reads what it left, however it ended."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dsd_engine.campaign.supervision import WorkerError
from dsd_engine.edits.child import TIMER_SIGNALS
from dsd_engine.edits.protocol import Job, Observation, Progress, read_answers


@dataclass(frozen=True, slots=True)
class Transcript:
    """`said` has the latest message of each kind, and `observed` is by case."""

    progress: Progress
    said: dict[str, Any]
    observed: dict[str, Observation]
    hung: bool
    ending: str


def _transcript(progress: Progress, messages: list[tuple[str, Any]], status: int) -> Transcript:
    hung = -status in TIMER_SIGNALS
    how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    ending = "hangs" if hung else f"ends its process ({how})"
    said: dict[str, Any] = {}
    observed = {}
    for kind, value in messages:
        said[kind] = value
        if kind == "case":
            # This stands if no observation follows.
            observed[value] = Observation({}, {}, ending)
        elif kind == "observation":
            observed[said["case"]] = value
    return Transcript(progress, said, observed, hung, ending)


class Children:
    """Any thread may run a job. A child keeps its own time, so none is waited for in vain."""

    def __init__(self, cache: str) -> None:
        self._lock = threading.Lock()
        self._running: set[subprocess.Popen[bytes]] = set()
        self._closed = False
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._environment = os.environ | {
            "PYTHONPATH": path,
            # With one hash seed, the order of a set is no difference between two processes.
            "PYTHONHASHSEED": "0",
            # What edited code caches, such as a parser's tables, must not outlive the run.
            "XDG_CACHE_HOME": cache,
        }

    def run(self, job: Job) -> Transcript:
        with tempfile.TemporaryFile() as answers:
            with self._lock:
                self._require_open()
                # Its own session keeps Ctrl-C away from it, and holds whatever it starts.
                child = subprocess.Popen(
                    [sys.executable, "-P", "-m", "dsd_engine.edits.child"],
                    stdin=subprocess.PIPE,
                    stdout=answers,
                    stderr=subprocess.DEVNULL,
                    env=self._environment,
                    start_new_session=True,
                )
                self._running.add(child)
            assert child.stdin is not None
            try:
                with suppress(OSError):
                    child.stdin.write(pickle.dumps(job))
                    child.stdin.flush()
                child.wait()
            finally:
                with self._lock:
                    self._running.discard(child)
                    _kill(child)
                with suppress(OSError):
                    child.stdin.close()
                status = child.wait()
            # A child that we killed ourselves says nothing about its edit.
            self._require_open()
            return _transcript(*read_answers(answers), status)

    def _require_open(self) -> None:
        if self._closed:
            raise WorkerError("the run has stopped")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for child in self._running:
                _kill(child)


def _kill(child: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError):
        os.killpg(child.pid, signal.SIGKILL)
