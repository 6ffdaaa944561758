"""What labels mean in a state, and when states are equivalent (thesis, sections 2.3 and 3.2).

These come from the definitions alone, and call no checker.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from dsd_base.lattice import Domain, Lattice
from dsd_core.labels.label import TOP_ATOM, Atom
from dsd_core.runtime.outcome import bad_access
from dsd_core.runtime.state import Reference, Slots, State, Value, show_value
from dsd_core.syntax import tree
from dsd_core.syntax.program import Constraint, Program
from dsd_oracles.operators import operate


def home_of(atom: Atom, state: State) -> Slots | None:
    """The store or object that holds an atom's value; None if its path dangles."""
    slots = state.store
    for name in atom[:-1]:
        value = slots.get(name)
        if type(value) is not Reference:
            return None
        slots = state.heap[value.address]
    return slots


def label_value(label: Iterable[Atom], state: State, lattice: Lattice) -> Domain:
    """An atom whose path dangles counts as the least domain."""
    result = bottom = lattice.bottom
    for atom in label:
        value: Value = state.store.get(atom[0])
        if len(atom) > 1:
            for name in atom[1:]:
                value = state.heap[value.address].get(name) if type(value) is Reference else None
        elif atom == TOP_ATOM:
            return lattice.top
        if type(value) is Domain:
            result = value if result is bottom else result.join(value)
    return result


def unsatisfied(
    constraints: Iterable[Constraint], state: State, lattice: Lattice
) -> Constraint | None:
    for each in constraints:
        right = label_value(each.right, state, lattice)
        if not label_value(each.left, state, lattice).flows_to(right):
            return each
    return None


def value_of(expression: tree.Expression, state: State, lattice: Lattice) -> Value:
    """Raises StuckError."""
    if type(expression) is tree.Variable:
        return state.store[expression.name]
    if type(expression) is tree.Constant:
        constant = expression.value
        if isinstance(constant, str):
            return {"TOP": lattice.top, "BOT": lattice.bottom}[constant]
        return constant
    if type(expression) is tree.Binary:
        left = value_of(expression.left, state, lattice)
        return operate(expression.operator, left, value_of(expression.right, state, lattice))
    owner = value_of(expression.owner, state, lattice)
    if type(owner) is not Reference or expression.name not in state.heap[owner.address]:
        raise bad_access(owner)
    return state.heap[owner.address][expression.name]


def callee_state(program: Program[Any], call: tree.Call, state: State, lattice: Lattice) -> State:
    """The inputs of a callee, on the caller's own heap. Raises StuckError."""
    this, *values = [value_of(each, state, lattice) for each in tree.operands_of(call)]
    names = [slot.name for slot in program.methods[call.method].signature.parameters]
    return State(dict(zip(names, values, strict=True), this=this), state.heap, state.classes)


def domain_of_type(security_type: str, own_domain: Value, lattice: Lattice) -> Domain:
    """⟨τ⟩, where `own_domain` is the xdelta of the same store or the fdelta of the same object."""
    if security_type == "TOP":
        return lattice.top
    return own_domain if security_type != "BOT" and type(own_domain) is Domain else lattice.bottom


def hidden_types(own_domain: Value, observer: Domain) -> tuple[str, ...]:
    """The types that an observer cannot see, in a store or an object with this domain."""
    if type(own_domain) is Domain and not own_domain.flows_to(observer):
        return ("TOP", "XDELTA", "FDELTA")
    return () if observer.is_top else ("TOP",)


def types_on_return(types: dict[str, str], passed: Value, observer: Domain) -> dict[str, str]:
    """A caller reads an XDELTA result as the domain that it passed, even if xdelta has risen."""
    if types["ret"] == "XDELTA" and "XDELTA" not in hidden_types(passed, observer):
        return types | {"ret": "BOT"}
    return types


class Difference(NamedTuple):
    """A visible variable (`objects` is None), or a field of two related objects."""

    objects: tuple[int, int] | None
    name: str
    left: Value | str
    right: Value | str

    @property
    def place(self) -> str:
        return self.name if self.objects is None else f"@{self.objects[0]}.{self.name}"

    def __str__(self) -> str:
        place = self.place
        left, right = (v if isinstance(v, str) else show_value(v) for v in (self.left, self.right))
        if isinstance(self.left, Reference) and isinstance(self.right, Reference):
            return (
                f"{place} is {left} on the left and {right} on the right, which do not correspond"
            )
        return f"{place} is {left} on the left and {right} on the right"


def first_difference(
    variable_types: Mapping[str, str],
    field_types: Mapping[str, str],
    observer: Domain,
    states: tuple[State, State],
    bijection: dict[int, int],
    *,
    extend: bool = True,
    related: dict[int, int] | None = None,
) -> Difference | None:
    """Where two states are not equivalent under β or, with `extend`, under any γ ⊇ β.

    Visible references force each pair of γ, so there is nothing to search. `related` receives γ.
    """
    left, right = states
    related = {} if related is None else related
    related.update(bijection)
    pending: list[tuple[int, int] | None] = [None, *bijection.items()]
    for objects in pending:
        if objects is None:
            ours, theirs, types, own = left.store, right.store, variable_types, "xdelta"
        else:
            a, b = objects
            if left.classes[a] != right.classes[b]:
                return Difference(objects, "class", left.classes[a], right.classes[b])
            ours, theirs, types, own = left.heap[a], right.heap[b], field_types, "fdelta"
        # The domain itself is visible, so if the two sides disagree on it that is a difference.
        hidden = hidden_types(ours[own], observer)
        for name, value in ours.items():
            if types[name] in hidden:
                continue
            other = theirs[name]
            if type(value) is not Reference or type(other) is not Reference:
                if value != other:
                    return Difference(objects, name, value, other)
            elif related.get(value.address) != other.address:
                if not extend or value.address in related or other.address in related.values():
                    return Difference(objects, name, value, other)
                related[value.address] = other.address
                pending.append((value.address, other.address))
    return None
