"""Numbers, and expressions over them: constant parts, true identities and near ones."""

from collections.abc import Callable

from dsd_core.syntax.tree import Binary, Constant, Expression
from dsd_engine.choices import Choices
from dsd_fuzz.generators.tuning import Calculating

ZERO, ONE, TWO = Constant(0), Constant(1), Constant(2)
_LARGEST = 2**63 - 1


def magnitude(choices: Choices) -> int:
    sort = choices.pick(Calculating.LITERALS)
    if sort == "tiny":
        return int(choices.pick(Calculating.TINY))
    if sort == "small":
        return choices.below(Calculating.SMALL)
    power = 1 << choices.pick(Calculating.WIDTHS)
    if sort == "any":
        return (choices.below(2**32) << 32 | choices.below(2**32)) % power
    return min(power + choices.pick((0, -1, 1)), _LARGEST)


def any_number(choices: Choices) -> int:
    number = magnitude(choices)
    if not choices.chance(Calculating.NEGATIVE):
        return number
    return -number - (number == _LARGEST and choices.below(2))


def written(number: int) -> Expression:
    """Source has no negative literals, and the least number has no positive twin."""
    if number < -_LARGEST:
        return Binary("-", written(-_LARGEST), ONE)
    return Constant(number) if number >= 0 else Binary("-", ZERO, Constant(-number))


class Arithmetic:
    """`leaf` gives an operand that is no literal."""

    def __init__(
        self, choices: Choices, leaf: Callable[[], Expression], numbers: list[int]
    ) -> None:
        self.choices, self.leaf = choices, leaf
        self.pick, self.chance = choices.pick, choices.chance
        self.numbers = numbers
        """The literals so far. States hold them too, so that comparisons go both ways."""

    def literal(self) -> Expression:
        is_repeated = self.numbers and self.chance(Calculating.SAME_LITERAL)
        self.numbers.append(number := self.numbers[-1] if is_repeated else any_number(self.choices))
        return written(number)

    def term(self, depth: int, family: tuple[str, ...]) -> Expression:
        if not depth or self.chance(Calculating.STOPS_EARLY):
            return self.leaf()
        return self.operation(depth, family if self.chance(Calculating.SAME_FAMILY) else None)

    def operation(self, depth: int, family: tuple[str, ...] | None = None) -> Expression:
        family = family or self.pick(Calculating.FAMILIES)
        shape, operator = self.pick(Calculating.SHAPES), self.pick(family)
        starts_with_literal = shape in ("literal on the left", "two literals")
        left = self.literal() if starts_with_literal else self.term(depth - 1, family)
        if shape == "unary":
            while True:
                left = (
                    Binary("-", ZERO, left) if self.choices.below(2) else Binary("==", left, ZERO)
                )
                if not self.chance(Calculating.UNARY_AGAIN):
                    return left
        if operator in ("&&", "||") and self.chance(Calculating.GUARDED_DIVISION):
            # A test that is meant to keep a division from going wrong.
            return Binary(operator, left, Binary("/", ONE, left))
        if shape == "one term twice":
            return Binary(operator, left, left)
        if shape in ("two terms", "literal on the left"):
            right = self.term(depth - 1, family)
        else:
            right = self.literal()
        if operator in "/%" and right == ZERO and self.chance(Calculating.SAFE_DIVISOR):
            right = TWO
        return Binary(operator, left, right)

    def buried(self, core: Expression, depth: int) -> Expression:
        """Deep in a chain of operators that keep every difference, on one side or on both."""
        sides = self.pick(((True,), (False,), (True, False)))
        for _ in range(depth):
            other = self.literal()
            operands = (core, other) if self.pick(sides) else (other, core)
            core = Binary(self.pick(("+", "-")), *operands)
        return core


def either_way(choices: Choices, operator: str, one: Expression, other: Expression) -> Binary:
    return Binary(operator, other, one) if choices.below(2) else Binary(operator, one, other)
