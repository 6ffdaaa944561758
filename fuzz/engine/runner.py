"""Runs batches on local processes until the budget is spent or something is found."""

import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from itertools import count

from fuzz.engine.batches import Batch, BatchResult, Driver, run_batch
from fuzz.engine.process import prepare_worker
from fuzz.engine.target import Target

_BATCH_SIZE = 50


def run(
    target: Target,
    seed: int,
    *,
    seconds: float | None,
    programs: int | None,
    workers: int,
    driver: Driver,
) -> Iterator[BatchResult]:
    """Results come in the order of the stream, so they do not depend on the number of workers."""
    deadline = time.monotonic() + (float("inf") if seconds is None else seconds)
    starts = count(0, _BATCH_SIZE) if programs is None else iter(range(0, programs, _BATCH_SIZE))
    pending: deque[Future[BatchResult]] = deque()
    pool = ProcessPoolExecutor(workers, initializer=prepare_worker)
    try:
        while True:
            while len(pending) < 2 * workers and time.monotonic() < deadline:
                if (start := next(starts, None)) is None:
                    break
                size = _BATCH_SIZE if programs is None else min(_BATCH_SIZE, programs - start)
                pending.append(pool.submit(run_batch, Batch(target, seed, start, size, driver)))
            if not pending:
                return
            yield (result := pending.popleft().result())
            if result.findings:
                return
    finally:
        pool.shutdown(cancel_futures=True)
