"""Two states of one method that an observer cannot tell apart, and their runs."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dsd_base.lattice import Domain, Lattice
from dsd_core.runtime import state as runtime
from dsd_core.runtime.state import Slots, Value, show_value
from dsd_harness.compiling import Level, listing, reachable_level
from dsd_harness.externals import ExternalsOption, bind_externals
from dsd_harness.programs import Program, print_lines, tree_of
from dsd_harness.running import interpreter_for, require_fuel
from dsd_oracles.definitions import first_difference
from dsd_oracles.user_case import with_stand_ins

# Many pairs never finish, and Hypothesis fails an example that takes a fifth of a second.
_FUEL = 1000


@dataclass(frozen=True, slots=True)
class State:
    """A method's `variables` by name, and a heap.

    The object at address i has the fields `objects[i]`, and the class `classes[i]`. A value is an
    int, None for null, a Domain, or a reference, which has an `address`.
    """

    variables: Mapping[str, Value]
    objects: tuple[Mapping[str, Value], ...]
    classes: tuple[str, ...]

    def __str__(self) -> str:
        heap = enumerate(zip(self.classes, self.objects, strict=True))
        objects = [f"@{address} = {name}({_shown(fields)})" for address, (name, fields) in heap]
        return "\n".join([_shown(self.variables), *objects])


@dataclass(frozen=True, slots=True)
class PairResult:
    """How the two runs of a case ended.

    `verdict` is "alike" or "leak" by what the observer sees at the end, and "inconclusive" if a run
    was stuck or out of fuel. `reason` says what differs, or why a run did not finish. `left` and
    `right` are the final states, or None for such a run.
    """

    verdict: Literal["alike", "leak", "inconclusive"]
    reason: str
    left: State | None
    right: State | None

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}" if self.reason else self.verdict


@dataclass(frozen=True, slots=True, repr=False)
class Case:
    """Two states, `left` and `right`, at the start of the method named `method` in `program`.

    Both satisfy its precondition in `lattice`, and look alike to the domain `observer`. `related`
    maps each address on the left that the observer knows to the same object's on the right.
    """

    program: Program
    method: str
    lattice: Lattice
    observer: Domain
    left: State
    right: State
    related: Mapping[int, int]

    def run(
        self, *, level: Level | None = None, fuel: int = _FUEL, externals: ExternalsOption = None
    ) -> PairResult:
        """Run the method from both states, typed or not. The options are those of `run`.

        An external method that is not supplied returns a sum of what its signature lets it tell.
        """
        tree, level = tree_of(self.program), reachable_level(self.program, level)
        require_fuel(fuel)
        supplied = with_stand_ins(tree, bind_externals(tree, externals))
        interpreter = interpreter_for(self.program, level, supplied)
        left, right = (
            interpreter.run(self.method, _runnable(each), self.lattice, fuel)
            for each in (self.left, self.right)
        )
        ends = [None if each.state is None else state_of(each.state) for each in (left, right)]
        if left.state is None or right.state is None:
            return PairResult("inconclusive", str(right if left.state else left), *ends)
        types, states = tree.methods[self.method].variable_types(), (left.state, right.state)
        found = first_difference(types, tree.field_types, self.observer, states, dict(self.related))
        return PairResult("leak" if found else "alike", str(found or ""), *ends)

    def __repr__(self) -> str:
        related = ", ".join(f"@{left} and @{right}" for left, right in self.related.items())
        blocks = {
            "program": listing(self.program).rstrip(),
            "left": str(self.left),
            "right": str(self.right),
        }
        lines = [f"{title}:\n{textwrap.indent(text, '  ')}" for title, text in blocks.items()]
        body = textwrap.indent("\n".join([*lines, f"related: {related or 'none'}"]), "  ")
        return (
            f"<case of {self.method!r}, lattice {self.lattice}, observer {self.observer}\n{body}>"
        )

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        """Hypothesis would otherwise print the fields one by one."""
        print_lines(printer, repr(self))


def state_of(state: runtime.State) -> State:
    return State(dict(state.store), tuple(map(dict, state.heap)), tuple(state.classes))


def _runnable(state: State) -> runtime.State:
    heap: list[Slots] = list(map(dict, state.objects))
    return runtime.State(dict(state.variables), heap, list(state.classes))


def _shown(slots: Mapping[str, Value]) -> str:
    return ", ".join(f"{name}={show_value(value)}" for name, value in slots.items())
