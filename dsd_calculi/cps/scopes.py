"""Maps of names that are extended and never changed. A copy for each binder would be quadratic."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

Meaning = TypeVar("Meaning")

# Up to here, a copy is the fastest.
_SMALL = 64


class _Layers(Mapping[str, Meaning]):
    """Innermost first. Layers of like size are merged, so there are logarithmically many."""

    __slots__ = ("layers",)

    def __init__(self, *layers: Mapping[str, Meaning]) -> None:
        self.layers = layers

    def __getitem__(self, name: str) -> Meaning:
        for layer in self.layers:
            if name in layer:
                return layer[name]
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter({name: None for layer in reversed(self.layers) for name in layer})

    def __len__(self) -> int:
        return sum(1 for _ in self)


def extended(names: Mapping[str, Meaning], new: Mapping[str, Meaning]) -> Mapping[str, Meaning]:
    """`{**names, **new}`"""
    if type(names) is not _Layers:
        return {**names, **new} if len(names) < _SMALL else _Layers(new, names)
    top, *outer = names.layers
    if len(top) < _SMALL:
        return _Layers({**top, **new}, *outer)
    while outer and len(outer[0]) < 2 * len(top):
        top = {**outer.pop(0), **top}
    return _Layers(new, top, *outer)
