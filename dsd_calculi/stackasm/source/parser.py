"""Reads `.while` files."""

from typing import Any

from dsd_calculi.parsing import Parser, place_of
from dsd_calculi.stackasm import declarations
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Conditional,
    Constant,
    Invoke,
    Operation,
    Procedure,
    Program,
    Variable,
    While,
)
from dsd_calculi.stackasm.source.wellformed import source_errors
from dsd_engine.plugin import InputError, SourceText

_GRAMMAR = r"""
start: registers procedure+
procedure: "proc" NAME "(" parameters ")" block
parameters: (NAME ("," NAME)*)?
block: "{" command* "}"
?command: NAME ":=" expression ";"                  -> assign
        | NAME "(" arguments ")" ";"                -> invoke
        | IF expression block ["else" block]        -> conditional
        | WHILE expression block                    -> loop
arguments: (expression ("," expression)*)?
!?expression: sum | sum ("=" | "!=" | "<" | "<=") sum -> operation
!?sum: product | sum ("+" | "-") product            -> operation
!?product: atom | product "*" atom                  -> operation
?atom: NAME                                         -> variable
     | integer                                      -> constant
     | "(" expression ")"
IF: "if"
WHILE: "while"
"""


class _Builder(declarations.DeclarationBuilder):
    def start(self, parts: list[Any]) -> Program:
        return Program(parts[0], tuple(parts[1:]))

    def procedure(self, parts: list[Any]) -> Procedure:
        name, parameters, body = parts
        return Procedure(str(name), tuple(map(str, parameters)), body, place=place_of(name))

    def block(self, parts: list[Any]) -> tuple[Any, ...]:
        return tuple(parts)

    parameters = arguments = block

    def assign(self, parts: list[Any]) -> Assign:
        return Assign(str(parts[0]), parts[1], place=place_of(parts[0]))

    def invoke(self, parts: list[Any]) -> Invoke:
        return Invoke(str(parts[0]), parts[1], place=place_of(parts[0]))

    def conditional(self, parts: list[Any]) -> Conditional:
        return Conditional(parts[1], parts[2], parts[3] or (), place=place_of(parts[0]))

    def loop(self, parts: list[Any]) -> While:
        return While(parts[1], parts[2], place=place_of(parts[0]))

    def operation(self, parts: list[Any]) -> Operation:
        return Operation(str(parts[1]), parts[0], parts[2])

    def variable(self, parts: list[Any]) -> Variable:
        return Variable(str(parts[0]), place=place_of(parts[0]))

    def constant(self, parts: list[int]) -> Constant:
        return Constant(parts[0])


_PARSER = Parser(_GRAMMAR + declarations.GRAMMAR, _Builder)


def parse_source(text: SourceText) -> Program:
    """Raises InputError unless the text is a well-formed program."""
    program: Program = _PARSER.parse(text)
    if errors := list(source_errors(program)):
        raise InputError(text, errors)
    return program
