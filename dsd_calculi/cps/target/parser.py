"""Reads `.cps` text."""

from typing import Any

from lark import Token, v_args

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.grammar import SHARED_GRAMMAR, Builder, read_program
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.wellformed import problems
from dsd_calculi.parsing import LEXICON, Parser, place_of
from dsd_engine.plugin import SourceText

_GRAMMAR = r"""
own_type: "unit" label -> unit_type
    | "cont" "[" NAME "]" "(" type "," answer ")" label -> code_type
?answer: "lin" "(" type ")"
?term_or_value: value
?term: LET NAME "=" primitive "in" term -> let
    | LET NAME "=" REF "[" type "]" label value "in" term -> let_ref
    | SET value ":=" value "in" term -> set
    | LETLIN NAME "=" linear "in" term -> let_linear
    | GOTO value value linear -> goto
    | LGOTO linear value -> linear_goto
    | if_zero
?primitive: value | value operator value -> binary | DEREF "(" value ")" -> deref
?value: variable | number
    | OPEN ")" label -> unit
    | CONT "[" NAME "]" NAME "(" NAME ":" type "," NAME ":" answer ")" block label -> continuation
linear: NAME -> linear_variable | LIN "[" NAME "]" "(" NAME ":" type ")" block
!?operator: "+" | "-" | "*" | "<" | "=="
SET: "set"
LETLIN: "letlin"
GOTO: "goto"
LGOTO: "lgoto"
DEREF: "deref"
CONT: "cont"
LIN: "lin"
OPEN: "("
"""


@v_args(inline=True)
class _Builder(Builder):
    def unit_type(self, label: Any) -> s.Type:
        return s.UnitType(label)

    def unit(self, opening: Token, label: Any) -> s.Node:
        return tgt.Unit(label, place=place_of(opening))

    def continuation(self, keyword: Token, pc: Any, *parts: Any) -> s.Node:
        name, parameter, argument, linear, *rest = parts
        return tgt.Continuation(
            pc, str(name), str(parameter), argument, str(linear), *rest, place=place_of(keyword)
        )

    def linear_variable(self, name: Token) -> s.Node:
        return tgt.LinearVariable(str(name), place=place_of(name))

    def linear(self, keyword: Token, pc: Any, parameter: Token, *rest: Any) -> s.Node:
        return tgt.Linear(pc, str(parameter), *rest, place=place_of(keyword))

    def let_ref(self, keyword: Token, name: Token, _ref: Token, *rest: Any) -> s.Node:
        return tgt.LetRef(str(name), *rest, place=place_of(keyword))

    def set(self, keyword: Token, *parts: s.Node) -> s.Node:
        return tgt.Set(*parts, place=place_of(keyword))

    def let_linear(self, keyword: Token, name: Token, *rest: s.Node) -> s.Node:
        return tgt.LetLinear(str(name), *rest, place=place_of(keyword))

    def goto(self, keyword: Token, *parts: s.Node) -> s.Node:
        return tgt.Goto(*parts, place=place_of(keyword))

    def linear_goto(self, keyword: Token, *parts: s.Node) -> s.Node:
        return tgt.LinearGoto(*parts, place=place_of(keyword))


_PARSER = Parser(SHARED_GRAMMAR + _GRAMMAR + LEXICON, _Builder)


def parse(file: SourceText) -> s.Program:
    """A well-formed program. Raises InputError."""
    return read_program(file, "target", _PARSER, problems)
