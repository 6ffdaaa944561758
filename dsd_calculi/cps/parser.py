"""Reads `.lam` and `.cps` text."""

from typing import Any

from lark import Token, Transformer, v_args

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.trees import relabel
from dsd_calculi.cps.wellformed import problems
from dsd_calculi.parsing import LEXICON, MalformedError, Parser, place_of
from dsd_engine.plugin import Domain, InputError, Lattice, SourceText, parse_lattice

_SHARED = r"""
start: [lattice] inputs ["result" type ";"] term
lattice: LATTICE chain ("," chain)* ";"
chain: NAME ("<" NAME)*
inputs: input*
input: (INPUT | CELL) NAME ":" type "=" initial ";"
initial: NUMBER -> positive | "-" NUMBER -> negative | NAME -> cell_name | "(" ")" -> nothing
label: ["@" NAME]
type: "int" label -> int_type
    | "ref" "(" type ")" label -> ref_type
    | own_type
?block: "{" term "}"
variable: NAME
number: NUMBER label
if_zero: IF0 term_or_value "then" block "else" block
LATTICE: "lattice"
INPUT: "input"
CELL: "cell"
LET: "let"
IF0: "if0"
REF: "ref"
"""

_SOURCE = r"""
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

_TARGET = r"""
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

_TWO_POINTS = parse_lattice("L<H")
_UNUSED = "_"


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    """Leaves each label as its token, or None, since the lattice is not at hand yet."""

    def start(self, *parts: Any) -> tuple[Any, ...]:
        return parts

    def lattice(self, keyword: Token, *chains: str) -> Lattice:
        try:
            return parse_lattice(", ".join(chains))
        except InputError as error:
            raise MalformedError(error.diagnostics[0].message, place_of(keyword)) from None

    def chain(self, *names: Token) -> str:
        return "<".join(names)

    def inputs(self, *inputs: s.Input) -> tuple[s.Input, ...]:
        return inputs

    def input(self, keyword: Token, name: Token, type_: s.Type, initial: s.Initial) -> s.Input:
        return s.Input(str(name), type_, initial, keyword == "cell", place=place_of(name))

    def positive(self, digits: Token) -> int:
        return int(digits)

    def negative(self, digits: Token) -> int:
        return -int(digits)

    def cell_name(self, name: Token) -> str:
        return str(name)

    def nothing(self) -> None:
        return None

    def label(self, name: Token | None) -> Token | None:
        return name

    def type(self, type_: s.Type) -> s.Type:
        return type_

    def int_type(self, label: Any) -> s.Type:
        return s.IntType(label)

    def unit_type(self, label: Any) -> s.Type:
        return s.UnitType(label)

    def ref_type(self, *parts: Any) -> s.Type:
        return s.RefType(*parts)

    def code_type(self, *parts: Any) -> s.Type:
        return s.CodeType(*parts)

    def variable(self, name: Token) -> s.Node:
        return s.Variable(str(name), place=place_of(name))

    def number(self, digits: Token, label: Any) -> s.Node:
        return s.Number(int(digits), label, place=place_of(digits))

    def binary(self, left: s.Node, operator: Token, right: s.Node) -> s.Node:
        return s.Binary(str(operator), left, right, place=place_of(operator))

    def deref(self, keyword: Token, reference: s.Node) -> s.Node:
        return s.Deref(reference, place=place_of(keyword))

    def let(self, keyword: Token, name: Token, bound: s.Node, body: s.Node) -> s.Node:
        return s.Let(str(name), bound, body, place=place_of(keyword))

    def if_zero(self, keyword: Token, *parts: s.Node) -> s.Node:
        return s.IfZero(*parts, place=place_of(keyword))

    def sequence(self, first: s.Node, rest: s.Node) -> s.Node:
        return s.Let(_UNUSED, first, rest, place=first.place)

    def assign(self, reference: s.Node, operator: Token, value: s.Node) -> s.Node:
        return s.Assign(reference, value, place=place_of(operator))

    def apply(self, function: s.Node, argument: s.Node) -> s.Node:
        return s.Apply(function, argument, place=function.place)

    def new_ref(self, keyword: Token, content: s.Type, value: s.Node) -> s.Node:
        return s.NewRef(content, value, place=place_of(keyword))

    def function(self, keyword: Token, pc: Any, name: Token, given: Token, *rest: Any) -> s.Node:
        return s.Function(pc, str(name), str(given), *rest, place=place_of(keyword))

    def unit(self, opening: Token, label: Any) -> s.Node:
        return s.Unit(label, place=place_of(opening))

    def continuation(self, keyword: Token, pc: Any, *parts: Any) -> s.Node:
        name, parameter, argument, linear, *rest = parts
        return s.Continuation(
            pc, str(name), str(parameter), argument, str(linear), *rest, place=place_of(keyword)
        )

    def linear_variable(self, name: Token) -> s.Node:
        return s.LinearVariable(str(name), place=place_of(name))

    def linear(self, keyword: Token, pc: Any, parameter: Token, *rest: Any) -> s.Node:
        return s.Linear(pc, str(parameter), *rest, place=place_of(keyword))

    def let_ref(self, keyword: Token, name: Token, _ref: Token, *rest: Any) -> s.Node:
        return s.LetRef(str(name), *rest, place=place_of(keyword))

    def set(self, keyword: Token, *parts: s.Node) -> s.Node:
        return s.Set(*parts, place=place_of(keyword))

    def let_linear(self, keyword: Token, name: Token, *rest: s.Node) -> s.Node:
        return s.LetLinear(str(name), *rest, place=place_of(keyword))

    def goto(self, keyword: Token, *parts: s.Node) -> s.Node:
        return s.Goto(*parts, place=place_of(keyword))

    def linear_goto(self, keyword: Token, *parts: s.Node) -> s.Node:
        return s.LinearGoto(*parts, place=place_of(keyword))


_PARSERS = {
    "source": Parser(_SHARED + _SOURCE + LEXICON, _Builder),
    "target": Parser(_SHARED + _TARGET + LEXICON, _Builder),
}


def parse(file: SourceText, language: s.Language) -> s.Program:
    """A well-formed program. Raises InputError."""
    declared, inputs, result, body = _PARSERS[language].parse(file)
    lattice: Lattice = declared or _TWO_POINTS

    def resolve(name: Token | None) -> Domain:
        if name is None:
            return lattice.bottom
        if name not in lattice.by_name:
            hint = "declare a lattice first, as in: lattice L<A<H, L<B<H;"
            raise MalformedError(f"the lattice has no label '{name}'", place_of(name), hint)
        return lattice.by_name[name]

    omitted: Any = None
    unresolved = s.Program(language, lattice, inputs, result or s.IntType(omitted), body)
    try:
        program = relabel(unresolved, lattice, resolve)
    except MalformedError as error:
        raise InputError(file, [error.diagnostic]) from None
    if found := problems(program):
        raise InputError(file, found)
    return program
