"""What a case exercises, for the coverage tables of a report."""

from collections.abc import Iterator

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source import syntax as source
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Load,
    Push,
    Regions,
    Return,
    Store,
)
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.toolchain import Toolchain

_SOURCE_FORMS = {
    source.Assign: "assignment", source.Invoke: "call", source.Conditional: "if",
    source.While: "while", source.Operation: "operator",
}  # fmt: skip
_INSTRUCTIONS = {
    Push: "prim n", Compute: "prim op", Load: "load", Store: "store", If: "if", Goto: "goto",
    Call: "call", Return: "return",
}  # fmt: skip

ALL_FEATURES = {
    "source form": tuple(_SOURCE_FORMS.values()),
    "instruction": tuple(_INSTRUCTIONS.values()),
    "control flow": ("backward jump", "early return", "recursion"),
    "region": ("declared", "without a junction", "of a loop", "with a call", "with a branch"),
    "accepted code": (
        "high branch", "operands across a high branch", "operands across a call",
        "stacks of two heights at a point", "return under a high branch",
    ),
}  # fmt: skip


def features(toolchain: Toolchain, case: Case) -> Iterator[tuple[str, str]]:
    for each in parts(case.program):
        if type(each) in _SOURCE_FORMS:
            yield "source form", _SOURCE_FORMS[type(each)]
    code = toolchain.compile(case.program)
    if any(target_errors(code)):
        return
    regions = toolchain.regions(code)
    yield from (("instruction", _INSTRUCTIONS[type(each)]) for _, each in code.instructions())
    yield from (("control flow", name) for name in _control_flow(code))
    yield from (("region", name) for name in _kinds_of_region(code, regions))
    yield from (("accepted code", name) for name in _typings(toolchain, code, regions))


def _control_flow(code: Code) -> Iterator[str]:
    for point, instruction in code.instructions():
        match instruction:
            case If(target) | Goto(target) if target <= point[1]:
                yield "backward jump"
            case Return() if point[1] < len(code.bodies[point[0]]):
                yield "early return"
            case Call() if point in graph.called_from(code, [point]):
                yield "recursion"


def _kinds_of_region(code: Code, regions: Regions) -> Iterator[str]:
    if code.declares_regions:
        yield "declared"
    for branch, region in regions.items():
        if region.junction is None:
            yield "without a junction"
        if branch in region.points:
            yield "of a loop"
        if graph.callees(code, region.points):
            yield "with a call"
        if any(other != branch and other in region.points for other in regions):
            yield "with a branch"


def _typings(toolchain: Toolchain, code: Code, regions: Regions) -> Iterator[str]:
    analysis = toolchain.analysis(code, regions)
    if analysis.check():
        return
    for point, states in analysis.types().items():
        if len({len(each.stack) for each in states}) > 1:
            yield "stacks of two heights at a point"
        for stack, environment in states:
            match code.at(point):
                case If() if stack[-1] == Level.H:
                    yield "operands across a high branch" if stack[:-1] else "high branch"
                case Call() if stack:
                    yield "operands across a call"
                case Return() if code.numbering.holds(environment, point):
                    yield "return under a high branch"
