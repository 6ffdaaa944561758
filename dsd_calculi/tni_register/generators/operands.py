"""Random instructions that fit a state: their operands are of the kinds that they need."""

from collections.abc import Mapping, Sequence
from typing import Any

from dsd_calculi.tni_register.generators import signatures
from dsd_calculi.tni_register.generators.signatures import SIGNATURES, Sort
from dsd_calculi.tni_register.generators.states import KINDS, Drawing
from dsd_calculi.tni_register.generators.tuning import Instructions
from dsd_calculi.tni_register.instructions import Instruction, Operator, Put, PutLabel
from dsd_calculi.tni_register.state import Atoms

Operands = Mapping[Sort, Sequence[Any]]
"""The options for each sort of field."""

_CONSTANTS: Operands = {
    **{operator: (operator,) for operator in Operator},
    signatures.DISTANCE: Instructions.DISTANCES,
}


def operands_in(draw: Drawing, registers: Atoms) -> Operands:
    holding: dict[Sort, list[int]] = {kind: [] for kind in KINDS}
    for register, atom in enumerate(registers):
        holding[type(atom.value)].append(register)
    return {
        **_CONSTANTS,
        **holding,
        signatures.ANY: range(len(registers)),
        signatures.INTO: range(len(registers)),
        signatures.NUMBER: range(draw.lines or draw.numbers),
        signatures.LABEL: draw.labels,
    }


def any_instruction(
    draw: Drawing, operands: Operands, kinds: Sequence[type[Instruction]] = Instructions.KINDS
) -> Instruction:
    """Where no register holds a kind that it needs, a constant is put in one instead."""
    kind = draw.pick(kinds)
    options = [operands[sort] for sort in draw.pick(SIGNATURES[kind])]
    if not all(options):
        into = draw.pick(operands[signatures.INTO])
        return PutLabel(draw.pick(draw.labels), into) if operands[int] else Put(draw.number(), into)
    instruction: Instruction = kind(*[draw.pick(each) for each in options])
    return instruction
