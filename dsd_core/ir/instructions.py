"""IR instructions (thesis, section 5.1.1): one for each bytecode instruction, at its address."""

from dataclasses import dataclass
from typing import final

from dsd_base.diagnostics import Place
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Assignment, Expression


@final
@dataclass(frozen=True, slots=True)
class Block:
    assignments: tuple[Assignment, ...]
    place: Place


@final
@dataclass(frozen=True, slots=True)
class Branch:
    """`if condition target`"""

    condition: Expression
    target: int
    place: Place


@final
@dataclass(frozen=True, slots=True)
class Jump:
    target: int
    place: Place


@final
@dataclass(frozen=True, slots=True)
class OpenRegion:
    """`cpush target`: the branches that follow will meet again at `target`."""

    target: int
    place: Place


@final
@dataclass(frozen=True, slots=True)
class CloseRegion:
    """`cjmp target`"""

    target: int
    place: Place


IrInstruction = Block | Branch | Jump | OpenRegion | CloseRegion
AbstractStack = tuple[Expression, ...]
"""Expressions for the values on the operand stack, top last."""


@dataclass(frozen=True, slots=True)
class IrCode:
    """An IR body. Unreachable addresses hold None.

    `stacks` is AS_in of the thesis. A very tall one is kept only where something is assigned.
    """

    instructions: tuple[IrInstruction | None, ...]
    stacks: tuple[AbstractStack | None, ...]
    temporaries: tuple[str, ...]


IrProgram = Program[IrCode]
