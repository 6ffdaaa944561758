"""Ctrl-C and SIGTERM stop a long command in good order, so that it keeps what it has done."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_STOPPING = (signal.SIGINT, signal.SIGTERM)


def _interrupt() -> None:
    raise KeyboardInterrupt


class Signals:
    """`status` is 0, or the exit status by which a shell would report the first signal."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self.status = 0
        self._stop = stop

    def receive(self, number: int, _frame: object) -> None:
        stop = self._stop
        self.hold()
        self.status = self.status or 128 + number
        stop()

    def hold(self) -> None:
        """From now on only take note of them, so that none cuts the tidying short."""
        self._stop = lambda: None


@contextmanager
def stopping_on_signals(stop: Callable[[], None] = _interrupt) -> Iterator[Signals]:
    signals = Signals(stop)
    previous = {each: signal.signal(each, signals.receive) for each in _STOPPING}
    try:
        yield signals
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)
