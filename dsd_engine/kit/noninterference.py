"""Three ways to test noninterference, from Hriţcu et al., "Testing Noninterference, Quickly".

Each judge gives a verdict, or the two states that the observer can tell apart.
"""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from dsd_engine.verdict import HOLDS, Verdict, inconclusive

State = TypeVar("State")


@dataclass(slots=True)
class Pair(Generic[State]):
    """Two start states, `left` and `right`, which differ only in secrets."""

    left: State
    right: State


@dataclass(frozen=True, slots=True)
class Stuck:
    """What `step` returns where no rule applies. The `reason` is counted, so keep to a few."""

    reason: str = "stuck"


class Semantics(Protocol):
    fuel: int

    def step(self, toolchain: Any, state: Any, /) -> Any: ...
    def is_public(self, state: Any) -> bool: ...
    def alike(self, left: Any, right: Any) -> bool: ...
    def alike_at_end(self, left: Any, right: Any) -> bool: ...


class Apart(NamedTuple):
    """`one` and `other` should look alike, and do not. `steps` is how far each run had got."""

    one: Any
    other: Any
    steps: tuple[int, int]
    within: str = ""
    """The side, if they are one run's states before and after a step in a secret context."""
    one_halts: bool = False
    """Whether what can be seen is that one run halts, in public, and the other goes on."""


OUT_OF_FUEL = Stuck("out of fuel")
_NO_SECRET = inconclusive("no secret differs")
_HALTED = Stuck("halted")


def trace(machine: Semantics, toolchain: Any, state: Any) -> tuple[list[Any], Stuck | None]:
    """A run's states, and why it did not halt, if it did not."""
    states, step = [state], machine.step
    for _ in range(machine.fuel):
        state = step(toolchain, state)
        if state is None or type(state) is Stuck:
            return states, state
        states.append(state)
    return states, OUT_OF_FUEL


def end_to_end(machine: Semantics, toolchain: Any, pair: Pair[Any]) -> Verdict | Apart:
    if pair.left == pair.right:
        return _NO_SECRET
    runs = []
    for start in (pair.left, pair.right):
        states, stuck = trace(machine, toolchain, start)
        if stuck is not None:
            return inconclusive(stuck.reason)
        if not machine.is_public(states[-1]):
            return inconclusive("halted in a secret context")
        runs.append(states)
    left, right = runs
    if machine.alike_at_end(left[-1], right[-1]):
        return HOLDS
    return Apart(left[-1], right[-1], (len(left) - 1, len(right) - 1))


def lockstep(machine: Semantics, toolchain: Any, pair: Pair[Any]) -> Verdict | Apart:
    if pair.left == pair.right:
        return _NO_SECRET
    public, halts, why_short = [], [], "no second public state"
    for start in (pair.left, pair.right):
        states, stuck = trace(machine, toolchain, start)
        public.append([(at, each) for at, each in enumerate(states) if machine.is_public(each)])
        halts.append(stuck is None and machine.is_public(states[-1]))
        why_short = stuck.reason if stuck else why_short
    steps = (0, 0)
    for (left_steps, left), (right_steps, right) in zip(*public, strict=False):
        if not machine.alike(left, right):
            return Apart(left, right, (left_steps, right_steps))
        steps = (left_steps, right_steps)
    shared = min(map(len, public))
    for side in (0, 1):
        if halts[side] and len(public[1 - side]) > shared:
            (left_steps, left), (right_steps, right) = (each[: shared + 1][-1] for each in public)
            return Apart(left, right, (left_steps, right_steps), one_halts=True)
    return HOLDS if any(steps) else inconclusive(why_short)


def single_step(machine: Semantics, toolchain: Any, pair: Pair[Any]) -> Verdict | Apart:
    """The unwinding conditions: if they hold of all pairs, so do the other two properties."""
    left, right, is_public = pair.left, pair.right, machine.is_public
    next_left, next_right = machine.step(toolchain, left), machine.step(toolchain, right)
    left_moves = next_left is not None and type(next_left) is not Stuck
    right_moves = next_right is not None and type(next_right) is not Stuck
    if not is_public(left):
        left_stays = left_moves and not is_public(next_left)
        right_stays = right_moves and not is_public(next_right)
        if left_stays and not machine.alike(left, next_left):
            return Apart(left, next_left, (1, 0), "left")
        if right_stays and not machine.alike(right, next_right):
            return Apart(right, next_right, (0, 1), "right")
        if left_stays or right_stays:
            return HOLDS
    elif (next_left is None and right_moves) or (next_right is None and left_moves):
        steps = (int(left_moves), int(right_moves))
        return Apart(next_left or left, next_right or right, steps, one_halts=True)
    if not (left_moves and right_moves):
        return inconclusive(((next_right if left_moves else next_left) or _HALTED).reason)
    if not machine.alike(next_left, next_right):
        return Apart(next_left, next_right, (1, 1))
    return _NO_SECRET if left == right else HOLDS


def first_broken_step(
    machine: Semantics, toolchain: Any, pair: Pair[Any]
) -> tuple[Any, Apart] | None:
    """Walks both runs to the first step that breaks an unwinding condition. Gives its state too."""
    left, right = pair.left, pair.right
    for _ in range(2 * machine.fuel):
        if isinstance(apart := single_step(machine, toolchain, Pair(left, right)), Apart):
            return (right if apart.within == "right" else left), apart
        after = [machine.step(toolchain, each) for each in (left, right)]
        moves = [each is not None and type(each) is not Stuck for each in after]
        stays = [m and not machine.is_public(each) for m, each in zip(moves, after, strict=True)]
        if not machine.is_public(left) and any(stays):
            left, right = (after[0], right) if stays[0] else (left, after[1])
        elif all(moves):
            left, right = after
        else:
            break
    return None
