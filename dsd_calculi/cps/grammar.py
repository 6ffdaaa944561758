"""What the two parsers share: declarations, types, common forms and the lookup of labels."""

from collections.abc import Callable, Iterable
from typing import Any

from lark import Token, Transformer, v_args

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.trees import relabel
from dsd_calculi.parsing import MalformedError, Parser, place_of
from dsd_engine.plugin import Diagnostic, Domain, InputError, Lattice, SourceText, parse_lattice

SHARED_GRAMMAR = r"""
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

_TWO_POINTS = parse_lattice("L<H")


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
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


def read_program(
    file: SourceText,
    language: s.Language,
    parser: Parser,
    problems: Callable[[s.Program], Iterable[Diagnostic]],
) -> s.Program:
    """A well-formed program. Raises InputError."""
    declared, inputs, result, body = parser.parse(file)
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
    if found := list(problems(program)):
        raise InputError(file, found)
    return program
