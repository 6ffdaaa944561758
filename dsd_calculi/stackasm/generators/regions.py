"""Code with declared regions. Theorem 12 is claimed for all regions that have RIP and SOAP."""

from collections.abc import Iterator

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.generators.states import cases_of
from dsd_calculi.stackasm.generators.target import CodeGrower
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.editing import rewritten
from dsd_calculi.stackasm.target.syntax import Code, If, Instruction, Point, Region
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Choices

_EXTENSIONS = 5
_DECLARATIONS = 3


def declared_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return cases_of(choices, _declared_code(choices, toolchain))


def _declared_code(choices: Choices, toolchain: Toolchain) -> Code:
    """If possible, code that is accepted only thanks to the regions that it declares."""
    grower = CodeGrower(choices)
    best = base = grower.grow(choices.pick((2, 3, 5)), lambda code: not toolchain.check(code))
    for _ in range(_EXTENSIONS):
        code = grower.extended(base)
        if not code.branches:
            continue
        rejected = bool(toolchain.check(code))
        for _ in range(_DECLARATIONS if rejected else 1):
            if not toolchain.check(proposal := _with_declarations(choices, code)):
                if rejected:
                    return proposal
                best = proposal
    return best


def _with_declarations(choices: Choices, code: Code) -> Code:
    surely = choices.pick(list(code.branches))

    def declare(point: Point, instruction: Instruction) -> list[Instruction]:
        if isinstance(instruction, If) and (point == surely or choices.chance(0.25)):
            return [If(instruction.target, _any_region(choices, code, point))]
        return [instruction]

    return rewritten(code, declare)


def _any_region(choices: Choices, code: Code, branch: Point) -> Region:
    """What lies between the branch and some junction, give or take a little."""
    name, body = branch[0], code.bodies[branch[0]]
    arms = graph.successors(body, branch[1])
    junction = choices.pick((None, *arms, arms[1], 1 + choices.below(len(body))))
    followed = (choices.pick(arms),) if choices.chance(0.15) else arms
    points = [(name, address) for address in graph.reachable(body, followed, junction)]
    if choices.chance(0.8):
        points += graph.called_from(code, points)
    if points and choices.chance(0.5):
        points.remove(choices.pick(points))
    if choices.chance(0.2):
        points.append(choices.pick([point for point, _ in code.instructions()]))
    return Region(frozenset(points), junction)
