"""Gives each question a process of its own, and kills it once its answer is late or unwanted."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict
from http import HTTPStatus

from dsd_harness.playground import worker
from dsd_harness.playground.guards import RefusalError
from dsd_harness.playground.limits import Limits
from dsd_harness.playground.question import Question, Task

# -P keeps the current folder, and any Python in it, off the worker's import path.
WORKER_COMMAND = (sys.executable, "-P", "-m", worker.__name__)
_POLL_SECONDS = 0.05
_NO_LIMIT_HINT = "the dsd command has no such limit"


class Supervisor:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._places = threading.Semaphore(limits.workers)
        self._stopping = threading.Event()

    def ask(self, task: Task, question: Question, is_abandoned: Callable[[], bool]) -> bytes:
        """The answer as JSON. Raises RefusalError if there is none."""
        job = {
            "task": task,
            "question": asdict(question),
            "memory_bytes": self._limits.memory_bytes,
            "seconds": self._limits.working_seconds,
        }
        if not self._places.acquire(timeout=self._limits.queueing_seconds):
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "every worker is busy; try again")
        try:
            return self._work(json.dumps(job).encode(), is_abandoned)
        finally:
            self._places.release()

    def stop(self) -> None:
        """Returns once every worker has ended."""
        self._stopping.set()
        for _ in range(self._limits.workers):
            self._places.acquire()
        self._places.release(self._limits.workers)

    def _work(self, job: bytes, is_abandoned: Callable[[], bool]) -> bytes:
        deadline = time.monotonic() + self._limits.working_seconds
        self._require_wanted(deadline, is_abandoned)
        with _start_worker() as process, ThreadPoolExecutor(1) as pipes:
            try:
                exchange = pipes.submit(process.communicate, job)
                while not wait([exchange], _POLL_SECONDS).done:
                    self._require_wanted(deadline, is_abandoned)
            finally:
                process.kill()
        answer, complaint = exchange.result()
        if process.returncode != 0:
            raise self._failure(process.returncode, complaint)
        return answer

    def _require_wanted(self, deadline: float, is_abandoned: Callable[[], bool]) -> None:
        if self._stopping.is_set() or is_abandoned():
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "the work was called off")
        if time.monotonic() > deadline:
            message = f"this takes more than {self._limits.working_seconds:g} s; {_NO_LIMIT_HINT}"
            raise RefusalError(HTTPStatus.UNPROCESSABLE_ENTITY, message)

    def _failure(self, status: int, complaint: bytes) -> RefusalError:
        if status == worker.OUT_OF_MEMORY_STATUS:
            mebibytes = self._limits.memory_bytes // 2**20
            message = f"this needs more than {mebibytes:,} MiB of memory; {_NO_LIMIT_HINT}"
            return RefusalError(HTTPStatus.UNPROCESSABLE_ENTITY, message)
        last_line = complaint.decode(errors="replace").strip().rpartition("\n")[2]
        cause = last_line or f"the worker ended with status {status}"
        return RefusalError(HTTPStatus.INTERNAL_SERVER_ERROR, f"internal error: {cause}")


def _start_worker() -> subprocess.Popen[bytes]:
    # OpenBLAS would reserve address space for a thread on each core.
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        return subprocess.Popen(
            WORKER_COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | settings,
            # Ctrl-C goes to the server alone, which then ends its workers.
            start_new_session=True,
        )
    except OSError as error:
        message = f"cannot start a worker: {error.strerror}"
        raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, message) from None
