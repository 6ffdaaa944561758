"""What a Python function sees of a run when it stands for an external method."""

import reprlib
from collections.abc import Iterator
from typing import Any, NoReturn, final

from dsd_base.lattice import Domain, Lattice
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.outcome import StuckError
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax.program import Method, Program


@final
class ExternalCall:
    """The first argument of every external function: the run that is calling it."""

    __slots__ = ("_lattice", "_method", "_program", "_state")

    def __init__(
        self, program: Program[Any], method: Method[Any], state: State, lattice: Lattice
    ) -> None:
        self._program, self._method, self._state, self._lattice = program, method, state, lattice

    @property
    def lattice(self) -> Lattice:
        """The policy in force."""
        return self._lattice

    def domain(self, name: str) -> Domain:
        if name not in self._lattice.by_name:
            raise LookupError(
                f"the lattice {self._lattice} has no domain {name!r}; choose one with --lattice"
            )
        return self._lattice.by_name[name]

    def new(self, class_name: str, fdelta: Domain, /, **fields: object) -> "HeapObject":
        """Allocate an object. Fields that are not given start as null."""
        if all(each.name != class_name for each in self._program.classes):
            raise LookupError(f"the program has no class {class_name!r}")
        if not isinstance(fdelta, Domain):
            raise TypeError(f"fdelta must be a domain, not {reprlib.repr(fdelta)}")
        slots = dict.fromkeys(self._program.layouts[class_name]) | {"fdelta": to_dsd(self, fdelta)}
        made = HeapObject(self, self._state.allocate(class_name, slots))
        for name, value in fields.items():
            made[name] = value
        return made

    def refuse(self, reason: str) -> NoReturn:
        """End the run as stuck, as a division by zero would."""
        raise StuckError(f"'{self._method.name}' refused: {reason}", self._method.place)


@final
class HeapObject:
    """A DSD object: `file["size"]` reads a field, and `file["size"] = 0` writes it."""

    __slots__ = ("_call", "_fields", "_reference")

    def __init__(self, call: ExternalCall, reference: Reference) -> None:
        self._call, self._reference = call, reference
        self._fields = call._state.heap[reference.address]

    @property
    def class_name(self) -> str:
        """The class that it was made from."""
        return self._call._state.classes[self._reference.address]

    def __getitem__(self, field: str) -> Any:
        return to_python(self._call, self._fields[self._known(field)])

    def __setitem__(self, field: str, value: object) -> None:
        if field == "fdelta":
            # The extended rules keep what is known of a domain across an external call.
            raise TypeError("an object's fdelta cannot change in an external method")
        self._fields[self._known(field)] = to_dsd(self._call, value)

    def _known(self, field: str) -> str:
        if field not in self._fields:
            raise LookupError(f"class '{self.class_name}' has no field {field!r}")
        return field

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HeapObject) and self._fields is other._fields

    def __hash__(self) -> int:
        return id(self._fields)

    def __repr__(self) -> str:
        return f"<{self.class_name} object>"


def to_python(call: ExternalCall, value: Value) -> object:
    return HeapObject(call, value) if type(value) is Reference else value


def to_dsd(call: ExternalCall, value: object) -> Value:
    """Raises TypeError."""
    match value:
        case None:
            return None
        case int():
            return wrap(int(value))
        case Domain() if call._lattice.by_name.get(value.name) is value:
            return value
        case HeapObject() if value._call._state is call._state:
            return value._reference
    raise TypeError(
        f"{reprlib.repr(value)} is not an integer, None, or a domain or object of this run"
    )
