"""Names for one program, and the kind of value that each holds.

DSD has no data types, but a run gets far only if each name holds the right kind of value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from dsd_engine.choices import Choices
from dsd_fuzz.generators.tuning import Pairing

Kind = Literal["number", "reference", "domain"]
KINDS: tuple[Kind, ...] = ("number", "reference", "domain")

Space = Literal["variable", "field", "method", "class"]

_PLAIN: dict[tuple[Space, str], tuple[str, ...]] = {
    ("variable", "reference"): ("p", "q", "r"), ("variable", "number"): ("n", "m", "k"),
    ("variable", "domain"): ("d",), ("variable", "spare"): ("s",), ("variable", "own"): ("i", "j"),
    ("variable", "early"): ("a",), ("variable", "late"): ("z",),
    ("field", "reference"): ("next", "link"), ("field", "number"): ("v", "w"),
    ("field", "domain"): ("dom",), ("method", ""): ("first", "second"), ("class", ""): ("Cell",),
}  # fmt: skip
_STEMS = ("a", "t", "this", "ret", "xdelta", "fdelta", "main", "load", "top", "Top", "é", "_")
_ENDINGS = "1_aA"
_TAKEN = {"variable": ("this", "ret", "xdelta"), "field": ("fdelta",)}


@dataclass(frozen=True, slots=True)
class Kinds:
    """What to put into the states of one method. Repeats make a number or a class likelier."""

    variables: Mapping[str, Kind]
    fields: Mapping[str, Kind]
    classes: Sequence[str]
    numbers: Sequence[int] = Pairing.NUMBERS
    crowd: Sequence[str] = ()
    """References to one object, since a join of many domains is nearly always the top."""


class Names:
    """The same request gives the same name, so that methods reuse their variables' names."""

    def __init__(self, choices: Choices, *, are_confusing: bool, extra_length: int) -> None:
        self._stem = choices.pick(_STEMS) if are_confusing else None
        self._prefix = "x" * extra_length
        self._given: dict[tuple[Space, str, int], str] = {}
        self._counts = {"variable": 0, "field": 0, "method": 0, "class": 0}
        self.variable_kinds: dict[str, Kind] = {"xdelta": "domain", "this": "reference"}
        self.field_kinds: dict[str, Kind] = {"fdelta": "domain"}

    def get(self, space: Space, role: str, number: int) -> str:
        name = self._given.get((space, role, number))
        if name is None:
            if self._stem is None:
                plain = _PLAIN[space, role]
                name = plain[number] if number < len(plain) else f"{plain[0]}{number + 1}"
            else:
                name = self._confusing(space, self._stem)
            name = self._given[space, role, number] = self._prefix + name
        return name

    def _confusing(self, space: Space, name: str) -> str:
        number = self._counts[space] + (name in _TAKEN.get(space, ()))
        self._counts[space] += 1
        while number:
            number, digit = divmod(number - 1, len(_ENDINGS))
            name += _ENDINGS[digit]
        return name

    def variable(self, kind: Kind, number: int, role: str | None = None) -> str:
        self.variable_kinds[name := self.get("variable", role or kind, number)] = kind
        return name

    def field(self, kind: Kind, number: int) -> str:
        self.field_kinds[name := self.get("field", kind, number)] = kind
        return name
