"""Shrinks the lattice and the states of a leak, and never the program."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from dsd_core.runtime.state import Reference, State
from dsd_core.toolchain import Toolchain
from dsd_engine.search import Counterexample
from dsd_engine.shrinker import Shrinker
from dsd_engine.verdict import SKIPPED, Verdict
from dsd_fuzz.leaks.pairs import STORE, slots_at
from dsd_fuzz.leaks.probe import OutOfTimeError, Probe
from dsd_fuzz.leaks.properties import PROMISES
from dsd_fuzz.shrinking import states
from dsd_fuzz.shrinking.canonical import with_standard_states
from dsd_fuzz.shrinking.size import size
from dsd_fuzz.shrinking.steps import STATE_STEPS
from dsd_oracles.case import Case
from dsd_oracles.leaks import judge
from dsd_oracles.user_case import Hypotheses

Step = Callable[[Toolchain, Case], Iterator[Case]]

# In the probe's units, about a second: a count keeps the result the same on every machine.
_MOST_WORK = 2_500_000


def shrink_leak(found: Counterexample, probe: Probe, *, keep_lattice: bool) -> Counterexample:
    hypotheses = Hypotheses(found.case.program, found.case.method)
    limit, promise = probe.work + _MOST_WORK, PROMISES[found.property]

    def can_afford() -> bool:
        left = shrinker.best.case.left
        probe.work += 20 + 5 * sum(map(len, (left.store, *left.heap)))
        return probe.work <= limit

    def retry(case: Case) -> Verdict:
        if not hypotheses.met_by(case):
            return SKIPPED
        return judge(promise, case, lambda s: probe.run(case.method, s, case.lattice, case.fuel))

    shrinker = Shrinker(found, size, retry, can_afford)
    steps: list[Step] = [_cut_references, *STATE_STEPS, _approach_zero]
    if keep_lattice:
        steps.remove(states.collapse_lattice)
    with suppress(OutOfTimeError):
        shrinker.run([partial(step, Toolchain()) for step in steps])
        if not keep_lattice:
            shrinker.adopt(with_standard_states(shrinker.best.case))
    return shrinker.best


def _changed(
    case: Case, address: int, name: str, value: int | None, sides: tuple[int, ...]
) -> Case:
    """Sets a cell on the given sides, where it exists."""
    copies = case.left.copy(), case.right.copy()
    for state in (copies[side] for side in sides):
        if address < len(state.heap) and name in slots_at(state, address):
            slots_at(state, address)[name] = value
    return replace(case, left=copies[0], right=copies[1])


def _cut_references(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Drops all that hangs from a reference at once."""
    yield _without_garbage(case)
    for state in (case.left, case.right):
        for address in range(STORE, len(state.heap)):
            for name, value in slots_at(state, address).items():
                if type(value) is Reference:
                    yield _without_garbage(_changed(case, address, name, None, (0, 1)))


def _without_garbage(case: Case) -> Case:
    lefts, rights = _reachable(case.left), _reachable(case.right)
    for a, b in case.bijection.items():
        if a in lefts or b in rights:
            lefts.add(a)
            rights.add(b)
    return states.with_objects(case, (sorted(lefts), sorted(rights)))


def _reachable(state: State) -> set[int]:
    found: set[int] = set()
    values = list(state.store.values())
    for value in values:
        if type(value) is Reference and value.address not in found:
            found.add(value.address)
            values += state.heap[value.address].values()
    return found


def _approach_zero(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Halving stops short of a threshold, such as that of `h > 1000`. Smaller strides reach it."""
    for side, state in enumerate((case.left, case.right)):
        for address in range(STORE, len(state.heap)):
            for name, value in slots_at(state, address).items():
                if type(value) is int:
                    for power in reversed(range(abs(value).bit_length())):
                        nearer = value - 2**power if value > 0 else value + 2**power
                        yield _changed(case, address, name, nearer, (0, 1))
                        yield _changed(case, address, name, nearer, (side,))
