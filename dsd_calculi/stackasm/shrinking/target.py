"""Smaller target code. What is not well formed is weeded out later."""

from collections.abc import Iterator
from itertools import combinations

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.shrinking.names import Renaming
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.editing import removed, replaced
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Goto,
    If,
    Instruction,
    Load,
    Point,
    Push,
    Region,
    Return,
)

# The longest fragment that works only as a whole: a loop's step and test.
_LONGEST_RUN = 8


def smaller_code(code: Code) -> Iterator[Code]:
    yield from _without_a_procedure(code)
    points = [point for point, _ in code.instructions()]
    for length in range(_LONGEST_RUN, 0, -1):
        for start in range(len(points) - length + 1):
            run = points[start : start + length]
            if run[0][0] == run[-1][0] and run[-1][1] < len(code.bodies[run[0][0]]):
                yield removed(code, run)
    for point, instruction in code.instructions():
        if isinstance(instruction, Goto | Return):
            yield removed(code, [point])
        yield from (replaced(code, point, each) for each in _simpler(instruction))
        if isinstance(instruction, If) and point[1] > 1:
            always = replaced(code, point, Goto(instruction.target))
            yield removed(always, [(point[0], point[1] - 1)])


def without_two_instructions(code: Code) -> Iterator[Code]:
    """A push and its pop can be far apart."""
    for pair in combinations([point for point, _ in code.instructions()], 2):
        yield removed(code, pair)


def _without_a_procedure(code: Code) -> Iterator[Code]:
    live = {*graph.points_of(code, MAIN), *graph.called_from(code, graph.points_of(code, MAIN))}
    yield removed(code, [point for point, _ in code.instructions() if point not in live])
    for name in code.bodies:
        if name != MAIN:
            yield removed(code, _procedure_and_calls(code, name))
            promoted = Renaming({}, {name: MAIN}).uses(
                removed(code, _procedure_and_calls(code, MAIN))
            )
            assert isinstance(promoted, Code)
            yield promoted


def _procedure_and_calls(code: Code, name: str) -> list[Point]:
    return [point for point, each in code.instructions() if point[0] == name or each == Call(name)]


def _simpler(instruction: Instruction) -> Iterator[Instruction]:
    match instruction:
        case Push() | Load():
            yield from (Push(0), Push(1))
        case If(target, Region(points, junction)):
            yield If(target)
            yield from (If(target, Region(points - {each}, junction)) for each in sorted(points))
