"""Registers, and pairs of states for them."""

from collections.abc import Iterator

from dsd_calculi.generating.arithmetic import initial_values
from dsd_calculi.parsing import is_within_limit
from dsd_calculi.stackasm.case import FUEL, Case
from dsd_calculi.stackasm.declarations import Level, Register
from dsd_calculi.stackasm.files import text_of
from dsd_calculi.stackasm.generators.tuning import Pairing, Size
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.syntax import Code
from dsd_engine.plugin import Choices, Sizes


def any_registers(sizes: Sizes) -> tuple[Register, ...]:
    # Parameters are registers.
    least = sizes.large.get(Size.PARAMETERS, 0)
    low, high = (max(least, sizes[each]) for each in (Size.LOW_REGISTERS, Size.HIGH_REGISTERS))
    return (
        *(Register(f"l{n + 1}", Level.L) for n in range(low)),
        *(Register(f"h{n + 1}", Level.H) for n in range(high)),
    )


def cases_of(choices: Choices, program: Program | Code, turns: int = 0) -> Iterator[Case]:
    fuel = FUEL
    if choices.has_stretched:
        if not is_within_limit(text_of(program)):
            return
        fuel += Pairing.FUEL_PER_STEP * (turns + len(program.procedures))
        fuel += len(parts(program)) // Pairing.PARTS_PER_FUEL
    values = initial_values(choices, program, Pairing.VALUES, turns)
    for _ in range(Pairing.PAIRS):
        left = {each.name: choices.pick(values) for each in program.registers}
        right = dict(left)
        for each in program.registers:
            if each.level == Level.H:
                right[each.name] = choices.pick([v for v in values if v != left[each.name]])
        yield Case(program, left, right, fuel)
