"""Builds the tree while Lark parses: one method a grammar rule."""

from typing import Any, cast

from lark import Transformer, v_args

from dsd_base.diagnostics import Place, shorten
from dsd_core.labels.label import BOT, TOP, Label
from dsd_core.limits import MAX_NESTING, MAX_SIGNATURE_PATH
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Constraint, Method, Signature, Slot
from dsd_core.syntax.scanner import ReadError, Token, too_deep
from dsd_core.syntax.spelling import NO_DOMAINS, closest, is_usual_domain
from dsd_core.syntax.tree import Binary, Constant, ConstantValue, Expression, Statement, Statements

_PlacedLabel = tuple[Label, Place]
# An expression carries its depth, so that an endless chain is refused before it is all read.
_Deep = tuple[Expression, int]


def _above(depth: int, expression: Expression) -> _Deep:
    if depth >= MAX_NESTING:
        raise too_deep(expression.place)
    return expression, depth + 1


def _constant(token: Token) -> ConstantValue:
    if token.type == "NUMBER":
        return token.number()
    return None if token.value == "null" else cast(ConstantValue, token.text)


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    def start(self, *classes: Class[Any]) -> tuple[Class[Any], ...]:
        return classes

    def class_(self, name: Token, parent: Token | None, *members: Any) -> Class[Any]:
        fields = tuple(member for member in members if isinstance(member, Slot))
        methods = tuple(member for member in members if isinstance(member, Method))
        return Class(name.value, parent.value if parent else None, fields, methods, name.place)

    def method(self, *parts: Any) -> Method[Any]:
        pre, (pc, pc_place), this_type, name, parameters, return_type, (slots, body), post = parts
        signature = Signature(parameters, this_type, return_type, pc, pre, post, pc_place)
        return Method(name.value, signature, slots, body, name.place)

    def external(self) -> tuple[tuple[()], None]:
        return (), None

    def sequence(self, *items: Any) -> tuple[Any, ...]:
        return items

    parameters = locals = flows = statements = else_if = sequence

    def body(self, slots: tuple[Slot, ...], content: Statements | Token) -> tuple[Any, Any]:
        return slots, content.value if isinstance(content, Token) else content

    def arguments(self, *values: _Deep) -> tuple[Expression, ...]:
        return tuple([value for value, _ in values])

    def slot(self, name: Token, security_type: str) -> Slot:
        return Slot(name.value, security_type, name.place)

    field = slot

    def field_type(self, token: Token) -> str:
        return token.text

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
        return TOP if token.text == "TOP" else BOT, token.place

    def label_path(self, *names: Token) -> _PlacedLabel:
        path = tuple(name.value for name in names)
        if len(path) > MAX_SIGNATURE_PATH:
            message = f"a path in a signature has at most {MAX_SIGNATURE_PATH} names"
            raise ReadError(message, names[0].place)
        if path != ("xdelta",) and (len(path) < 2 or path[-1] != "fdelta"):
            text = shorten(".".join(path))
            meant = closest(path[-1], ["fdelta"] if path[1:] else ["TOP", "BOT", "xdelta"])
            hint = f"did you mean '{meant}'?" if meant else None
            why = f": {NO_DOMAINS}" if not meant and is_usual_domain(text) else ""
            raise ReadError(
                f"'{text}' is not a label{why}",
                names[0].place,
                hint or "a label is BOT, TOP, xdelta, a path that ends in .fdelta, or a join",
            )
        return frozenset([path]), names[0].place

    def skip(self, keyword: Token, _end: Token) -> Statement:
        return tree.Skip(keyword.place)

    def assign(self, target: Token, value: _Deep) -> Statement:
        return tree.Assign(target.value, value[0], target.place)

    def write(self, owner: _Deep, name: Token, value: _Deep) -> Statement:
        start = owner[0]
        while isinstance(start, tree.Read):
            start = start.owner
        return tree.Write(owner[0], name.value, value[0], start.place)

    def new(self, target: Token, name: Token, arguments: tuple[Expression, ...]) -> Statement:
        return tree.New(target.value, name.value, arguments, target.place)

    def call(
        self, target: Token, receiver: _Deep, name: Token, arguments: tuple[Expression, ...]
    ) -> Statement:
        return tree.Call(target.value, receiver[0], name.value, arguments, target.place)

    def conditional(
        self, keyword: Token, condition: _Deep, then: Statements, otherwise: Statements | None
    ) -> Statement:
        return tree.If(condition[0], then, otherwise or (), keyword.place)

    def loop(self, keyword: Token, condition: _Deep, body: Statements) -> Statement:
        return tree.While(condition[0], body, keyword.place)

    def binary(self, left: _Deep, operator: Token, right: _Deep) -> _Deep:
        node = Binary(operator.text, left[0], right[0], operator.place)
        return _above(max(left[1], right[1]), node)

    def negative(self, sign: Token, operand: _Deep) -> _Deep:
        place, (value, depth) = sign.place, operand
        if isinstance(value, Constant) and value.value == 2**63:
            # The least integer has no positive twin to subtract from zero.
            almost = Binary("-", Constant(0, place), Constant(2**63 - 1, place), place)
            return _above(2, Binary("-", almost, Constant(1, place), place))
        return _above(depth, Binary("-", Constant(0, place), value, place))

    def negation(self, sign: Token, operand: _Deep) -> _Deep:
        return _above(operand[1], Binary("==", operand[0], Constant(0, sign.place), sign.place))

    def constant(self, token: Token) -> _Deep:
        return Constant(_constant(token), token.place), 1

    def variable(self, name: Token) -> _Deep:
        return tree.Variable(name.value, name.place), 1

    def read(self, owner: _Deep, name: Token) -> _Deep:
        return _above(owner[1], tree.Read(owner[0], name.value, name.place))
