"""Assembly that no compiler wrote, with pairs of states that an observer cannot tell apart."""

from collections.abc import Iterator

from dsd_calculi.generating.arithmetic import initial_values
from dsd_calculi.parsing import is_within_limit
from dsd_calculi.talc.case import Case, TargetCase, locations
from dsd_calculi.talc.generators.assembler import Assembler
from dsd_calculi.talc.generators.control import Control
from dsd_calculi.talc.generators.straight_line import StraightLine
from dsd_calculi.talc.generators.tuning import Pairing, Size
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.printer import show_target
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Choices, any_lattice


def assembly_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    lattice = any_lattice(choices)
    observer = choices.pick(lattice.domains[:-1] or lattice.domains)
    lines = StraightLine(choices, Assembler(lattice, toolchain), observer)
    program = Control(lines).program()
    return target_cases(choices, toolchain, program, observer.name, lines.sizes[Size.TURNS])


def target_cases(
    choices: Choices, toolchain: Toolchain, program: t.Program, observer: str, turns: int = 0
) -> Iterator[Case]:
    checker = toolchain.checker_for(program)
    values = initial_values(choices, program, Pairing.INTEGERS, turns)
    integers: list[t.Value] = [t.Integer(value) for value in values]
    labels: list[t.Value] = [t.Label(name) for name in program.heap_types()]
    options = [
        (each, integers)
        if isinstance(each.type, t.Labelled) and each.type.shape == t.INT
        else (each, [label for label in labels if checker.has_type(label, each.type)])
        for each in locations(TargetCase(program, observer, {}, {}))
    ]
    if not all(words for _, words in options):
        return
    for number in range(Pairing.ASSEMBLY_PAIRS):
        left: dict[str, tuple[t.Value, ...]] = dict.fromkeys(program.state_types(), ())
        right = dict(left)
        for location, words in options:
            word = other = choices.pick(words)
            if not location.visible:
                other = choices.pick([each for each in words if each != word] or words)
            left[location.name] += (word,)
            right[location.name] += (other,)
        if choices.has_stretched and not number and not is_within_limit(show_target(program, left)):
            return
        yield TargetCase(program, observer, left, right)
