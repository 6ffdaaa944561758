"""Expressions and statements. The IR reuses the expressions and the four assignments."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, final

from dsd_base.diagnostics import NOWHERE, Place
from dsd_core.labels.label import Path

ConstantValue = int | Literal["TOP", "BOT"] | None
"""What a constant can be written as; None is `null`."""

PRECEDENCE: dict[str, int] = {
    "||": 1,
    "&&": 2,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">=", "~>"), 3),
    **dict.fromkeys(("+", "-", "\\/"), 4),
    **dict.fromkeys(("*", "/", "%"), 5),
}


@final
@dataclass(frozen=True, slots=True)
class Constant:
    value: ConstantValue
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Read:
    """`owner.name`"""

    owner: "Expression"
    name: str
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Binary:
    operator: str
    left: "Expression"
    right: "Expression"
    place: Place = field(default=NOWHERE, compare=False, repr=False)


Expression = Constant | Variable | Read | Binary


@final
@dataclass(frozen=True, slots=True)
class Skip:
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Assign:
    """`target := value`"""

    target: str
    value: Expression
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Write:
    """`owner.name := value`"""

    owner: Expression
    name: str
    value: Expression
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class New:
    """`target := new class_name(arguments)`"""

    target: str
    class_name: str
    arguments: tuple[Expression, ...]
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class Call:
    """`target := receiver.method(arguments)`"""

    target: str
    receiver: Expression
    method: str
    arguments: tuple[Expression, ...]
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class If:
    condition: Expression
    then: "Statements"
    otherwise: "Statements"
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@final
@dataclass(frozen=True, slots=True)
class While:
    condition: Expression
    body: "Statements"
    place: Place = field(default=NOWHERE, compare=False, repr=False)


Assignment = Assign | Write | New | Call
Statement = Skip | Assignment | If | While
Statements = tuple[Statement, ...]


def path_of(expression: Expression) -> Path | None:
    """The access path π that an expression is, if it is one."""
    if type(expression) is Variable:
        return (expression.name,)
    fields = []
    while type(expression) is Read:
        fields.append(expression.name)
        expression = expression.owner
    return (expression.name, *reversed(fields)) if type(expression) is Variable else None


def path_expression(path: Path) -> Expression:
    expression: Expression = Variable(path[0])
    for name in path[1:]:
        expression = Read(expression, name)
    return expression


def operands_of(statement: Statement) -> tuple[Expression, ...]:
    """The expressions that a statement itself evaluates, in order."""
    if type(statement) is Assign:
        return (statement.value,)
    if type(statement) is Write:
        return (statement.owner, statement.value)
    if type(statement) is New:
        return statement.arguments
    if type(statement) is Call:
        return (statement.receiver, *statement.arguments)
    return () if isinstance(statement, Skip) else (statement.condition,)


def blocks_of(statement: Statement) -> tuple[Statements, ...]:
    if type(statement) is If:
        return (statement.then, statement.otherwise)
    return (statement.body,) if type(statement) is While else ()


def walk_statements(statements: Statements) -> Iterator[Statement]:
    """Every statement at any depth, in the order of the text."""
    pending = list(reversed(statements))
    while pending:
        statement = pending.pop()
        yield statement
        for block in reversed(blocks_of(statement)):
            pending += reversed(block)


def walk_expressions(expressions: Iterable[Expression]) -> Iterator[Expression]:
    """Every subexpression, parents first and left to right."""
    pending = list(expressions)[::-1]
    while pending:
        expression = pending.pop()
        yield expression
        if type(expression) is Read:
            pending.append(expression.owner)
        elif type(expression) is Binary:
            pending += (expression.right, expression.left)
