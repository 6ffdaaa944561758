"""Assembly that no compiler wrote, with pairs of states that an observer cannot tell apart."""

from collections.abc import Iterator

from dsd_calculi.talc.case import Case, TargetCase, locations
from dsd_calculi.talc.generators.assembler import Assembler
from dsd_calculi.talc.generators.control import Control
from dsd_calculi.talc.generators.straight_line import StraightLine
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Choices, any_lattice

_INTEGERS: list[t.Value] = [t.Integer(value) for value in (0, 0, 0, 1, 2, 3)]
_PAIRS = 4


def assembly_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    lattice = any_lattice(choices)
    observer = choices.pick(lattice.domains[:-1] or lattice.domains)
    assembler = Assembler(lattice, toolchain)
    program = Control(StraightLine(choices, assembler, observer)).program()
    labels: list[t.Value] = [t.Label(name) for name in program.heap_types()]
    options = [
        (each, _INTEGERS)
        if isinstance(each.type, t.Labelled) and each.type.shape == t.INT
        else (each, [label for label in labels if assembler.checker.has_type(label, each.type)])
        for each in locations(TargetCase(program, observer.name, {}, {}))
    ]
    if not all(words for _, words in options):
        return
    for _ in range(_PAIRS):
        left: dict[str, tuple[t.Value, ...]] = dict.fromkeys(program.state_types(), ())
        right = dict(left)
        for location, words in options:
            word = other = choices.pick(words)
            if not location.visible:
                other = choices.pick([each for each in words if each != word] or words)
            left[location.name] += (word,)
            right[location.name] += (other,)
        yield TargetCase(program, observer.name, left, right)
