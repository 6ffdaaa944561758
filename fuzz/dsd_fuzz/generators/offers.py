"""What users hand in: text in any style, of programs that are right or wrong in one spot."""

from collections.abc import Iterator
from typing import Any

from dsd_core.syntax.program import Class, Program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.crowds import crowded
from dsd_fuzz.generators.near_misses import near_miss
from dsd_fuzz.generators.programs import well_formed_program, well_typed_program
from dsd_fuzz.generators.spoiling import Spoiler
from dsd_fuzz.generators.sums import sums_program
from dsd_fuzz.generators.tuning import Effort, Offering, Size
from dsd_oracles.front_door import Offer, as_text


def _untyped(choices: Choices, toolchain: Toolchain, *, is_crowded: bool = False) -> Program[Any]:
    if choices.chance(Offering.OVERRIDES):
        choices.switches |= {"overrides"}
    generated = well_formed_program(choices, () if is_crowded else Size.OF_DECLARATIONS)
    program = crowded(generated) if is_crowded else generated.program
    while choices.chance(Offering.IDLE_CLASS):
        # A fault in a declaration that nothing uses causes no second fault which gives it away.
        name = generated.world.names.get("class", "", len(program.classes))
        parent = choices.pick(program.classes).name
        program = Program([*program.classes, Class(name, parent, (), ())])
    return toolchain.compile(program) if choices.chance(Offering.IS_BYTECODE) else program


def texts(choices: Choices, toolchain: Toolchain) -> Iterator[Offer]:
    program: Program[Any] | None
    match choices.pick(Offering.TEXTS):
        case "sums":
            program = sums_program(choices)[0]
        case "spoilt":
            program = Spoiler(choices, _untyped(choices, toolchain)).spoilt()
        case _:
            if choices.chance(Offering.IS_BYTECODE):
                generated = bytecode_program(choices, toolchain, typed=True)
            else:
                generated = well_typed_program(choices, toolchain)
            if generated is None:
                return
            is_missed = choices.chance(Offering.IS_A_NEAR_MISS)
            program = near_miss(generated) if is_missed else generated.program
    if program is not None:
        yield as_text(program, choices.below(Offering.STYLES))


def spoilt_trees(choices: Choices, toolchain: Toolchain) -> Iterator[Offer]:
    """Reading text costs ten times as much as reviewing a tree, so these go in after the parser."""
    is_crowded = choices.chance(Offering.CROWDED * choices.maturity)
    program = _untyped(choices, toolchain, is_crowded=is_crowded)
    yield Offer(program)
    spoiler = Spoiler(choices, program)
    for _ in range(
        Effort.MALFORMATIONS_IF_LARGE if choices.has_stretched else Effort.MALFORMATIONS
    ):
        if spoilt := spoiler.spoilt():
            yield Offer(spoilt)
