"""Changes one number in a state so that a chosen comparison goes the other way.

The gap between the comparison's sides is taken as a function of that number, and the secant method
looks for its zero. That solves `3 * h + l == 1000` in one step, where guessing never would.
"""

from collections.abc import Callable, Iterator

from dsd_core.runtime.operators import wrap
from dsd_core.runtime.state import State
from dsd_fuzz.leaks.probe import Comparison
from dsd_fuzz.shrinking.states import Cell, slots_at

# The longer strides get past a division.
_STRIDES = (1, 2**12, 2**36)
_MOST_STEPS = 40
_WORD = 2**64


def steer(
    state: State, cell: Cell, before: Comparison, observe: Callable[[State], Comparison | None]
) -> State | None:
    """`observe` runs a state, and gives None if the comparison was not reached."""
    address, name = cell
    start = slots_at(state, address)[name]
    if type(start) is not int or before.gap is None:
        return None
    changed, gaps = state.copy(), {start: before.gap}
    for guess in _guesses(start, gaps):
        slots_at(changed, address)[name] = guess
        after = observe(changed)
        if after is not None and after.held != before.held:
            return changed
        if after is not None and after.gap is not None:
            gaps[guess] = after.gap
    return None


def _guesses(start: int, gaps: dict[int, int]) -> Iterator[int]:
    """The caller enters the gap of each guess, where there is one, before it asks for the next."""
    for stride in _STRIDES:
        yield (latest := wrap(start + stride))
        if gaps.get(latest) != gaps[start]:
            break
    if latest not in gaps:
        yield (latest := wrap(start - 1))
    first, previous = latest, start
    for _ in range(_MOST_STEPS):
        if latest not in gaps or gaps[latest] == gaps[previous]:
            break
        step = gaps[latest] * (latest - previous) // (gaps[latest] - gaps[previous])
        previous, latest = latest, wrap(latest - step)
        if latest in gaps:
            yield from (wrap(latest + 1), wrap(latest - 1))
            break
        yield latest
    # A product may reach its target only by wrapping round.
    if first == start + 1 and first in gaps and (slope := gaps[first] - gaps[start]) % 2:
        yield wrap(start - gaps[start] * pow(slope, -1, _WORD))
