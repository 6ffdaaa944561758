"""Inserts and removes instructions, keeping jumps and declared regions on their instructions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from dsd_calculi.stackasm.target.syntax import Code, Goto, If, Instruction, Point, Region, Routine


def rewritten(code: Code, rewrite: Callable[[Point, Instruction], Sequence[Instruction]]) -> Code:
    """Each instruction replaced by any number. Addresses in the result are left as they come."""
    procedures = []
    for procedure in code.procedures:
        body: list[Instruction] = []
        for address, instruction in enumerate(procedure.body, 1):
            body += rewrite((procedure.name, address), instruction)
        procedures.append(Routine(procedure.name, tuple(body)))
    return Code(code.registers, tuple(procedures))


def replaced(code: Code, at: Point, new: Instruction) -> Code:
    return rewritten(code, lambda point, old: [new if point == at else old])


def inserted(code: Code, at: Point, new: Sequence[Instruction], *, catches_jumps: bool) -> Code:
    """`new` goes before `at`, and jumps to `at` land on it if it `catches_jumps`."""
    first_moved = at[1] + catches_jumps

    def move(point: Point) -> int:
        return point[1] + len(new) * (point[0] == at[0] and point[1] >= first_moved)

    def rewrite(point: Point, old: Instruction) -> list[Instruction]:
        return [*(new if point == at else ()), _relocated(point[0], old, move, ())]

    return rewritten(code, rewrite)


def removed(code: Code, gone: Sequence[Point]) -> Code:
    """A jump to a removed instruction lands on the next that remains."""

    def move(point: Point) -> int:
        return point[1] - sum(name == point[0] and address < point[1] for name, address in gone)

    def rewrite(point: Point, old: Instruction) -> list[Instruction]:
        return [] if point in gone else [_relocated(point[0], old, move, gone)]

    result = rewritten(code, rewrite)
    return replace(result, procedures=tuple(each for each in result.procedures if each.body))


def _relocated(
    owner: str, instruction: Instruction, move: Callable[[Point], int], gone: Sequence[Point]
) -> Instruction:
    match instruction:
        case Goto(target):
            return Goto(move((owner, target)))
        case If(target, Region(points, junction)):
            kept = frozenset((point[0], move(point)) for point in points if point not in gone)
            return If(move((owner, target)), Region(kept, junction and move((owner, junction))))
        case If(target):
            return If(move((owner, target)))
    return instruction
