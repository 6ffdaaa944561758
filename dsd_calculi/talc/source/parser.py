"""Reads `.imp` files."""

from typing import Any

from lark import Token, Transformer, v_args

from dsd_calculi.parsing import LEXICON, Parser, place_of
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.wellformed import malformations
from dsd_engine.plugin import InputError, SourceText

_GRAMMAR = r"""
start: variables procedures commands
variables: variable*
variable: "var" declaration ["=" integer] ";"
declaration: NAME ":" level
!level: "low" | "high"
procedures: procedure*
procedure: "proc" NAME "<" level ">" "(" parameters ")" body
parameters: (declaration ("," declaration)*)?
?body: "{" commands "}"
commands: command*
command: name ":=" expression ";" -> assign
    | IF expression "then" body ["else" body] -> conditional
    | WHILE expression "do" body -> loop
    | NAME "(" arguments ")" ";" -> call
arguments: (name ("," name)*)?
?expression: atom | expression "+" atom -> sum
?atom: name | integer -> constant | "(" expression ")"
name: NAME
!integer: "-"? NUMBER
IF: "if"
WHILE: "while"
"""


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def _items(self, *items: Any) -> tuple[Any, ...]:
        return items

    variables = variable = procedures = parameters = commands = arguments = _items

    def start(self, variables: Any, procedures: Any, main: s.Body) -> tuple[s.Program, s.Store]:
        program = s.Program(tuple(each for each, _ in variables), procedures, main)
        return program, {each.name: value or 0 for each, value in variables}

    def declaration(self, name: Token, level: s.Level) -> s.Declaration:
        return s.Declaration(str(name), level, place=place_of(name))

    def level(self, word: Token) -> str:
        return str(word)

    def procedure(self, name: Token, pc: s.Level, parameters: Any, body: s.Body) -> s.Procedure:
        return s.Procedure(str(name), pc, parameters, body, place=place_of(name))

    def assign(self, target: s.Variable, value: s.Expression) -> s.Assign:
        return s.Assign(target, value, place=target.place)

    def conditional(self, word: Token, guard: Any, then: s.Body, otherwise: s.Body | None) -> s.If:
        return s.If(guard, then, otherwise or (), place=place_of(word))

    def loop(self, word: Token, guard: s.Expression, body: s.Body) -> s.While:
        return s.While(guard, body, place=place_of(word))

    def call(self, name: Token, arguments: tuple[s.Variable, ...]) -> s.Call:
        return s.Call(str(name), arguments, place=place_of(name))

    def sum(self, left: s.Expression, right: s.Expression) -> s.Sum:
        return s.Sum(left, right)

    def constant(self, value: int) -> s.Constant:
        return s.Constant(value)

    def name(self, name: Token) -> s.Variable:
        return s.Variable(str(name), place=place_of(name))

    def integer(self, *tokens: Token) -> int:
        return int("".join(tokens))


_PARSER = Parser(_GRAMMAR + LEXICON, _Builder)


def parse_source(text: SourceText) -> tuple[s.Program, s.Store]:
    """A well-formed program and its initial values. Raises InputError."""
    program, store = _PARSER.parse(text)
    if errors := list(malformations(program)):
        raise InputError(text, errors)
    return program, store
