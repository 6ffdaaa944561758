"""DSD has no data types, but a run gets far only if each name holds the right kind of value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Kind = Literal["number", "reference", "domain"]

SMALL_NUMBERS = (0, 1, 0, 1, 2, 0, 1, 2, 3, -1)


@dataclass(frozen=True, slots=True)
class Kinds:
    """What to put into the states of one method. Repeats make a number or a class likelier."""

    variables: Mapping[str, Kind]
    fields: Mapping[str, Kind]
    classes: Sequence[str]
    numbers: Sequence[int] = SMALL_NUMBERS
