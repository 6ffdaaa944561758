"""Keeps a pool busy until the budget is spent."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from math import inf

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.ledger import Ledger
from dsd_engine.campaign.pools import Pool
from dsd_engine.campaign.record import Group, Record
from dsd_engine.campaign.store import Store
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.campaign.tasks import Batch, Replay, Result
from dsd_engine.finding import load_finding
from dsd_engine.target import Target

_SAVE_SECONDS = 0.5
_POLL_SECONDS = 0.1
# Hypothesis draws a batch's examples from one seed, so their number must not depend on the pool.
_HYPOTHESIS_BATCH = 50


class Conductor:
    """Without a store, nothing is saved. Unless it `keeps_going`, the first finding ends the run.

    A group is announced once it is saved. Set `stopping`, even from a signal handler, to stop.
    """

    def __init__(
        self, record: Record, target: Target, pool: Pool, store: Store | None, *, keeps_going: bool
    ) -> None:
        self.record = record
        self.target = target
        self.pool = pool
        self.store = store
        self.keeps_going = keeps_going
        self.stopping = False
        self.patience = HANG_SECONDS
        self.on_group: Callable[[Group], None] = lambda _: None
        self.on_progress: Callable[[], None] = lambda: None
        self._ledger = Ledger(record)
        self._announced = set(record.groups)
        self._ledger.changed_groups.update(record.groups)
        self._running: dict[Future[Result], Batch | Replay] = {}
        self._unsent_replays = list(record.to_replay)
        self._waiting: dict[int, Result] = {}
        self._origin = time.monotonic() - record.seconds
        self._saved_at = record.seconds

    @property
    def _seconds_left(self) -> float:
        return (self.record.configuration.seconds or inf) - self.record.seconds

    def run(self) -> None:
        record = self.record
        record.finished = False
        try:
            while not self.stopping:
                self._submit()
                # Batches end by themselves at the deadline, unless their worker hangs or is gone.
                overdue = self._seconds_left < -(2 * self.patience + self.pool.batch_seconds)
                if not self._running or overdue or (record.groups and not self.keeps_going):
                    record.finished = True
                    break
                done, _ = wait(self._running, _POLL_SECONDS, FIRST_COMPLETED)
                record.seconds = time.monotonic() - self._origin
                for future in done:
                    self._collect(self._running.pop(future), self.pool.result(future))
                is_news = not self._ledger.changed_groups <= self._announced
                if is_news or record.seconds - self._saved_at > _SAVE_SECONDS:
                    self._save()
        finally:
            for start in sorted(self._waiting):
                if not record.groups:
                    self._ledger.count(start, self._waiting[start])
            self._save(final=True)

    def _submit(self) -> None:
        configuration, pool = self.record.configuration, self.pool
        capacity = pool.capacity()
        while len(self._running) < capacity and self._seconds_left > 0:
            task: Batch | Replay
            if self._unsent_replays:
                if (replay := self._replay_of(self._unsent_replays.pop(0))) is None:
                    continue
                task = replay
            elif self.record.to_replay:
                return
            else:
                size, seconds = pool.batch_programs, min(pool.batch_seconds, self._seconds_left)
                if configuration.programs:
                    size = min(size, max(1, configuration.programs // (4 * capacity)))
                if configuration.driver == "hypothesis":
                    size, seconds = _HYPOTHESIS_BATCH, self._seconds_left
                if (programs := self._ledger.take(size)) is None:
                    return
                task = Batch(
                    self.target, configuration.driver, configuration.seed, *programs, seconds
                )
            self._running[pool.submit(task)] = task

    def _replay_of(self, path: str) -> Replay | None:
        try:
            return Replay(self.target, load_finding(path), path)
        except InputError as error:
            self._replayed(path, Result(error=error))
            return None

    def _replayed(self, path: str, result: Result) -> None:
        record = self.record
        record.to_replay.remove(path)
        if result.error is not None:
            record.incidents.append(
                f"could not replay {path}: {result.error.diagnostics[0].message}"
            )
        elif result.finding is not None:
            self._ledger.file(result.finding, inherited=True)
        outcome = "unreadable" if result.error else "still fails" if result.finding else "mended"
        record.statistics.counts["earlier findings", outcome] += 1

    def _collect(self, task: Batch | Replay, result: Result | None) -> None:
        ledger = self._ledger
        if isinstance(task, Replay):
            if result is None:
                self._unsent_replays.append(task.name)
            else:
                self._replayed(task.name, result)
            return
        ledger.give_back(task.start if result is None else result.stop, task.stop)
        if result is None:
            return
        if result.error is not None:
            raise result.error
        if self.keeps_going:
            ledger.count(task.start, result)
            return
        # Count in the stream's order, so that "the first finding" does not depend on a race.
        self._waiting[task.start] = result
        while not self.record.groups and (start := ledger.first_undone) in self._waiting:
            ledger.count(start, self._waiting.pop(start))

    def _save(self, *, final: bool = False) -> None:
        ledger, record = self._ledger, self.record
        ledger.mark_progress(force=final)
        if self.store is not None:
            self.store.save(record, ledger.changed_groups)
        self._saved_at = record.seconds
        news = sorted(ledger.changed_groups - self._announced)
        ledger.changed_groups.clear()
        self._announced.update(news)
        for name in news:
            self.on_group(record.groups[name])
        self.on_progress()
