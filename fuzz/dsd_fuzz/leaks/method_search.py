"""The random search in one method, a pair at a time. Its course depends on the seed alone."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import isqrt
from typing import Any

from dsd_base.lattice import Lattice
from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import State
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Expression
from dsd_engine.choices import Choices, SeededChoices
from dsd_engine.search import Counterexample
from dsd_fuzz.leaks.fuel import FIRST_TRY, FuelAccounts
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.pairs import Pairs
from dsd_fuzz.leaks.probe import Comparison, Probe
from dsd_fuzz.leaks.properties import OF_EXTERNALS, OF_METHODS
from dsd_fuzz.leaks.reach import Site
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.steering import steer
from dsd_fuzz.shrinking.states import STORE, slots_at
from dsd_oracles.leaks import judge
from dsd_oracles.user_case import MAX_USER_FUEL, UserCase, agrees_on_releases, is_caller

NO_STATE = "no state was found that satisfies the precondition"
_NO_TWIN = "no second state was found that agrees on what is released"
_TWINS_TRIED = 6
# Heaps may be twice as deep after about two seconds, and ten times after three minutes.
_WORK_PER_REACH = 5_000_000
_MOST_KEPT = 256
_CELLS_TO_STEER_BY = 6
# Steering takes dozens of runs, so a series of such steps is only for short ones.
_CHEAP_FUEL = 400


@dataclass(frozen=True, slots=True)
class Setting:
    """What the searches in all methods share."""

    program: Program[Any]
    probe: Probe
    shapes: Shapes
    constants: list[int]
    supplied: tuple[str, ...]
    draw_lattice: Callable[[Choices], Lattice]
    seed: int
    policy: Lattice | None = None
    fuel: int | None = None
    released: Mapping[str, tuple[Expression, ...]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Trace:
    lattice: Lattice
    start: State
    comparisons: dict[Site, Comparison]
    fuel: int


class MethodSearch:
    """Mixes fresh states with variants of those that took a comparison a new way."""

    def __init__(self, setting: Setting, method: str) -> None:
        self.setting, self.probe, self.method = setting, setting.probe, method
        self.choices = SeededChoices(setting.seed, int.from_bytes(method.encode()) % (2**61 - 1))
        own = setting.shapes.usage.constants.get(method, ())
        numbers = Numbers(self.choices, own, setting.constants)
        self.states = Pairs(self.choices, setting.shapes, numbers, method)
        self.promises = OF_EXTERNALS if is_caller(method) else OF_METHODS
        self.accounts = FuelAccounts(setting.fuel)
        self.kept: list[_Trace] = []
        self.reached: set[tuple[Site, bool, bool]] = set()
        self.tried: Counter[tuple[Site, bool]] = Counter()
        self.latest: _Trace | None = None
        self.steered: _Trace | None = None
        self.work = self.steering_work = self.most_fuel = 0
        self.conclusive_pairs = self.out_of_fuel = 0
        self.wasted: Counter[str] = Counter()

    @property
    def pairs(self) -> int:
        return self.conclusive_pairs + self.wasted.total()

    def try_pair(self) -> Counterexample | None:
        """Raises OutOfTimeError."""
        before = self.probe.work
        self.states.reach = 1 + isqrt(self.work // _WORK_PER_REACH)
        found = self._try_pair()
        self.work += self.probe.work - before + 100
        return found

    def _try_pair(self) -> Counterexample | None:
        setting = self.setting
        lattice, left, was_steered = self._next_state()
        if left is None:
            self.wasted[NO_STATE] += 1
            return None
        self.most_fuel = 0
        left_end = self._run(left, lattice)
        trace = _Trace(lattice, left, self.probe.comparisons, self._ample_fuel())
        self._remember(trace, finished=left_end.state is not None)
        # A conjunction needs its parts made true one after another.
        self.steered = trace if was_steered and self._may_go_on(trace) else None
        if left_end.state is None:
            self.wasted[str(left_end)] += 1
            return None
        if (case := self._with_twin(left, lattice)) is None:
            self.wasted[_NO_TWIN] += 1
            return None
        ends = (left_end, self._run(case.right, lattice))
        case.fuel = self._ample_fuel()
        doubt = None
        for name, promise in self.promises.items():
            verdict = promise(case, ends)
            if verdict.status == "violated" and setting.supplied:
                verdict = judge(
                    promise, case, lambda s: self.probe.run(self.method, s, lattice, case.fuel)
                )
            if verdict.status == "violated":
                self.conclusive_pairs += 1
                return Counterexample(name, case, verdict.reason)
            doubt = doubt or verdict.reason
        if doubt:
            self.wasted[doubt] += 1
        else:
            self.conclusive_pairs += 1
        return None

    def _with_twin(self, left: State, lattice: Lattice) -> UserCase | None:
        setting = self.setting
        for _ in range(_TWINS_TRIED):
            observer = self.states.observer(left, lattice)
            right, bijection = self.states.twin(left, lattice, observer)
            case = UserCase(
                setting.program, self.method, lattice, observer, left, right, bijection,
                externals=self.probe.externals, supplied=setting.supplied,
                released=setting.released.get(self.method, ()),
            )  # fmt: skip
            if agrees_on_releases(case):
                return case
        return None

    def _may_go_on(self, trace: _Trace) -> bool:
        return trace.fuel <= _CHEAP_FUEL and self.choices.chance(0.9)

    def _ample_fuel(self) -> int:
        return min(2 * self.most_fuel + FIRST_TRY, self.setting.fuel or MAX_USER_FUEL)

    def _run(self, state: State, lattice: Lattice) -> Outcome:
        probe, accounts, before = self.probe, self.accounts, self.probe.work
        outcome = probe.run(self.method, state, lattice, allowance := accounts.first_try)
        # The right run gets at least what the left one needed.
        more = max(accounts.second_try(self.work) or 0, self._ample_fuel())
        if outcome.status == "out of fuel" and more > allowance:
            outcome = probe.run(self.method, state, lattice, allowance := more)
        finished = outcome.state is not None
        accounts.settle(allowance, probe.fuel_used, probe.work - before, finished=finished)
        self.out_of_fuel += outcome.status == "out of fuel"
        if outcome.status != "out of fuel":
            self.most_fuel = max(self.most_fuel, probe.fuel_used)
        return outcome

    def _remember(self, trace: _Trace, *, finished: bool) -> None:
        self.latest = trace
        ways = [(site, each.held) for site, each in trace.comparisons.items()]
        self.tried.update(ways)
        reached = {(site, held, finished) for site, held in ways} | {(("", 0), True, finished)}
        # In a lattice of one point nothing is secret, so such a state is not worth varying.
        if len(trace.lattice) > 1 and not reached <= self.reached:
            self.reached |= reached
            self.kept = [*self.kept[-_MOST_KEPT:], trace]

    def _next_state(self) -> tuple[Lattice, State | None, bool]:
        choices, trace = self.choices, self.steered
        if trace is None and self.kept and choices.chance(0.4):
            trace = choices.pick(self.kept[-3:] if choices.chance(0.5) else self.kept)
            # The states kept may all have domains under which the leak cannot show.
            trace = self.latest if choices.chance(0.3) else trace
        if trace is None:
            lattice = self.setting.draw_lattice(choices)
            return lattice, self.states.fresh(lattice), False
        if trace is self.steered or (3 * self.steering_work <= self.work and choices.chance(0.5)):
            self.steered, before = None, self.probe.work
            state = self._steer(trace)
            self.steering_work += self.probe.work - before
            if state is not None:
                return trace.lattice, state, True
        return trace.lattice, self.states.varied(trace.start, trace.lattice), False

    def _steer(self, trace: _Trace) -> State | None:
        """Aim for the way that has been taken, or aimed for, least often."""
        start, choices = trace.start, self.choices
        aims = [(site, not c.held) for site, c in trace.comparisons.items() if c.gap is not None]
        cells = [(a, n) for a, n in self.states.cells(start) if type(slots_at(start, a)[n]) is int]
        if not aims:
            return None
        site, _ = aim = min(aims, key=self.tried.__getitem__)
        self.tried[aim] += 1 + self.tried[aim] // 8

        def observe(state: State) -> Comparison | None:
            self.probe.run(self.method, state, trace.lattice, trace.fuel)
            return self.probe.comparisons.get(site)

        cells.sort(key=lambda cell: choices.below(100 if cell[0] == STORE else 200))
        variables = sum(address == STORE for address, _ in cells)
        for cell in cells[: _CELLS_TO_STEER_BY + variables]:
            if state := steer(start, cell, trace.comparisons[site], observe):
                return state
        return None
