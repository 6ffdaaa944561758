"""Reads `.lam` text."""

from typing import Any

from lark import Token, v_args

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.grammar import SHARED_GRAMMAR, Builder, read_program
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.wellformed import problems
from dsd_calculi.parsing import LEXICON, Parser, place_of
from dsd_engine.plugin import SourceText

_GRAMMAR = r"""
own_type: "fun" "[" NAME "]" "(" type "->" type ")" label -> code_type
?term_or_value: assignment
?term: LET NAME "=" assignment "in" term -> let
    | assignment ";" term -> sequence
    | assignment
?assignment: comparison | comparison ASSIGN assignment -> assign
?comparison: sum | sum comparer sum -> binary
?sum: product | sum adder product -> binary
?product: unary | product multiplier unary -> binary
?unary: call | BANG unary -> deref
?call: atom | call "(" term ")" -> apply
?atom: variable | number | if_zero | "(" term ")"
    | REF "[" type "]" "(" term ")" -> new_ref
    | FUN "[" NAME "]" NAME "(" NAME ":" type ")" ":" type block label -> function
!?comparer: "<" | "=="
!?adder: "+" | "-"
!?multiplier: "*"
FUN: "fun"
ASSIGN: ":="
BANG: "!"
"""

_UNUSED = "_"


@v_args(inline=True)
class _Builder(Builder):
    def sequence(self, first: s.Node, rest: s.Node) -> s.Node:
        return s.Let(_UNUSED, first, rest, place=first.place)

    def assign(self, reference: s.Node, operator: Token, value: s.Node) -> s.Node:
        return src.Assign(reference, value, place=place_of(operator))

    def apply(self, function: s.Node, argument: s.Node) -> s.Node:
        return src.Apply(function, argument, place=function.place)

    def new_ref(self, keyword: Token, content: s.Type, value: s.Node) -> s.Node:
        return src.NewRef(content, value, place=place_of(keyword))

    def function(self, keyword: Token, pc: Any, name: Token, given: Token, *rest: Any) -> s.Node:
        return src.Function(pc, str(name), str(given), *rest, place=place_of(keyword))


_PARSER = Parser(SHARED_GRAMMAR + _GRAMMAR + LEXICON, _Builder)


def parse(file: SourceText) -> s.Program:
    """A well-formed program. Raises InputError."""
    return read_program(file, "source", _PARSER, problems)
