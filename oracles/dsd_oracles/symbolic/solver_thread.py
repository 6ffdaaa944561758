"""Runs the solver beside its caller, which can then see the clock, Ctrl-C and SIGTERM."""

import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from dsd_oracles.symbolic.terms import OutOfTimeError

Result = TypeVar("Result")

_M_ARENA_MAX = -8
_own = threading.local()


def _thread() -> ThreadPoolExecutor:
    """Always the same: each thread that ends makes Z3's count of its memory drift upward."""
    # A forked process inherits the executor, and not its thread.
    if getattr(_own, "process", None) != os.getpid():
        # glibc would give the thread a heap of its own, whose top it never trims.
        _call_glibc("mallopt", _M_ARENA_MAX, 1)
        _own.process, _own.executor = os.getpid(), ThreadPoolExecutor(1, "solver")
    executor: ThreadPoolExecutor = _own.executor
    return executor


def run_interruptibly(
    work: Callable[[], Result], interrupt: Callable[[], object], deadline: float
) -> Result:
    """Raises OutOfTimeError. However this ends, `work` has ended."""
    running = _thread().submit(work)
    try:
        while wait([running], 0.02).not_done:
            if time.monotonic() > deadline:
                raise OutOfTimeError
    finally:
        while not running.done():
            interrupt()
            wait([running], 0.01)
    return running.result()


def give_memory_back() -> None:
    """glibc keeps what is freed, and one formula can take over 100 MB."""
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    import ctypes

    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
