"""All that is done about one method: random pairs, the solver, and a finding for each leak."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from dsd_engine.finding import Finding
from dsd_engine.search import Counterexample
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.method_search import MethodSearch, Setting
from dsd_fuzz.leaks.policies import with_usual_names
from dsd_fuzz.leaks.properties import PROMISES
from dsd_fuzz.leaks.shrinking import shrink_leak
from dsd_fuzz.leaks.sinks import KnownLeaks
from dsd_fuzz.leaks.solving import Solving
from dsd_fuzz.shrinking.states import in_lattice
from dsd_oracles.case import Case
from dsd_oracles.leaks import judge, keeps_secrets
from dsd_oracles.symbolic.encoding import POSTCONDITION, Question
from dsd_oracles.symbolic.machine import Sink
from dsd_oracles.symbolic.terms import OutOfTimeError
from dsd_oracles.user_case import Hypotheses, UserCase, is_caller

# A leak that is found at the last moment should still be shrunk.
_SECONDS_OF_GRACE = 0.5
# In the probe's units, under a second: how long another leak is looked for after each.
_WORK_FOR_ANOTHER = 600_000
# To tell leaks apart, each pair is run again with a watcher.
_MOST_FUEL_TO_WATCH = 20_000


class Inquiry:
    """`pending` is a leak that has no finding yet."""

    def __init__(self, setting: Setting, method: str, may_solve: Callable[[str], bool]) -> None:
        self.setting, self.probe, self.method = setting, setting.probe, method
        self.search, self.known = MethodSearch(setting, method), KnownLeaks(setting.probe)
        self.may_solve = may_solve
        self.findings: list[Finding] = []
        self.pending: Counterexample | None = None
        self.last_work = float("inf")
        self.solving = self._solving()

    @property
    def is_over(self) -> bool:
        return self.search.work >= self.last_work

    def step(self) -> None:
        """One pair, or one turn of the solver. Raises OutOfTimeError."""
        search, solving = self.search, self.solving
        if search.work >= solving.next_turn and self.may_solve(self.method):
            search.work += solving.take_turn(search.work, self.probe.deadline)
            search.conclusive_pairs += self.pending is not None
            if self.findings and solving.has_proved:
                self.last_work = 0
        elif found := search.try_pair():
            before = self.probe.work
            self.pending = self._news_in(found)
            search.work += self.probe.work - before
        if self.pending is not None:
            self._report(self.pending)
            self.pending = None

    def _solving(self) -> Solving:
        setting, released = self.setting, self.setting.released.get(self.method, ())
        excused = frozenset(self.known.sinks)
        question = Question(
            setting.program, self.method, released, excused, setting.policy, dispatched=True
        )
        return Solving(question, self._leaks, self.search.work)

    def _leaks(self, model: Case) -> bool:
        setting, lattice = self.setting, model.lattice
        case: Case = UserCase(
            setting.program, self.method, lattice, model.observer, model.left, model.right,
            model.bijection, min(model.fuel, setting.fuel or model.fuel), self.probe.externals,
            supplied=setting.supplied, released=setting.released.get(self.method, ()),
        )  # fmt: skip
        if setting.policy is None and setting.supplied:
            case = in_lattice(case, *with_usual_names(lattice))
        for name, promise in self.search.promises.items():
            verdict = judge(
                promise, case, lambda s: self.probe.run(self.method, s, case.lattice, case.fuel)
            )
            if verdict.status == "violated":
                self.pending = self.pending or self._news_in(
                    Counterexample(name, case, verdict.reason)
                )
        return self.pending is not None

    def _news_in(self, found: Counterexample) -> Counterexample | None:
        if not self.known.sinks:
            return found
        if PROMISES[found.property] is not keeps_secrets:
            return None if POSTCONDITION in self.known.sinks else found
        part = self._can_watch(found.case) and self.known.unknown_part(found.case)
        return replace(found, case=part[0]) if part else None

    def _can_watch(self, case: Case) -> bool:
        return case.fuel <= _MOST_FUEL_TO_WATCH and not is_caller(self.method)

    def _report(self, found: Counterexample) -> None:
        setting, probe, known = self.setting, self.probe, self.known
        if not Hypotheses(found.case.program, found.case.method).met_by(found.case):
            raise RuntimeError("the search for leaks made two states that are not equivalent")

        def is_same_leak(case: Case) -> bool:
            news = self._news_in(replace(found, case=case))
            return news is not None and news.case is case

        probe.deadline += _SECONDS_OF_GRACE
        keeps = setting.policy is not None
        shrunk = shrink_leak(found, probe, setting.constants, is_same_leak, keep_lattice=keeps)
        probe.deadline -= _SECONDS_OF_GRACE
        if (finding := confirm(shrunk.property, shrunk.case)[1]) is None:
            return
        sinks: set[Sink] = set()
        if self._can_watch(shrunk.case):
            with suppress(OutOfTimeError):
                is_leak = PROMISES[shrunk.property] is keeps_secrets
                part = known.unknown_part(shrunk.case) if is_leak else (None, {POSTCONDITION})
                sinks = part[1] if part else set()
        if known.add(sinks, finding):
            self.findings.append(finding)
        self.last_work = self.search.work + _WORK_FOR_ANOTHER if sinks else 0
        self.solving = self._solving()
