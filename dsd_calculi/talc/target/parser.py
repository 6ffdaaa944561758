"""Reads `.tal` files."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from lark import Token, Transformer, v_args

from dsd_calculi.parsing import LEXICON, MalformedError, Parser, place_of
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.wellformed import Entry, initial_state, malformations
from dsd_engine.plugin import InputError, Lattice, SourceText

_GRAMMAR = r"""
start: lattice all_data first_block blocks [state]
lattice: LATTICE chain ("," chain)* ";"
chain: NAME ("<" NAME)*
all_data: data*
data: "data" label ":" tuple_type level ";"
first_block: START register_types ":" body
blocks: block*
block: "code" label interface [level] ":" body
state: "state" "{" entry* "}"
entry: (NAME | SP) "=" value ("," value)* ";"

body: (instruction ";")* ending ";"
instruction: ADD register "," register "," value
    | LD register "," register "(" count ")"
    | (MOV | BNZ) register "," value
    | ST register "(" count ")" "," register
    | (SALLOC | SFREE) count
    | SLD register "," "sp" "(" count ")"
    | SST "sp" "(" count ")" "," register
    | RAISE context
ending: (LOWER | JMP) value | HALT "[" type "]"

value: NAME -> named
    | integer [level] -> literal
    | "ns" -> nonsense
    | post_variable -> postdominator
    | value "[" argument ("," argument)* "]" -> applied
?argument: value | stack
type: shape level -> labelled | "ns" -> nonsense
?shape: "int" -> int_type | tuple_type | "code" interface
tuple_type: "<" (type ("," type)*)? ">"
interface: [binders] ["(" context ")"] register_types
binders: "[" (binder ("," binder)*)? "]"
?binder: post_variable | stack_variable
context: NAME "until" value
register_types: "{" register_type* "sp" ":" stack "}"
register_type: NAME ":" type ","
stack: (type "::")* tail
?tail: "nil" -> nil | stack_variable
post_variable: "?" NAME
stack_variable: "$" NAME
level: "@" NAME
label: NAME
register: NAME
count: NUMBER
!integer: "-"? NUMBER
"""
_KINDS = {kind.mnemonic: kind for kind in t.INSTRUCTIONS}
_KEYWORDS = "".join(f'{word.upper()}: "{word}"\n' for word in (*_KINDS, "lattice", "start", "sp"))


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def _items(self, *items: Any) -> tuple[Any, ...]:
        return items

    chain = all_data = blocks = state = body = binders = register_type = _items

    def start(
        self, lattice: Lattice, data: Any, first: t.Block, blocks: Any, entries: Any
    ) -> tuple[t.Program, tuple[Entry, ...]]:
        first, *rest = [replace(b, level=b.level or lattice.bottom.name) for b in (first, *blocks)]
        return t.Program(lattice, data, first, tuple(rest)), entries or ()

    def lattice(self, word: Token, *chains: tuple[Token, ...]) -> Lattice:
        names = list(dict.fromkeys(str(name) for chain in chains for name in chain))
        try:
            return Lattice(names, [(str(a), str(b)) for c in chains for a, b in pairwise(c)])
        except ValueError as error:
            raise MalformedError(str(error), place_of(word)) from None

    def data(self, name: Token, shape: t.TupleType, level: str) -> t.Data:
        return t.Data(str(name), shape, level, place=place_of(name))

    def first_block(self, word: Token, types: Any, body: Any) -> t.Block:
        return t.Block(t.START, t.CodeType((), None, *types), "", body, place=place_of(word))

    def block(self, name: Token, shape: t.CodeType, level: str | None, body: Any) -> t.Block:
        return t.Block(str(name), shape, level or "", body, place=place_of(name))

    def entry(self, name: Token, *words: t.Value) -> Entry:
        return Entry(str(name), words, place_of(name))

    def instruction(self, mnemonic: Token, *operands: Any) -> t.Instruction:
        return _KINDS[mnemonic](*operands, place=place_of(mnemonic))

    ending = instruction

    def named(self, name: Token) -> t.Value:
        return t.Register(str(name)) if t.REGISTER_NAME.fullmatch(name) else t.Label(str(name))

    def literal(self, value: int, level: str | None) -> t.Value:
        return t.Integer(value, level)

    def nonsense(self) -> t.Nonsense:
        return t.NONSENSE

    def postdominator(self, name: str) -> t.Value:
        return t.PostdominatorVariable(name)

    def applied(self, code: t.Value, *arguments: t.Argument) -> t.Value:
        return t.applied(code, arguments)

    def labelled(self, shape: Any, level: str) -> t.Type:
        return t.Labelled(shape, level)

    def int_type(self) -> t.IntType:
        return t.INT

    def tuple_type(self, *fields: t.Type) -> t.TupleType:
        return t.TupleType(fields)

    def interface(self, binders: Any, context: t.Context | None, types: Any) -> t.CodeType:
        return t.CodeType(binders or (), context, *types)

    def context(self, level: Token, postdominator: t.Value) -> t.Context:
        return t.Context(str(level), postdominator)

    def register_types(self, *parts: Any) -> tuple[Any, t.StackType]:
        types: dict[str, t.Type] = {}
        for name, held in parts[:-1]:
            if self.register(name).name in types:
                raise MalformedError(f"{name} is given two types", place_of(name))
            types[str(name)] = held
        return tuple(sorted(types.items())), parts[-1]

    def stack(self, *parts: Any) -> t.StackType:
        return t.StackType(parts[:-1], parts[-1] or None)

    def nil(self) -> str:
        return ""

    def post_variable(self, name: Token) -> str:
        return f"?{name}"

    def stack_variable(self, name: Token) -> str:
        return f"${name}"

    def level(self, name: Token) -> str:
        return str(name)

    def label(self, name: Token) -> Token:
        if t.REGISTER_NAME.fullmatch(name):
            raise MalformedError(f"{name} is a register, and cannot be a label", place_of(name))
        return name

    def register(self, name: Token) -> t.Register:
        if not t.REGISTER_NAME.fullmatch(name):
            hint = "registers are r0, r1, r2 and so on"
            raise MalformedError(f"'{name}' is not a register", place_of(name), hint)
        return t.Register(str(name))

    def count(self, number: Token) -> int:
        return int(number)

    def integer(self, *tokens: Token) -> int:
        return int("".join(tokens))


_PARSER = Parser(_GRAMMAR + _KEYWORDS + LEXICON, _Builder)


def parse_target(text: SourceText) -> tuple[t.Program, t.State]:
    """A well-formed program and its initial values. Raises InputError."""
    program, entries = _PARSER.parse(text)
    state, errors = initial_state(program, entries)
    if errors := list(malformations(program)) or errors:
        raise InputError(text, errors)
    return program, state
