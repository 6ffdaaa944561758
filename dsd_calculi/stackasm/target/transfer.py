"""The transfer rules (Figure 3): what one instruction does to a typed state."""

from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from dsd_calculi.stackasm.declarations import MAIN, Level, policy
from dsd_calculi.stackasm.target.points import Mask
from dsd_calculi.stackasm.target.syntax import (
    Code,
    Compute,
    If,
    Load,
    Point,
    Push,
    Regions,
    Return,
    Store,
)

StackType = tuple[Level, ...]
"""st, with the top last."""
Environment = Mask
"""se, as the set of points that it maps to H."""

# A loop that pushes has stack types without end, so their height needs a bound.
_SPARE_HEIGHT = 32


class TypedState(NamedTuple):
    stack: StackType
    environment: Environment


class UntypableError(Exception):
    def __init__(self, premise: str, message: str) -> None:
        super().__init__(message)
        self.premise = premise


def max_height(code: Code) -> int:
    """Above the longest expression in the code, so that compiled code never meets it."""
    kinds = [isinstance(each, Push | Load | Compute) for _, each in code.instructions()]
    runs = [len(list(run)) for in_expression, run in groupby(kinds) if in_expression]
    return _SPARE_HEIGHT + max(runs, default=0)


class TransferRules:
    """`context` is se(f, i), the level of the point being typed."""

    def __init__(self, code: Code, regions: Regions) -> None:
        self.code = code
        self.regions = regions
        self.policy = policy(code.registers)

    def transfer(self, point: Point, state: TypedState) -> TypedState:
        """Raises UntypableError where no rule applies."""
        stack, environment = state
        context = self.context(point, environment)
        match self.code.at(point):
            case Push():
                stack = self._push(stack, self.constant(context))
            case Load(name):
                stack = self._push(stack, self.load(name, context))
            case Compute():
                left, right = self._operands(stack, 2)
                stack = (*stack[:-2], self.operation(left, right, context))
            case Store(name):
                (value,) = self._operands(stack, 1)
                self.stored_value(name, value, context)
                self.store_context(name, context)
                stack = stack[:-1]
            case If():
                (test,) = self._operands(stack, 1)
                stack = self.lift_stack(test, stack[:-1])
                environment = self.lift_environment(test, environment, point)
            case Return():
                self.leave(point[0], context)
        return TypedState(stack, environment)

    def context(self, point: Point, environment: Environment) -> Level:
        is_high = environment and self.code.numbering.holds(environment, point)
        return Level.H if is_high else Level.L

    def region(self, branch: Point) -> Mask:
        return self.code.numbering.mask(self.regions[branch].points)

    def constant(self, context: Level) -> Level:
        return context

    def load(self, name: str, context: Level) -> Level:
        return max(self.policy[name], context)

    def operation(self, left: Level, right: Level, context: Level) -> Level:
        return max(left, right, context)

    def stored_value(self, name: str, value: Level, context: Level) -> None:
        if value > self.policy[name]:
            where = ", in the region of a high branch" if context else ""
            message = f"a high value is stored in the low register '{name}'{where}"
            raise UntypableError("store: k ≤ Γ(x)", message)

    def store_context(self, name: str, context: Level) -> None:
        if context > self.policy[name]:
            message = f"the low register '{name}' is written in the region of a high branch"
            raise UntypableError("store: se(f, i) ≤ Γ(x)", message)

    def lift_stack(self, test: Level, stack: StackType) -> StackType:
        return (Level.H,) * len(stack) if test else stack

    def lift_environment(self, test: Level, environment: Environment, branch: Point) -> Environment:
        return environment | self.region(branch) if test else environment

    def leave(self, procedure: str, context: Level) -> None:
        if context and procedure == MAIN:
            message = "main returns in the region of a high branch"
            raise UntypableError("return: se(f, i) = L ∨ f ≠ main", message)

    @cached_property
    def _max_height(self) -> int:
        return max_height(self.code)

    def _push(self, stack: StackType, level: Level) -> StackType:
        if len(stack) >= _SPARE_HEIGHT and len(stack) >= self._max_height:
            message = f"the operand stack can grow beyond {self._max_height} values"
            raise UntypableError("the stack type is bounded", message)
        return (*stack, level)

    def _operands(self, stack: StackType, count: int) -> StackType:
        if len(stack) < count:
            message = f"too few operands: this takes {count}, and one path leaves {len(stack)}"
            raise UntypableError("the stack type has the operands", message)
        return stack[-count:]
