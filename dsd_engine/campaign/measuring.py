"""Has a pool hunt each mutant, and replay its witness."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any

from dsd_engine.calculus import DEFAULT_RULES, Mutant
from dsd_engine.campaign.attendance import Attendance
from dsd_engine.campaign.clock import POLL_SECONDS, AwakeClock
from dsd_engine.campaign.pools import Pool
from dsd_engine.campaign.tasks import Hunt, Replay, Result
from dsd_engine.search import FATAL
from dsd_engine.target import Target
from dsd_engine.trials import MutantResult, Trial, control_name
from dsd_engine.verdict import Breach
from dsd_engine.witnesses import shown_by, witness_of

# What must survive runs for as long as the slowest kill took, and at least this long.
_LEAST_CONTROL_SECONDS = 1.0


def _control(rules: str) -> Mutant[Any]:
    description = f"The {'default' if rules == DEFAULT_RULES else rules} rules, with no bug."
    return Mutant(control_name(rules), description, lambda: None, rules=rules)


class Measurement:
    """What has ended stays here, however the run stops. Set `stopping` to stop it.

    It searches with `properties` together, or with all, and then with each of those in `alone`.
    """

    def __init__(
        self,
        location: str,
        mutants: Sequence[Mutant[Any]],
        pool: Pool,
        attendance: Attendance,
        properties: tuple[str, ...] = (),
        alone: Sequence[str] = (),
    ) -> None:
        self._location = location
        self._properties = properties
        self._alone = alone
        self.searches = list(dict.fromkeys([properties, *[(name,) for name in alone]]))
        self._real = [each for each in mutants if each.equivalent is None]
        rules = dict.fromkeys(each.rules for each in mutants) or [DEFAULT_RULES]
        self.controls = list(map(_control, rules))
        self._survivors = [each for each in mutants if each.equivalent is not None] + self.controls
        self._pool = pool
        self._attendance = attendance
        self._trials: dict[tuple[str, tuple[str, ...]], list[Trial]] = {}
        self.witnesses: dict[str, Breach | None] = {}
        self.incidents: list[str] = []
        self.stopping = False
        self.abandoned: str | None = None
        self.is_complete = False
        self.on_trial: Callable[[str], None] = lambda _: None

    @property
    def results(self) -> list[MutantResult]:
        """Real mutants first, then the equivalent ones and the controls, which have no bug."""
        return [
            MutantResult(
                each.name,
                each.description,
                each.equivalent,
                trials,
                self.witnesses.get(each.name),
                {name: own for name in self._alone if (own := self._ended(each, (name,)))},
                each.rules,
            )
            for each in (*self._real, *self._survivors)
            if (trials := self._ended(each, self._properties))
        ]

    def _ended(self, mutant: Mutant[Any], search: tuple[str, ...]) -> tuple[Trial, ...]:
        return tuple(sorted(self._trials.get((mutant.name, search), ()), key=lambda t: t.seed))

    def replay_witnesses(self) -> None:
        self._perform(filter(None, (witness_of(self._target(each)) for each in self._real)))

    def run(self, seeds: Sequence[int], seconds: float) -> None:
        def tasks(mutants: Sequence[Mutant[Any]], limits: list[float]) -> Iterable[Hunt | Replay]:
            for target in map(self._target, mutants):
                yield from filter(None, [witness_of(target)])
                for search, limit in zip(self.searches, limits, strict=True):
                    narrowed = replace(target, properties=search)
                    yield from (Hunt(narrowed, seed, limit) for seed in seeds)

        if self._perform(tasks(self._real, [seconds] * len(self.searches))):
            limits = [min(self._control_seconds(search), seconds) for search in self.searches]
            self.is_complete = self._perform(tasks(self._survivors, limits))

    def _control_seconds(self, search: tuple[str, ...]) -> float:
        trials = [trial for mutant in self._real for trial in self._ended(mutant, search)]
        # One property alone misses many mutants, and that is no reason for a longer control.
        ignored = FATAL if search == self._properties else (*FATAL, None)
        times = [each.seconds for each in trials if each.killed_by not in ignored]
        return max([_LEAST_CONTROL_SECONDS, *times])

    def _target(self, mutant: Mutant[Any]) -> Target:
        name = None if mutant in self.controls else mutant.name
        return Target(self._location, mutant.rules, name)

    def _perform(self, tasks: Iterable[Hunt | Replay]) -> bool:
        """Whether all were done."""
        pending, pool, clock = deque(tasks), self._pool, AwakeClock()
        running: dict[Future[Result], Hunt | Replay] = {}
        while (pending or running) and not self.stopping and not self.abandoned:
            while pending and len(running) < pool.capacity():
                running[pool.submit(pending[0])] = pending[0]
                pending.popleft()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                task = running.pop(future)
                if (result := pool.result(future)) is None:
                    pending.appendleft(task)
                else:
                    self._collect(task, result)
            self.abandoned = self._attendance.check(clock.lap())
        return not (pending or running)

    def _collect(self, task: Hunt | Replay, result: Result) -> None:
        if result.error is not None:
            raise result.error
        name = task.target.mutant or control_name(task.target.rules)
        self.incidents += [f"{name}: {each}" for each in result.incidents]
        if isinstance(task, Replay):
            is_fatal = result.finding is not None and result.finding.property in FATAL
            self.witnesses[name] = None if is_fatal else shown_by(task, result.verdict)
        elif result.trial is not None:
            self._trials.setdefault((name, task.target.properties), []).append(result.trial)
            self.on_trial(name)
