"""Ways to rebuild statements and rename what they mention, for generators and shrinking alike."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from dsd_core.labels.label import Atom, Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Constraint, Method
from dsd_core.syntax.tree import Expression, Statement, Statements

Item = TypeVar("Item")
Way = tuple[tuple[int, int], ...]
"""To a block: the position of a statement and of one of its blocks, and so on."""


def with_operands(statement: Statement, operands: Sequence[Expression]) -> Statement:
    """The inverse of `operands_of`."""
    match statement:
        case tree.Assign():
            return replace(statement, value=operands[0])
        case tree.Write():
            return replace(statement, owner=operands[0], value=operands[1])
        case tree.New():
            return replace(statement, arguments=tuple(operands))
        case tree.Call():
            return replace(statement, receiver=operands[0], arguments=tuple(operands[1:]))
        case tree.If() | tree.While():
            return replace(statement, condition=operands[0])
        case tree.Skip():
            return tree.Skip()


def with_blocks(statement: Statement, blocks: Sequence[Statements]) -> Statement:
    """The inverse of `blocks_of`."""
    if isinstance(statement, tree.If):
        return replace(statement, then=blocks[0], otherwise=blocks[1])
    return replace(statement, body=blocks[0]) if isinstance(statement, tree.While) else statement


def map_statements(body: Statements, change: Callable[[Statement], Statement]) -> Statements:
    return tuple(
        change(with_blocks(each, [map_statements(block, change) for block in tree.blocks_of(each)]))
        for each in body
    )


def stretches(length: int) -> Iterator[tuple[int, int]]:
    """All of a range, then its halves, and so on down to each place alone."""
    width = length
    while width > 0:
        yield from ((start, min(start + width, length)) for start in range(0, length, width))
        width = (width + 1) // 2 if width > 1 else 0


def without_stretches(items: tuple[Item, ...]) -> Iterator[tuple[Item, ...]]:
    return (items[:start] + items[stop:] for start, stop in stretches(len(items)))


def blocks_in(body: Statements) -> list[tuple[Way, Statements]]:
    """Every block at any depth, outer ones first."""
    found: list[tuple[Way, Statements]] = [((), body)]
    for way, block in found:
        for at, statement in enumerate(block):
            inner = enumerate(tree.blocks_of(statement))
            found += [((*way, (at, which)), each) for which, each in inner]
    return found


def with_block_changed(
    body: Statements, way: Way, change: Callable[[Statements], Statements]
) -> Statements:
    if not way:
        return change(body)
    at, which = way[0]
    blocks = list(tree.blocks_of(body[at]))
    blocks[which] = with_block_changed(blocks[which], way[1:], change)
    return (*body[:at], with_blocks(body[at], blocks), *body[at + 1 :])


def one_statement_changed(
    body: Statements, change: Callable[[Statement], Iterable[Statements]]
) -> Iterator[Statements]:
    """Every body in which one statement, at any depth, gives way to one of its `change`s."""
    for at, statement in enumerate(body):
        for others in change(statement):
            yield (*body[:at], *others, *body[at + 1 :])
        blocks = tree.blocks_of(statement)
        for which, block in enumerate(blocks):
            for changed in one_statement_changed(block, change):
                inner = with_blocks(statement, (*blocks[:which], changed, *blocks[which + 1 :]))
                yield (*body[:at], inner, *body[at + 1 :])


class Renaming:
    """New names for variables, fields, classes and methods, within one method."""

    def __init__(
        self, variables: Mapping[str, str], members: Mapping[tuple[str, str], str]
    ) -> None:
        """`members` is keyed by ("field", name), ("class", name) or ("method", name)."""
        self.variables = variables
        self.members = members

    def variable(self, name: str) -> str:
        return self.variables.get(name, name)

    def member(self, kind: str, name: str) -> str:
        return self.members.get((kind, name), name)

    def atom(self, atom: Atom) -> Atom:
        return (self.variable(atom[0]), *[self.member("field", name) for name in atom[1:]])

    def label(self, label: Label) -> Label:
        return frozenset(map(self.atom, label))

    def constraints(self, constraints: tuple[Constraint, ...]) -> tuple[Constraint, ...]:
        return tuple(Constraint(self.label(c.left), self.label(c.right)) for c in constraints)

    def expression(self, expression: Expression) -> Expression:
        match expression:
            case tree.Variable(name):
                return tree.Variable(self.variable(name))
            case tree.Read(owner, name):
                return tree.Read(self.expression(owner), self.member("field", name))
            case tree.Binary(operator, left, right):
                return tree.Binary(operator, self.expression(left), self.expression(right))
        return expression

    def statement(self, statement: Statement) -> Statement:
        statement = with_operands(statement, [*map(self.expression, tree.operands_of(statement))])
        if isinstance(statement, tree.Write):
            return replace(statement, name=self.member("field", statement.name))
        if isinstance(statement, tree.New):
            statement = replace(statement, class_name=self.member("class", statement.class_name))
        elif isinstance(statement, tree.Call):
            statement = replace(statement, method=self.member("method", statement.method))
        elif not isinstance(statement, tree.Assign):
            return statement
        return replace(statement, target=self.variable(statement.target))

    def instruction(self, instruction: Instruction) -> Instruction:
        opcode, operand = instruction.opcode, instruction.operand
        if opcode in ("load", "store"):
            return Instruction(opcode, self.variable(operand))
        kind = {"getf": "field", "putf": "field", "new": "class", "call": "method"}.get(opcode)
        return Instruction(opcode, self.member(kind, operand)) if kind else instruction

    def uses(self, method: Method[Any]) -> Method[Any]:
        """Rename what a method mentions, and leave what it declares."""
        body, signature = method.body, method.signature
        if isinstance(body, Code):
            body = Code(map(self.instruction, body))
        elif body is not None:
            body = map_statements(body, self.statement)
        signature = replace(
            signature,
            pc=self.label(signature.pc),
            precondition=self.constraints(signature.precondition),
            postcondition=self.constraints(signature.postcondition),
        )
        return Method(method.name, signature, method.locals, body)
