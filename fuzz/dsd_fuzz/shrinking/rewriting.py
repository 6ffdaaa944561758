"""Ways to change a program and keep its case in step."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import Label, sorted_flows
from dsd_core.runtime.state import State
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Constraint, Method, Program, constraints_of
from dsd_core.syntax.tree import Expression, Statement, Statements
from dsd_core.syntax.wellformed import problems_of
from dsd_core.toolchain import Toolchain
from dsd_oracles.case import Case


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


def with_program(case: Case, program: Program[Any]) -> Case:
    """The case for another program: its states lose the variables and fields that are gone."""
    names = program.methods[case.method].variable_types()

    def fitted(state: State) -> State:
        heap = [
            {name: fields.get(name) for name in program.layouts[class_name]}
            for class_name, fields in zip(state.classes, state.heap, strict=True)
        ]
        return State({name: state.store.get(name) for name in names}, heap, state.classes)

    return replace(case, program=program, left=fitted(case.left), right=fitted(case.right))


def with_method(toolchain: Toolchain, case: Case, method: Method[Any]) -> Iterator[Case]:
    """The case with a changed method, and again with any flows that the checker now asks for."""
    program = case.program.with_method(method)
    yield with_program(case, program)
    if method.body is None or problems_of(program):
        return
    try:
        if isinstance(method.body, Code):
            checker: Any = toolchain.for_ir(program, toolchain.translator(program).method(method))
        else:
            checker = toolchain.for_source(program, method)
        needed = checker.missing_precondition()
    except Exception:
        # No IR, or a toolchain that crashes: either way the candidate above has been judged.
        return
    if needed:
        precondition = method.signature.precondition + constraints_of(sorted_flows(needed))
        signature = replace(method.signature, precondition=precondition)
        yield with_program(case, program.with_method(replace(method, signature=signature)))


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

    def label(self, label: Label) -> Label:
        return frozenset(
            (self.variable(atom[0]), *[self.member("field", name) for name in atom[1:]])
            for atom in label
        )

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
