"""Values for both states at once: equal where they are public, and else mostly different."""

from functools import cache
from itertools import product

from dsd_calculi.tni_stack.generators import tuning
from dsd_calculi.tni_stack.syntax import Atom, Frame, Stack
from dsd_engine.plugin import Choices

Atoms = tuple[Atom, Atom]
# Up to this many values, all pairs are laid out once, and a pair then takes a single choice.
_TABULATED = 4


@cache
def _table(limit: int, is_hidden: bool) -> list[Atoms]:
    weight = round((1 / tuning.EQUAL_SECRETS - 1) / (limit - 1))
    every = product(range(limit), repeat=2)
    apart = [(a, b) for a, b in every for _ in range(1 if a == b else weight)]
    public = [(Atom(a, False), Atom(b if is_hidden else a, False)) for a, b in apart]
    return public + [(Atom(a, True), Atom(b, True)) for a, b in apart]


def atoms(choices: Choices, limit: int, is_hidden: bool = False) -> Atoms:
    """With values from 0 up to `limit`. Where the observer cannot look, public ones differ too."""
    if limit <= _TABULATED:
        return choices.pick(_table(limit, is_hidden))
    value, secret = choices.below(limit), choices.chance(0.5)
    return Atom(value, secret), Atom(choices.below(limit) if secret or is_hidden else value, secret)


def numbers(choices: Choices, width: int, is_hidden: bool = False) -> Atoms:
    """Those of a wide range are negative too."""
    if width <= _TABULATED:
        return choices.pick(_table(width, is_hidden))
    left, right = atoms(choices, width, is_hidden)
    return Atom(left.value - width // 2, left.secret), Atom(right.value - width // 2, right.secret)


def frames(choices: Choices, width: int) -> tuple[Frame, Frame]:
    left, right = numbers(choices, width)
    has_result = choices.chance(0.5)
    other = choices.chance(0.5) if left.secret else has_result
    return Frame(left.value, has_result, left.secret), Frame(right.value, other, left.secret)


def memories(choices: Choices, cells: int, width: int) -> tuple[tuple[Atom, ...], tuple[Atom, ...]]:
    left, right = zip(*[numbers(choices, width) for _ in range(cells)], strict=True)
    return left, right


def stacks(choices: Choices, height: int, width: int, frame_share: float) -> tuple[Stack, Stack]:
    left: Stack = ()
    right: Stack = ()
    for _ in range(height):
        one, other = (frames if choices.chance(frame_share) else numbers)(choices, width)
        left, right = (*left, one), (*right, other)
    return left, right
