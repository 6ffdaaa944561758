"""What DSD's oracles judge: a program, a lattice, an observer and two states."""

from dataclasses import dataclass
from typing import Any

from dsd_base.lattice import Domain, Lattice
from dsd_core.certificates.mapping import Certificate
from dsd_core.runtime.outcome import Externals
from dsd_core.runtime.state import State
from dsd_core.syntax.program import Program
from dsd_core.syntax.wellformed import problems_of
from dsd_oracles.definitions import first_difference, unsatisfied

# Generated loops turn a few times. A run that needs more is far more likely never to end.
FUEL = 32


@dataclass(slots=True, eq=False)
class Case:
    """Both states are at the entry of `method`. Treat a case as immutable.

    `bijection` is β, from addresses on the left to addresses on the right. Without `externals`,
    external methods get stand-ins.
    """

    program: Program[Any]
    method: str
    lattice: Lattice
    observer: Domain
    left: State
    right: State
    bijection: dict[int, int]
    fuel: int = FUEL
    externals: Externals | None = None
    certificate: Certificate | None = None

    @property
    def is_stateless(self) -> bool:
        """Made only to bring its program to properties that need no run."""
        return self.fuel == 0


def why_invalid(case: Case) -> str | None:
    """Which hypothesis of the theorems a case fails to meet, if any."""
    if problems := problems_of(case.program):
        return f"the program is not well formed: {problems[0].message}"
    method = case.program.methods.get(case.method)
    if method is None or method.body is None:
        return f"the program has no method '{case.method}' with a body"
    types = method.variable_types()
    for side, state in (("left", case.left), ("right", case.right)):
        if problem := _why_malformed(case.program, types, state):
            return f"the {side} state {problem}"
        if any(state.store[name] is not None for name in ("ret", *[v.name for v in method.locals])):
            return f"in the {side} state, ret or a local variable is not null"
        if unsatisfied(method.signature.precondition, state, case.lattice):
            return f"the {side} state does not satisfy the precondition"
    pairs = case.bijection
    if len(set(pairs.values())) < len(pairs) or not all(
        0 <= a < len(case.left.heap) and 0 <= b < len(case.right.heap) for a, b in pairs.items()
    ):
        return "the bijection is none"
    fields, states = case.program.field_types, (case.left, case.right)
    if found := first_difference(types, fields, case.observer, states, pairs, extend=False):
        return f"the states are not equivalent: {found}"
    return None


def _why_malformed(program: Program[Any], types: dict[str, str], state: State) -> str | None:
    if state.store.keys() != types.keys():
        return "has other variables than the method"
    if not isinstance(state.store["xdelta"], Domain):
        return "has no domain in xdelta"
    class_names = {each.name for each in program.classes}
    for name, fields in zip(state.classes, state.heap, strict=True):
        if name not in class_names or fields.keys() != set(program.layouts[name]):
            return f"has an object that does not fit class '{name}'"
        if not isinstance(fields["fdelta"], Domain):
            return "has an object with no domain in fdelta"
    for slots in (state.store, *state.heap):
        if any(getattr(value, "address", -1) >= len(state.heap) for value in slots.values()):
            return "has a reference to no object"
    return None
