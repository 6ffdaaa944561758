"""Ctrl-C and SIGTERM stop a long command in good order, so that it keeps what it has done."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def interrupt() -> None:
    raise KeyboardInterrupt


@contextmanager
def stopping_on_signals(stop: Callable[[], None] = interrupt) -> Iterator[list[int]]:
    """Yields the signals received. Only the first calls `stop`: no other cuts the tidying short."""
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            stop()

    previous = {each: signal.signal(each, handle) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)


def status_after(received: list[int]) -> int:
    """As a shell reports a signal."""
    return 128 + received[0]
