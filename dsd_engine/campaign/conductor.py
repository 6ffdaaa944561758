"""Keeps a pool busy until the budget is spent."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from math import inf
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.attendance import Attendance
from dsd_engine.campaign.clock import POLL_SECONDS, AwakeClock
from dsd_engine.campaign.ledger import Ledger
from dsd_engine.campaign.pools import Pool
from dsd_engine.campaign.record import Group, Record
from dsd_engine.campaign.store import Store
from dsd_engine.campaign.tasks import Batch, Replay, Result
from dsd_engine.finding import load_finding
from dsd_engine.target import Target

_SAVE_SECONDS = 0.5
# Hypothesis draws a batch's examples from one seed, so their number must not depend on the pool.
_HYPOTHESIS_BATCH = 50
# One frozen machine among many need not cost a night its verdict.
_SHARE_THAT_MAY_BE_OVERDUE = 0.1


class Conductor:
    """Without a store, nothing is saved, and the first finding ends the run.

    A group is announced once it is saved. Set `stopping`, even from a signal handler, to stop.
    """

    def __init__(
        self,
        record: Record,
        target: Target,
        pool: Pool,
        attendance: Attendance,
        store: Store | None,
    ) -> None:
        self.record = record
        self.target = target
        self.pool = pool
        self.store = store
        self.keeps_going = store is not None
        self.stopping = False
        self.on_group: Callable[[Group], None] = lambda _: None
        self.on_progress: Callable[[], None] = lambda: None
        self._attendance = attendance
        self._ledger = Ledger(record)
        self._announced = set(record.groups)
        self._running: dict[Future[Result], Batch | Replay] = {}
        self._unsent_replays = list(record.to_replay)
        self._waiting: dict[int, Result] = {}
        self._saved_at = self._answered_at = record.seconds

    @property
    def _seconds_left(self) -> float:
        return (self.record.configuration.seconds or inf) - self.record.seconds

    def run(self) -> None:
        record, clock = self.record, AwakeClock()
        record.finished, record.abandoned = False, None
        try:
            while not self.stopping and not record.abandoned:
                self._submit()
                if not self._running or (record.groups and not self.keeps_going):
                    record.finished = True
                    break
                done, _ = wait(self._running, POLL_SECONDS, FIRST_COMPLETED)
                self._charge(clock.lap())
                for future in done:
                    self._collect(self._running.pop(future), self.pool.result(future))
                self._give_up_on_overdue()
                is_news = not self._ledger.changed_groups <= self._announced
                if is_news or abs(record.seconds - self._saved_at) > _SAVE_SECONDS:
                    self._save()
        finally:
            for start in sorted(self._waiting):
                if not record.groups:
                    self._ledger.count(start, self._waiting[start])
            self._save(final=True)

    def _charge(self, lap: float) -> None:
        """The budget is for time in which somebody is searching."""
        record, attendance = self.record, self._attendance
        was_waiting, unanswered = attendance.is_waiting, record.seconds - self._answered_at
        record.abandoned = attendance.check(lap, self._seconds_left + unanswered)
        if not attendance.is_waiting:
            record.seconds += 0 if record.to_replay else lap
        elif attendance.had_workers and not was_waiting:
            self._ledger.note(f"every worker of the cluster was gone after {record.seconds:.1f} s")
            record.seconds = self._answered_at

    def _give_up_on_overdue(self) -> None:
        """Batches end by themselves at the deadline, unless something is frozen or endless."""
        record, pool = self.record, self.pool
        slack = 2 * pool.patience + pool.batch_seconds
        if self._running and self._seconds_left < -slack and not record.to_replay:
            overdue = f"{len(self._running):,} of the batches never came back"
            self._ledger.note(overdue)
            if len(self._running) > _SHARE_THAT_MAY_BE_OVERDUE * pool.workers():
                # What is given back is enough for a resumed campaign to try those batches again.
                record.abandoned = overdue
                record.seconds = max(0.0, min(self._answered_at, record.seconds - 2 * slack))
            self._running.clear()

    def _submit(self) -> None:
        configuration, pool = self.record.configuration, self.pool
        capacity = pool.capacity()
        while len(self._running) < capacity:
            task: Batch | Replay
            # Earlier findings are judged whatever the budget: there is no verdict without them.
            if self._unsent_replays:
                if (replay := self._replay_of(self._unsent_replays.pop(0))) is None:
                    continue
                task = replay
            elif self.record.to_replay or self._seconds_left <= 0:
                return
            else:
                size, seconds = pool.batch_programs, min(pool.batch_seconds, self._seconds_left)
                if configuration.programs:
                    size = min(size, max(1, configuration.programs // (4 * capacity)))
                if is_drawn := configuration.driver == "hypothesis":
                    size, seconds = _HYPOTHESIS_BATCH, self._seconds_left
                if (programs := self._ledger.take(size, aligned=is_drawn)) is None:
                    return
                task = Batch(
                    self.target,
                    configuration.driver,
                    configuration.seed,
                    *programs,
                    seconds,
                    self._ledger.met(),
                )
            self._running[pool.submit(task)] = task

    def _replay_of(self, path: str) -> Replay | None:
        try:
            finding = load_finding(self.store.folder / path if self.store else Path(path))
        except InputError as error:
            self._replayed(path, Result(error=error))
            return None
        if finding.calculus != self.target.calculus.name:
            self._count_replay(path, f"of calculus '{finding.calculus}', so not tried")
            return None
        return Replay(self.target, finding, path)

    def _replayed(self, path: str, result: Result) -> None:
        outcome = "mended"
        for incident in result.incidents:
            self._ledger.note(incident)
        if result.error is not None:
            outcome = "unreadable"
            self._ledger.note(f"could not replay {path}: {result.error.diagnostics[0].message}")
        elif result.finding is not None:
            outcome = "still fails"
            self._ledger.file(result.finding, inherited=True)
        elif result.verdict.status == "inconclusive":
            outcome = "inconclusive"
            self._ledger.note(f"no verdict on {path}: {result.verdict.reason}")
        self._count_replay(path, outcome)

    def _count_replay(self, path: str, outcome: str) -> None:
        self.record.to_replay.remove(path)
        self.record.replayed.append(path)
        self.record.statistics.counts["earlier findings", outcome] += 1

    def _collect(self, task: Batch | Replay, result: Result | None) -> None:
        ledger = self._ledger
        if result is not None:
            self._answered_at = self.record.seconds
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
