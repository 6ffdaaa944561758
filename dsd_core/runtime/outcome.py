"""How a run ends, and what an interpreter offers to those who run it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from dsd_base.diagnostics import NOWHERE, Place
from dsd_base.lattice import Lattice
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax.tree import Statement

Status = Literal["finished", "stuck", "out of fuel"]

NULL_ACCESS = "access through null"
NOT_A_REFERENCE = "access through a value that is no reference"
MISSING_FIELD = "the object has no such field"
WRONG_OPERAND = "wrong kind of operand"
DIVISION_BY_ZERO = "division by zero"
NOT_A_DOMAIN = "the first argument is no domain"
STACK_UNDERFLOW = "stack underflow"
NO_IMPLEMENTATION = "an external method has no implementation"
TOO_DEEP = "calls nest too deeply"


class HaltError(Exception):
    """Unwinds an interpreter. Callers never see it: it becomes an Outcome."""

    status: Status

    def __init__(self, reason: str = "", place: Place = NOWHERE) -> None:
        self.reason = reason
        self.place = place


class StuckError(HaltError):
    status = "stuck"


class OutOfFuelError(HaltError):
    status = "out of fuel"


def bad_access(owner: Value, place: Place = NOWHERE) -> StuckError:
    """Why a field of `owner` could not be reached, or a method called on it."""
    if isinstance(owner, Reference):
        return StuckError(MISSING_FIELD, place)
    return StuckError(NULL_ACCESS if owner is None else NOT_A_REFERENCE, place)


@dataclass(slots=True)
class Outcome:
    """The end of a run. Only a finished run has a final state."""

    status: Status
    state: State | None = None
    reason: str = ""
    place: Place = NOWHERE

    def ends_like(self, other: "Outcome") -> bool:
        if self.state is None or other.state is None:
            return self.status == other.status
        return self.state.same_as(other.state)

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}" if self.reason else self.status


External = Callable[[State, Lattice, Reference, Sequence[Value]], Value]
"""Takes the running state, the lattice, the receiver and the arguments; returns `ret`."""
Externals = Mapping[str, External]


class Watcher:
    """Looks on while a program runs. The states it is shown are live: copy what you keep."""

    def before(self, statement: Statement, state: State) -> None:
        """A source statement or an IR assignment is about to run."""

    def after(self, statement: Statement, state: State) -> None:
        """An assignment has run; for a call, the callee has returned."""

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        """A bytecode or IR instruction is about to run. The IR's stack is always empty."""


class Interpreter(Protocol):
    """A program loaded for any number of runs, one at a time."""

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        """Run a method's body on a copy of `state`."""
