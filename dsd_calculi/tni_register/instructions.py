"""The instruction set. A field that is a `Register` names one; the others are constants."""

from dataclasses import dataclass, fields
from enum import Enum

from dsd_calculi.tni_register.labels import Label

Register = int

_CONSTANTS = ("constant", "operator", "distance")


class Operator(Enum):
    ADD = "add"
    MULTIPLY = "multiply"
    EQUAL = "equal"
    JOIN = "join"
    FLOWS_TO = "flows-to"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True, slots=True)
class _Operation:
    def registers(self) -> dict[str, Register]:
        """The registers that it names, by field."""
        names = [each.name for each in fields(self)]
        return {name: getattr(self, name) for name in names if name not in _CONSTANTS}

    def __str__(self) -> str:
        registers = self.registers()
        operands = [
            f"r{registers[each.name]}" if each.name in registers else str(getattr(self, each.name))
            for each in fields(self)
        ]
        return " ".join([type(self).__name__, *operands])


@dataclass(frozen=True, slots=True)
class Noop(_Operation):
    pass


@dataclass(frozen=True, slots=True)
class Halt(_Operation):
    pass


@dataclass(frozen=True, slots=True)
class Put(_Operation):
    constant: int
    into: Register


@dataclass(frozen=True, slots=True)
class Move(_Operation):
    source: Register
    into: Register


@dataclass(frozen=True, slots=True)
class Binary(_Operation):
    operator: Operator
    left: Register
    right: Register
    into: Register


@dataclass(frozen=True, slots=True)
class Jump(_Operation):
    target: Register


@dataclass(frozen=True, slots=True)
class Branch(_Operation):
    """Goes `distance` lines on, unless the condition is zero."""

    distance: int
    condition: Register


@dataclass(frozen=True, slots=True)
class Call(_Operation):
    """The return restores every register but `into`, and gives that one the label in `label`."""

    target: Register
    label: Register
    into: Register


@dataclass(frozen=True, slots=True)
class Return(_Operation):
    pass


@dataclass(frozen=True, slots=True)
class PutLabel(_Operation):
    constant: Label
    into: Register


@dataclass(frozen=True, slots=True)
class LabelOf(_Operation):
    source: Register
    into: Register


@dataclass(frozen=True, slots=True)
class PcLabel(_Operation):
    into: Register


@dataclass(frozen=True, slots=True)
class Alloc(_Operation):
    size: Register
    label: Register
    into: Register


@dataclass(frozen=True, slots=True)
class Load(_Operation):
    pointer: Register
    into: Register


@dataclass(frozen=True, slots=True)
class Store(_Operation):
    """Replaces a cell's value and its label."""

    pointer: Register
    source: Register


@dataclass(frozen=True, slots=True)
class Write(_Operation):
    """Replaces a cell's value, and keeps its label."""

    pointer: Register
    source: Register


@dataclass(frozen=True, slots=True)
class Upgrade(_Operation):
    """Replaces a cell's label, and keeps its value."""

    pointer: Register
    label: Register


@dataclass(frozen=True, slots=True)
class GetOffset(_Operation):
    pointer: Register
    into: Register


@dataclass(frozen=True, slots=True)
class SetOffset(_Operation):
    pointer: Register
    offset: Register
    into: Register


@dataclass(frozen=True, slots=True)
class BlockSize(_Operation):
    pointer: Register
    into: Register


@dataclass(frozen=True, slots=True)
class BlockLabel(_Operation):
    pointer: Register
    into: Register


Instruction = (
    Noop | Halt | Put | Move | Binary | Jump | Branch | Call | Return | PutLabel | LabelOf | PcLabel
    | Alloc | Load | Store | Write | Upgrade | GetOffset | SetOffset | BlockSize | BlockLabel
)  # fmt: skip
