"""Reads `.stack` files."""

from dataclasses import replace
from typing import Any

from dsd_calculi.parsing import MalformedError, Parser, place_of
from dsd_calculi.stackasm import declarations
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Instruction,
    Load,
    Point,
    Push,
    Region,
    Return,
    Routine,
    Store,
)
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_engine.plugin import InputError, SourceText

_GRAMMAR = r"""
start: registers procedure+
procedure: "proc" NAME "{" line+ "}"
line: [NUMBER ":"] instruction ";"
!instruction: "prim" integer                                       -> push
            | "prim" ("+" | "-" | "*" | "=" | "!=" | "<" | "<=")   -> compute
            | "load" NAME                                          -> load
            | "store" NAME                                         -> store
            | "if" NUMBER [region]                                 -> branch
            | "goto" NUMBER                                        -> goto
            | "call" NAME                                          -> call
            | "return"                                             -> leave
region: "region" "{" points "}" ["junction" NUMBER]
points: (point ("," point)*)?
point: [NAME "."] NUMBER
"""

_THIS_PROCEDURE = ""


class _Builder(declarations.DeclarationBuilder):
    def start(self, parts: list[Any]) -> Code:
        return Code(parts[0], tuple(parts[1:]))

    def procedure(self, parts: list[Any]) -> Routine:
        name, body = str(parts[0]), []
        for address, (written, instruction) in enumerate(parts[1:], 1):
            if written is not None and int(written) != address:
                message = f"this is instruction {address} of '{name}', not {written}"
                raise MalformedError(message, place_of(written), "addresses may be left out")
            body.append(_in_procedure(name, instruction))
        return Routine(name, tuple(body), place=place_of(parts[0]))

    def line(self, parts: list[Any]) -> list[Any]:
        return parts

    def push(self, parts: list[Any]) -> Push:
        return Push(parts[1], place=place_of(parts[0]))

    def compute(self, parts: list[Any]) -> Compute:
        return Compute(str(parts[1]), place=place_of(parts[0]))

    def load(self, parts: list[Any]) -> Load:
        return Load(str(parts[1]), place=place_of(parts[0]))

    def store(self, parts: list[Any]) -> Store:
        return Store(str(parts[1]), place=place_of(parts[0]))

    def branch(self, parts: list[Any]) -> If:
        return If(int(parts[1]), parts[2], place=place_of(parts[0]))

    def goto(self, parts: list[Any]) -> Goto:
        return Goto(int(parts[1]), place=place_of(parts[0]))

    def call(self, parts: list[Any]) -> Call:
        return Call(str(parts[1]), place=place_of(parts[0]))

    def leave(self, parts: list[Any]) -> Return:
        return Return(place=place_of(parts[0]))

    def region(self, parts: list[Any]) -> Region:
        return Region(parts[0], None if parts[1] is None else int(parts[1]))

    def points(self, parts: list[Point]) -> frozenset[Point]:
        return frozenset(parts)

    def point(self, parts: list[Any]) -> Point:
        return str(parts[0] or _THIS_PROCEDURE), int(parts[1])


def _in_procedure(name: str, instruction: Instruction) -> Instruction:
    if not isinstance(instruction, If) or instruction.declared is None:
        return instruction
    points = frozenset((owner or name, address) for owner, address in instruction.declared.points)
    return replace(instruction, declared=replace(instruction.declared, points=points))


_PARSER = Parser(_GRAMMAR + declarations.GRAMMAR, _Builder)


def parse_target(text: SourceText) -> Code:
    """Raises InputError unless the text is well-formed code."""
    code: Code = _PARSER.parse(text)
    if errors := list(target_errors(code)):
        raise InputError(text, errors)
    return code
