"""Where tasks run: on this machine, or on a Dask cluster."""

import asyncio
import logging
import time
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import Any, Protocol

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.supervision import Terms, Workers, supervise_for_dask
from dsd_engine.campaign.tasks import Result, Task
from dsd_engine.code import Code


class Pool(Protocol):
    batch_programs: int
    batch_seconds: float
    """A batch reports back after this many programs or this long, whichever comes first."""
    patience: float

    def workers(self) -> int:
        """How many tasks can run at once, just now."""

    def capacity(self) -> int:
        """How many tasks to keep submitted."""

    def submit(self, task: Task) -> "Future[Result]": ...

    def result(self, future: "Future[Result]") -> Result | None:
        """None if the task was lost through no fault of its own, and should run again.

        Raises InputError if the worker had other code than the pool was given.
        """

    def close(self) -> None: ...


class LocalPool:
    batch_programs = 100
    batch_seconds = 1.0

    def __init__(self, workers: int, patience: float, code: Code) -> None:
        self.patience = patience
        self._count = workers
        self._code, self._terms = code, Terms(patience, code.summary())
        self._workers = Workers()
        self._threads = ThreadPoolExecutor(workers)

    def workers(self) -> int:
        return self._count

    def capacity(self) -> int:
        return self._count + 1

    def submit(self, task: Task) -> "Future[Result]":
        return self._threads.submit(self._workers.supervise, task, self._terms)

    def result(self, future: "Future[Result]") -> Result | None:
        if (other := (result := future.result()).other_code) is not None:
            message = f"it changed during the run: {self._code.differences(other)}"
            hint = "start again; a campaign goes on, with the new code, by --resume"
            raise InputError.about("the code under test", message, hint)
        return result

    def close(self) -> None:
        self._workers.close()
        self._threads.shutdown(cancel_futures=True)


class ClusterPool:
    """Each thread of each Dask worker supervises one child process."""

    # Fewer and longer batches, because one process hands them all out.
    batch_programs = 5000
    batch_seconds = 10.0

    def __init__(self, address: str, patience: float, code: Code) -> None:
        try:
            import distributed
        except ImportError:
            hint = "install this project with its cluster extra: pip install '.[cluster]'"
            raise InputError.about("--scheduler", "Dask is not installed", hint) from None
        # Its log is tracebacks of lost connections, which we report in a line of our own.
        logging.disable()
        self._address = address
        self.patience = patience
        self._code, self._terms = code, Terms(patience, code.summary())
        self._losses = (distributed.KilledWorker, distributed.comm.CommClosedError)
        try:
            self._client: Any = distributed.Client(address, timeout="10s", set_as_default=False)
        except (OSError, ValueError) as error:
            raise self._error(f"cannot reach a Dask scheduler: {error}") from None
        self._loop = self._client.loop.asyncio_loop
        self._threads, self._counted_at = 0, -inf

    def _error(self, message: str, *hints: str) -> InputError:
        return InputError.about(self._address, message, *hints)

    def workers(self) -> int:
        """Workers come and go, so ask again now and then."""
        if time.monotonic() - self._counted_at > 1:
            try:
                if self._client.status != "running":
                    raise OSError("the connection was closed")
                self._threads = sum(self._client.nthreads().values())
            except (OSError, RuntimeError) as error:
                hint = "start it again, and go on with --resume"
                raise self._error(f"lost the Dask scheduler: {error}", hint) from None
            self._counted_at = time.monotonic()
        return self._threads

    def capacity(self) -> int:
        return 1 + self.workers() * 5 // 4

    def submit(self, task: Task) -> "Future[Result]":
        """The result is awaited on the client's own loop.

        A thread would block on one that was lost with its worker, and keep us from ever exiting.
        """

        async def perform() -> Result:
            remote = self._client.submit(supervise_for_dask, task, self._terms, pure=False)
            result: Result = await self._client.gather(remote, asynchronous=True)
            return result

        return asyncio.run_coroutine_threadsafe(perform(), self._loop)

    def result(self, future: "Future[Result]") -> Result | None:
        try:
            result = future.result()
        except (*self._losses, CancelledError, ConnectionError):
            return None
        except Exception as error:
            if self._client.status != "running":
                # `workers` will say that the scheduler is lost.
                return None
            hint = "the scheduler and every worker need this release, and the same calculus"
            raise self._error(f"a task failed on the cluster: {error}", hint) from None
        hint = "give every machine the same code, and the same calculus"
        if result.other_code is not None:
            files = self._code.differences(result.other_code)
            raise self._error(f"worker {result.worker} has other code under test: {files}", hint)
        if result.error is not None:
            notes = (f"on worker {result.worker}",)
            located = [replace(each, notes=each.notes + notes) for each in result.error.diagnostics]
            result.error = InputError(result.error.source, located)
        return result

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=5)
