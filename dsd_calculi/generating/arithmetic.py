"""Numbers, and expressions over them: constant parts, true identities and near ones."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from dsd_calculi.generating.tuning import Calculating, Effort
from dsd_calculi.parsing import MAX_LITERAL
from dsd_calculi.trees import literals_in
from dsd_engine.plugin import Choices

Term = TypeVar("Term")


def any_number(choices: Choices, usual: Sequence[int]) -> int:
    sort = choices.pick(Calculating.LITERALS)
    if sort == "usual":
        return choices.pick(usual)
    power = 1 << choices.pick(Calculating.WIDTHS)
    if sort == "small":
        number = choices.below(Calculating.SMALL)
    elif sort == "any":
        number = (choices.below(2**30) << 30 | choices.below(2**30)) % power
    else:
        number = power + choices.pick((0, -1, 1))
    return min(number, MAX_LITERAL) * (-1 if choices.chance(Calculating.NEGATIVE) else 1)


def initial_values(
    choices: Choices, program: object, usual: Sequence[int], turns: int = 0
) -> Sequence[int]:
    """What a program's states are drawn from. With `turns`, loops that count down run that long."""
    if turns:
        return (0, turns, turns, turns - 1)
    if not choices.chance(Calculating.WIDE_STATES * (1 + choices.maturity)):
        return usual
    own = literals_in(program) or usual
    near = [
        max(-MAX_LITERAL, min(choices.pick(own) + choices.pick((0, 0, -1, 1)), MAX_LITERAL))
        for _ in range(Calculating.LITERALS_IN_STATES)
    ]
    return (*usual, *near, any_number(choices, usual), any_number(choices, usual))


def turns_from(values: Iterable[object]) -> int:
    """The longest countdown that these initial values can start, and that is worth its fuel."""
    return max((n for n in values if isinstance(n, int) and 0 <= n <= Effort.TURNS), default=0)


def is_sharp(choices: Choices, among: int) -> bool:
    """Whether one of many operands is free. If all were, the checker would refuse nearly always."""
    return among <= Effort.SHARP + 1 or choices.chance(Effort.SHARP / among)


class Numbers:
    """One program's literals."""

    def __init__(self, choices: Choices, usual: Sequence[int]) -> None:
        self.choices, self.usual = choices, usual
        self.are_wide = choices.chance(Calculating.WIDE_PROGRAM * (1 + choices.maturity))
        self._latest = usual[0]

    def next(self) -> int:
        if not self.are_wide:
            return self.choices.pick(self.usual)
        if not self.choices.chance(Calculating.SAME_LITERAL):
            self._latest = any_number(self.choices, self.usual)
        return self._latest


@dataclass(frozen=True)
class Arithmetic(Generic[Term]):
    """Expressions of any language. `leaf` gives an operand that is no literal."""

    choices: Choices
    operators: Sequence[str]
    binary: Callable[[str, Term, Term], Term]
    literal: Callable[[], Term]
    leaf: Callable[[], Term]

    def term(self, depth: int) -> Term:
        if not depth or self.choices.chance(Calculating.STOPS_EARLY):
            return self.leaf()
        return self.operation(depth)

    def operation(self, depth: int) -> Term:
        shape, operator = self.choices.pick(Calculating.SHAPES), self.choices.pick(self.operators)
        starts_with_literal = shape in ("literal on the left", "two literals")
        left = self.literal() if starts_with_literal else self.term(depth - 1)
        if shape == "one term twice":
            return self.binary(operator, left, left)
        ends_with_term = shape in ("two terms", "literal on the left")
        right = self.term(depth - 1) if ends_with_term else self.literal()
        return self.binary(operator, left, right)

    def buried(self, core: Term, depth: int) -> Term:
        """Deep in a chain of operators that keep every difference, on one side or on both."""
        pick = self.choices.pick
        sides = pick(((True,), (False,), (True, False)))
        keeping = [each for each in self.operators if each in ("+", "-")]
        for _ in range(depth):
            other = self.literal()
            left, right = (core, other) if pick(sides) else (other, core)
            core = self.binary(pick(keeping), left, right)
        return core
