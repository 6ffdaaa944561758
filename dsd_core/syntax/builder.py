"""Builds the tree while Lark parses: one method a grammar rule."""

from typing import Any, cast

from lark import Token, Transformer, v_args

from dsd_core.diagnostics import Diagnostic, Place
from dsd_core.labels.label import BOT, TOP, Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, Instruction, Opcode
from dsd_core.syntax.program import Class, Constraint, Method, Signature, Slot
from dsd_core.syntax.tree import Binary, Constant, ConstantValue, Expression, Statement, Statements

_ASCII = {"⊑": "~>", "⊔": "\\/", "⊤": "TOP", "⊥": "BOT"}
_MAX_DIGITS = 19
_PlacedLabel = tuple[Label, Place]


class BuildError(Exception):
    """Text that fits the grammar and still means nothing."""

    def __init__(self, message: str, place: Place, *hints: str) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(message, place, hints=hints)


def place_of(token: Token) -> Place:
    return Place(token.line or 0, token.column or 0)


def _text(token: Token) -> str:
    return _ASCII.get(token.value) or str(token.value)


def _number(token: Token) -> int:
    digits = token.lstrip("0") or "0"
    if len(digits) > _MAX_DIGITS:
        raise BuildError("this number does not fit in 64 bits", place_of(token))
    return int(digits)


def _constant(token: Token) -> ConstantValue:
    if token.type == "NUMBER":
        return _number(token)
    return None if token == "null" else cast(ConstantValue, _text(token))


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    def start(self, *classes: Class[Any]) -> tuple[Class[Any], ...]:
        return classes

    def class_(self, name: Token, parent: Token | None, *members: Any) -> Class[Any]:
        fields = tuple(member for member in members if isinstance(member, Slot))
        methods = tuple(member for member in members if isinstance(member, Method))
        return Class(name.value, parent and parent.value, fields, methods, place_of(name))

    def method(self, *parts: Any) -> Method[Any]:
        pre, (pc, pc_place), this_type, name, parameters, return_type, (slots, body), post = parts
        signature = Signature(parameters, this_type, return_type, pc, pre, post, pc_place)
        return Method(name.value, signature, slots, body, place_of(name))

    def external(self) -> tuple[tuple[()], None]:
        return (), None

    def sequence(self, *items: Any) -> tuple[Any, ...]:
        return items

    parameters = locals = flows = body = statements = arguments = else_if = sequence

    def slot(self, name: Token, security_type: str) -> Slot:
        return Slot(name.value, security_type, place_of(name))

    field = slot

    def field_type(self, token: Token) -> str:
        return _text(token)

    type = field_type

    def domain(self, token: Token) -> Token:
        return token

    def pc(self, _open: Token, label: _PlacedLabel, _close: Token) -> _PlacedLabel:
        return label

    def flow(self, left: _PlacedLabel, right: _PlacedLabel) -> Constraint:
        return Constraint(left[0], right[0], left[1])

    def label(self, *parts: _PlacedLabel) -> _PlacedLabel:
        return BOT.union(*[label for label, _ in parts]), parts[0][1]

    def label_constant(self, token: Token) -> _PlacedLabel:
        return TOP if _text(token) == "TOP" else BOT, place_of(token)

    def label_path(self, *names: Token) -> _PlacedLabel:
        path = tuple(name.value for name in names)
        if path != ("xdelta",) and (len(path) < 2 or path[-1] != "fdelta"):
            text = ".".join(path)
            meant = {"top": "TOP", "bot": "BOT", "xdelta": "xdelta"}.get(text.lower())
            hint = f"did you mean '{meant}'?" if meant else None
            raise BuildError(
                f"'{text}' is not a label",
                place_of(names[0]),
                hint or "a label is BOT, TOP, xdelta, a path that ends in .fdelta, or a join",
            )
        return frozenset([path]), place_of(names[0])

    def skip(self, keyword: Token, _end: Token) -> Statement:
        return tree.Skip(place_of(keyword))

    def assign(self, target: Token, value: Expression) -> Statement:
        return tree.Assign(target.value, value, place_of(target))

    def write(self, owner: Expression, name: Token, value: Expression) -> Statement:
        start = owner
        while isinstance(start, tree.Read):
            start = start.owner
        return tree.Write(owner, name.value, value, start.place)

    def new(self, target: Token, name: Token, arguments: tuple[Expression, ...]) -> Statement:
        return tree.New(target.value, name.value, arguments, place_of(target))

    def call(
        self, target: Token, receiver: Expression, name: Token, arguments: tuple[Expression, ...]
    ) -> Statement:
        return tree.Call(target.value, receiver, name.value, arguments, place_of(target))

    def conditional(
        self, keyword: Token, condition: Expression, then: Statements, otherwise: Statements | None
    ) -> Statement:
        return tree.If(condition, then, otherwise or (), place_of(keyword))

    def loop(self, keyword: Token, condition: Expression, body: Statements) -> Statement:
        return tree.While(condition, body, place_of(keyword))

    def binary(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return Binary(_text(operator), left, right, place_of(operator))

    def negative(self, sign: Token, operand: Expression) -> Expression:
        place = place_of(sign)
        if isinstance(operand, Constant) and operand.value == 2**63:
            # The least integer has no positive twin to subtract from zero.
            almost = Binary("-", Constant(0, place), Constant(2**63 - 1, place), place)
            return Binary("-", almost, Constant(1, place), place)
        return Binary("-", Constant(0, place), operand, place)

    def negation(self, sign: Token, operand: Expression) -> Expression:
        return Binary("==", operand, Constant(0, place_of(sign)), place_of(sign))

    def constant(self, token: Token) -> Expression:
        return Constant(_constant(token), place_of(token))

    def variable(self, name: Token) -> Expression:
        return tree.Variable(name.value, place_of(name))

    def read(self, owner: Expression, name: Token) -> Expression:
        return tree.Read(owner, name.value, place_of(name))

    def code(self, *lines: tuple[Token | None, Instruction]) -> Code:
        for address, (written, _) in enumerate(lines):
            if written is not None and _number(written) != address:
                raise BuildError(
                    f"this instruction is at address {address}, not {written}",
                    place_of(written),
                    "addresses count from 0 in each method, and may be left out",
                )
        return Code(instruction for _, instruction in lines)

    line = sequence

    def instruction(self, mnemonic: Token, operand: Token | None = None) -> Instruction:
        read = _number if mnemonic in WITH_ADDRESS else _text
        opcode = cast(Opcode, mnemonic.value)
        return Instruction(opcode, operand and read(operand), place_of(mnemonic))

    def push(self, mnemonic: Token, first: Token, negated: Token | None = None) -> Instruction:
        value = _constant(first) if negated is None else -_number(negated)
        return Instruction("push", value, place_of(mnemonic))
