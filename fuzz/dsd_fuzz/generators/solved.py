"""Programs for the solver, each followed by the states that it has found, if any."""

from collections.abc import Iterator

from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.programs import well_formed_program, well_typed_program
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.sums import sums_program
from dsd_fuzz.generators.tuning import Solving
from dsd_oracles.case import Case
from dsd_oracles.symbolic.judges import solve_for_disagreement, solve_for_leak


def solved_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if choices.chance(Solving.IS_BYTECODE):
        generated = bytecode_program(choices, toolchain, typed=True)
    else:
        generated = well_typed_program(choices, toolchain)
    if generated is not None:
        yield (case := stateless_case(generated.program, generated.entry))
        yield from filter(None, [solve_for_leak(toolchain, case).model])


def solved_source_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if choices.chance(Solving.IS_ARITHMETIC):
        program = sums_program(choices)[0]
        case = stateless_case(program, next(iter(program.methods)))
    else:
        generated = well_formed_program(choices)
        case = stateless_case(generated.program, generated.entry)
    yield case
    yield from filter(None, [solve_for_disagreement(toolchain, case).model])
