"""Time in which this process was awake. Ctrl-Z and a sleeping machine spend no budget."""

import time

POLL_SECONDS = 0.1
# Whoever reads the clock does so at every poll, so a far longer gap was not spent working.
_LONGEST_GAP = 1.0


class AwakeClock:
    def __init__(self) -> None:
        self._read_at = time.monotonic()

    def lap(self) -> float:
        """The seconds since the last lap."""
        before, self._read_at = self._read_at, time.monotonic()
        return min(self._read_at - before, _LONGEST_GAP)
