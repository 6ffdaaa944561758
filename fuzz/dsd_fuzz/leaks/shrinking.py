"""Shrinks the lattice and the states of a leak, and never the program."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice

from dsd_core.runtime.operators import wrap
from dsd_core.toolchain import Toolchain
from dsd_engine.search import Counterexample
from dsd_engine.shrinker import Shrinker
from dsd_engine.verdict import SKIPPED, Verdict
from dsd_fuzz.leaks.probe import Probe
from dsd_fuzz.leaks.properties import PROMISES
from dsd_fuzz.shrinking import states
from dsd_fuzz.shrinking.canonical import with_standard_states
from dsd_fuzz.shrinking.size import size
from dsd_fuzz.shrinking.states import STORE, slots_at
from dsd_fuzz.shrinking.steps import STATE_STEPS
from dsd_oracles.case import Case
from dsd_oracles.leaks import judge
from dsd_oracles.symbolic.terms import OutOfTimeError
from dsd_oracles.user_case import Hypotheses

Step = Callable[[Toolchain, Case], Iterator[Case]]

# In the probe's units, about a second: a count keeps the result the same on every machine.
_MOST_WORK = 2_500_000
# A long run still gets a few tries.
_WORK_PER_FUEL = 12
_MOST_CONSTANTS = 30


def shrink_leak(
    found: Counterexample,
    probe: Probe,
    constants: Sequence[int],
    is_same_leak: Callable[[Case], bool],
    *,
    keep_lattice: bool,
) -> Counterexample:
    hypotheses = Hypotheses(found.case.program, found.case.method)
    limit = probe.work + _MOST_WORK + min(_WORK_PER_FUEL * found.case.fuel, _MOST_WORK * 2)
    promise = PROMISES[found.property]

    def can_afford() -> bool:
        left = shrinker.best.case.left
        probe.work += 20 + 5 * sum(map(len, (left.store, *left.heap)))
        return probe.work <= limit

    def retry(case: Case) -> Verdict:
        if not hypotheses.met_by(case):
            return SKIPPED
        verdict = judge(promise, case, lambda s: probe.run(case.method, s, case.lattice, case.fuel))
        return SKIPPED if verdict.status == "violated" and not is_same_leak(case) else verdict

    # The shrinker asks about its best case again and again.
    @lru_cache(maxsize=2)
    def effort(case: Case) -> tuple[int, ...]:
        """A short run is easier to follow than small numbers."""
        turns = tests = 0
        for start in (case.left, case.right) if hypotheses.met_by(case) else ():
            probe.run(case.method, start, case.lattice, case.fuel)
            turns, tests = turns + probe.fuel_used, tests + probe.tests
        objects = len(case.left.heap) + len(case.right.heap)
        return turns.bit_length(), len(case.lattice), objects, tests, *size(case)

    def shortcuts(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
        return _with_constants(case, constants)

    shrinker = Shrinker(found, effort, retry, can_afford)
    steps: list[Step] = [shortcuts, *STATE_STEPS, _approach_zero]
    if keep_lattice:
        steps.remove(states.collapse_lattice)
    with suppress(OutOfTimeError):
        shrinker.run([partial(step, Toolchain()) for step in steps])
        if not keep_lattice:
            shrinker.adopt(with_standard_states(shrinker.best.case))
    return shrinker.best


def _with_constants(case: Case, constants: Sequence[int]) -> Iterator[Case]:
    """A loop is shortest where its counter starts at its bound, which may be far from zero."""
    numbers = dict.fromkeys(wrap(each + near) for each in (0, *constants) for near in (0, -1, 1))
    for address in range(STORE, len(case.left.heap)):
        for name, value in slots_at(case.left, address).items():
            for number in islice(numbers, _MOST_CONSTANTS) if type(value) is int else ():
                for sides in ((0, 1), (0,), (1,)):
                    yield states.with_cell(case, address, name, number, sides)


def _approach_zero(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Halving stops short of a threshold, such as that of `h > 1000`. Smaller strides reach it."""
    for side, state in enumerate((case.left, case.right)):
        for address in range(STORE, len(state.heap)):
            for name, value in slots_at(state, address).items():
                if type(value) is int:
                    for power in reversed(range(abs(value).bit_length())):
                        nearer = value - 2**power if value > 0 else value + 2**power
                        yield states.with_cell(case, address, name, nearer, (0, 1))
                        yield states.with_cell(case, address, name, nearer, (side,))
