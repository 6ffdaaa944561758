"""Waits for a pool that has no workers, but not for ever."""

from collections.abc import Callable
from math import inf

from dsd_engine.campaign.pools import Pool

# Long enough for a cluster to restart a worker, and short enough that somebody notices.
_SECONDS_FOR_LOST_WORKERS = 60.0


class Attendance:
    """Without a `limit`, first workers may take as long as the budget, since they may be queued."""

    def __init__(self, pool: Pool, limit: float | None, tell: Callable[[str], None]) -> None:
        self._pool = pool
        self._limit = limit
        self._tell = tell
        self._waited: float | None = None
        self.had_workers = False

    @property
    def is_waiting(self) -> bool:
        return self._waited is not None

    def check(self, lap: float, budget: float = inf) -> str | None:
        """Call it at every poll. Returns why to give up, if it is time to."""
        if self._pool.workers():
            self.had_workers, self._waited = True, None
            return None
        usual = min(budget, _SECONDS_FOR_LOST_WORKERS) if self.had_workers else budget
        limit = self._limit or usual
        what = (
            "every worker of the cluster is gone"
            if self.had_workers
            else "the cluster has no workers yet"
        )
        if self._waited is None:
            self._waited = 0.0
            self._tell(f"{what}; waiting for some")
        self._waited += lap
        return f"{what}, and none came in {limit:.3g} s" if self._waited > limit else None
