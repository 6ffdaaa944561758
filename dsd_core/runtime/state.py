"""Values and states (thesis, Figure 2.1)."""

from typing import final

from dsd_base.lattice import Domain


@final
class Reference:
    """An `address` in a heap. Get one from `REFERENCES`, so that equal means identical."""

    __slots__ = ("address",)

    def __init__(self, address: int) -> None:
        self.address = address

    def __repr__(self) -> str:
        return f"@{self.address}"


class _References(dict[int, Reference]):
    def __missing__(self, address: int) -> Reference:
        return self.setdefault(address, Reference(address))


REFERENCES = _References()

Value = int | Domain | Reference | None
Slots = dict[str, Value]
"""A store, or the fields of one object."""


class State:
    """A store and a heap. The object at address i has fields `heap[i]` and class `classes[i]`."""

    __slots__ = ("classes", "heap", "store")

    def __init__(self, store: Slots, heap: list[Slots], classes: list[str]) -> None:
        self.store = store
        self.heap = heap
        self.classes = classes

    def copy(self) -> "State":
        return State(self.store.copy(), list(map(dict.copy, self.heap)), self.classes.copy())

    def allocate(self, class_name: str, fields: Slots) -> Reference:
        self.heap.append(fields)
        self.classes.append(class_name)
        return REFERENCES[len(self.heap) - 1]

    def same_as(self, other: "State") -> bool:
        return (
            self.store == other.store and self.heap == other.heap and self.classes == other.classes
        )

    def __repr__(self) -> str:
        return f"State({self.store}, {self.heap}, {self.classes})"


def show_value(value: Value) -> str:
    return "null" if value is None else repr(value)
