"""For single steps: one pair of states of any size, tried with one instruction after another."""

from collections.abc import Iterator

from dsd_calculi.tni_register.generators.operands import any_instruction, operands_in
from dsd_calculi.tni_register.generators.states import Drawing
from dsd_calculi.tni_register.generators.tuning import OF_A_STATE, Labelling, Steps
from dsd_calculi.tni_register.generators.varying import any_pair
from dsd_calculi.tni_register.instructions import Instruction
from dsd_calculi.tni_register.rules import RuleTable
from dsd_calculi.tni_register.state import State
from dsd_engine.plugin import Choices, Pair, Sizes


def single_steps(choices: Choices, _: RuleTable) -> Iterator[Pair[State]]:
    draw = Drawing(choices, Sizes(choices, OF_A_STATE))
    is_secret = choices.chance(Labelling.SECRET_PC)
    left, right = any_pair(draw, choices.pick(draw.secret if is_secret else draw.public))
    operands = operands_in(draw, left.registers)
    observer, left_rest, right_rest = left.observer, left[3:], right[3:]
    for _number in range(Steps.INSTRUCTIONS):
        program: tuple[Instruction, ...] = (any_instruction(draw, operands),)
        if is_secret and choices.chance(Steps.APART):
            program += (any_instruction(draw, operands),)
        yield Pair(
            State(observer, program, 0, *left_rest),
            State(observer, program, len(program) - 1, *right_rest),
        )
