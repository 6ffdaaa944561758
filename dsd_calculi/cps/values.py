"""What the source interpreter and the target machine share: values, cells and arithmetic."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from dsd_calculi.cps import syntax as s
from dsd_engine.plugin import Domain

# Pending returns live on the heap; this keeps endless recursion to a few hundred megabytes.
MAX_PENDING = 200_000

_OPERATIONS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "<": operator.lt, "==": operator.eq,
}  # fmt: skip


class Value(NamedTuple):
    """A number, the unit value (None), a cell or a closure, with its label."""

    base: "int | Cell | Closure | None"
    label: Domain

    def stamped(self, label: Domain) -> "Value":
        return Value(self.base, self.label.join(label))


@dataclass(slots=True, eq=False)
class Cell:
    """A typed location. Those that the program allocates are named #1, #2 and so on."""

    name: str
    type: s.Type
    content: Value


@dataclass(slots=True, eq=False)
class Closure:
    """Code, with the substitution that is still to be applied to it."""

    code: Any
    environment: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Literal["finished", "stuck", "out of fuel"]
    memory: list[Cell]
    result: Value | None = None
    reason: str = ""


class StuckError(Exception):
    """No rule applies."""

    def __init__(self, reason: str, node: s.Node) -> None:
        line, column = node.place
        super().__init__(f"{reason} (line {line}, column {column})" if line else reason)


class OutOfFuelError(Exception):
    """Too many calls, or too many pending returns."""


class Store:
    """The memory of one run, and its fuel. A unit of fuel pays for one call or one `goto`."""

    def __init__(self, program: s.Program, initial: Mapping[str, s.Initial], fuel: int) -> None:
        self.bottom = program.lattice.bottom
        self.fuel = fuel
        self.inputs: dict[str, Value] = {}
        self.memory: list[Cell] = []
        for each in program.inputs:
            given = initial[each.name]
            base = self.inputs[given].base if isinstance(given, str) else given
            value = Value(base, each.type.label)
            if each.is_cell:
                self.memory.append(Cell(each.name, each.type, value))
                value = Value(self.memory[-1], self.bottom)
            self.inputs[each.name] = value
        self._declared = len(self.memory)

    def allocate(self, type_: s.Type, content: Value) -> Cell:
        self.memory.append(Cell(f"#{len(self.memory) - self._declared + 1}", type_, content))
        return self.memory[-1]

    def pay_for_call(self, pending: int) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            raise OutOfFuelError("the run made more calls than its fuel pays for")
        if pending > MAX_PENDING:
            raise OutOfFuelError(f"more than {MAX_PENDING:,} returns are pending")

    def failure(self, error: StuckError | OutOfFuelError) -> Outcome:
        if isinstance(error, StuckError):
            return Outcome("stuck", self.memory, reason=str(error))
        return Outcome("out of fuel", self.memory, reason=str(error))


def number_in(value: Value, node: s.Node) -> int:
    if not isinstance(value.base, int):
        raise StuckError(f"{base_text(value)} is not a number", node)
    return value.base


def cell_in(value: Value, node: s.Node) -> Cell:
    if not isinstance(value.base, Cell):
        raise StuckError(f"{base_text(value)} is not a reference", node)
    return value.base


def closure_in(value: Value, node: s.Node) -> Closure:
    if not isinstance(value.base, Closure):
        raise StuckError(f"{base_text(value)} cannot be called", node)
    return value.base


def calculate(node: s.Binary, left: Value, right: Value) -> int:
    """In 64 bits, wrapping round. A comparison gives 1 or 0."""
    exact: int = _OPERATIONS[node.operator](number_in(left, node), number_in(right, node))
    return (exact + 2**63) % 2**64 - 2**63


def base_text(value: Value) -> str:
    match value.base:
        case Cell(name):
            return f"&{name}"
        case Closure(code):
            return f"<code {code.name}>"
    return "()" if value.base is None else str(value.base)


def value_text(value: Value) -> str:
    return f"{base_text(value)}@{value.label}"
