"""Code with declared regions. Theorem 12 is claimed for all regions that have RIP and SOAP."""

from collections.abc import Iterator
from itertools import islice

from dsd_calculi.generating.tuning import Effort
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.generators.target import CodeGrower
from dsd_calculi.stackasm.generators.tuning import Forging, Size
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.editing import replaced, rewritten
from dsd_calculi.stackasm.target.syntax import Code, If, Instruction, Point, Region
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Choices


def declared_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    grower = CodeGrower(choices)
    return grower.cases(_declared_code(grower, toolchain))


def forged_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    """Code, typed or not, that declares a computed region with a change in one spot."""
    grower = CodeGrower(choices)
    code = grower.grow(grower.sizes[Size.MOVES], lambda code: not toolchain.check(code))
    for _ in range(Forging.EXTENSIONS):
        if (code := grower.extended(code)).branches:
            break
    regions = toolchain.regions(code)
    for _ in range(Forging.FORGERIES if regions else 0):
        branch = choices.pick(list(regions))
        forged = _changed_in_one_spot(choices, code, branch, regions[branch])
        if not toolchain.region_checker(code, {**regions, branch: forged}).check():
            declaring = replaced(code, branch, If(code.branches[branch].target, forged))
            yield from islice(grower.cases(declaring), Effort.PAIRS_PER_NEAR_MISS)
    yield from islice(grower.cases(code), 1)


def _changed_in_one_spot(choices: Choices, code: Code, branch: Point, region: Region) -> Region:
    points, junction = frozenset(region.points), region.junction
    match choices.pick(Forging.CHANGES):
        case "drop a point" if points:
            return Region(points - {choices.pick(sorted(points))}, junction)
        case "add a point":
            return Region(points | {choices.pick([p for p, _ in code.instructions()])}, junction)
        case "drop the junction":
            return Region(points, None)
    return Region(points, 1 + choices.below(len(code.bodies[branch[0]])))


def _declared_code(grower: CodeGrower, toolchain: Toolchain) -> Code:
    """If possible, code that is accepted only thanks to the regions that it declares."""
    choices = grower.choices
    best = base = grower.grow(choices.pick(Forging.MOVES), lambda code: not toolchain.check(code))
    for _ in range(Forging.EXTENSIONS):
        code = grower.extended(base)
        if not code.branches:
            continue
        rejected = bool(toolchain.check(code))
        for _ in range(Forging.DECLARATIONS if rejected else 1):
            if not toolchain.check(proposal := _with_declarations(choices, code)):
                if rejected:
                    return proposal
                best = proposal
    return best


def _with_declarations(choices: Choices, code: Code) -> Code:
    surely = choices.pick(list(code.branches))

    def declare(point: Point, instruction: Instruction) -> list[Instruction]:
        if isinstance(instruction, If) and (
            point == surely or choices.chance(Forging.ANOTHER_BRANCH)
        ):
            return [If(instruction.target, _any_region(choices, code, point))]
        return [instruction]

    return rewritten(code, declare)


def _any_region(choices: Choices, code: Code, branch: Point) -> Region:
    """What lies between the branch and some junction, give or take a little."""
    name, body = branch[0], code.bodies[branch[0]]
    arms = graph.successors(body, branch[1])
    junction = choices.pick((None, *arms, arms[1], 1 + choices.below(len(body))))
    followed = (choices.pick(arms),) if choices.chance(Forging.FOLLOWS_ONE_ARM) else arms
    points = [(name, address) for address in graph.reachable(body, followed, junction)]
    if choices.chance(Forging.HAS_CALLEES):
        points += graph.called_from(code, points)
    if points and choices.chance(Forging.LACKS_A_POINT):
        points.remove(choices.pick(points))
    if choices.chance(Forging.HAS_A_STRAY_POINT):
        points.append(choices.pick([point for point, _ in code.instructions()]))
    return Region(frozenset(points), junction)
