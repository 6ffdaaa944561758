"""Smaller source programs. Those that are not well formed are weeded out later."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Command,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Procedure,
    Program,
    While,
)


def smaller_programs(program: Program) -> Iterator[Program]:
    for procedure in program.procedures:
        yield from _without_procedure(program, procedure)
        for position in range(len(procedure.parameters)):
            yield _without_parameter(program, procedure, position)
    for procedure in program.procedures:
        for body in _smaller_blocks(procedure.body):
            changed = replace(procedure, body=body)
            procedures = [changed if each is procedure else each for each in program.procedures]
            yield Program(program.registers, tuple(procedures))


def _without_procedure(program: Program, gone: Procedure) -> Iterator[Program]:
    """With its calls dropped, or with its body in their place."""
    others = [each for each in program.procedures if each is not gone]

    def inline(call: Invoke) -> Block:
        return (*map(Assign, gone.parameters, call.arguments), *gone.body)

    if others:
        for rewrite in (lambda call: (), lambda call: gone.body, inline):
            yield _with_calls(program, others, gone.name, rewrite)


def _without_parameter(program: Program, callee: Procedure, position: int) -> Program:
    def shorten(call: Invoke) -> Block:
        return (Invoke(callee.name, call.arguments[:position] + call.arguments[position + 1 :]),)

    parameters = callee.parameters[:position] + callee.parameters[position + 1 :]
    changed = replace(callee, parameters=parameters)
    procedures = [changed if each is callee else each for each in program.procedures]
    return _with_calls(program, procedures, callee.name, shorten)


def _with_calls(
    program: Program, procedures: list[Procedure], callee: str, rewrite: Callable[[Invoke], Block]
) -> Program:
    def visit(block: Block) -> Block:
        commands: list[Command] = []
        for command in block:
            match command:
                case Invoke(name) if name == callee:
                    commands += rewrite(command)
                case Conditional(test, then, otherwise):
                    commands.append(Conditional(test, visit(then), visit(otherwise)))
                case While(test, body):
                    commands.append(While(test, visit(body)))
                case _:
                    commands.append(command)
        return tuple(commands)

    return Program(program.registers, tuple(replace(p, body=visit(p.body)) for p in procedures))


def _smaller_blocks(block: Block) -> Iterator[Block]:
    for at in range(len(block)):
        yield block[:at] + block[at + 1 :]
    for at, command in enumerate(block):
        for commands in _in_place_of(command):
            yield (*block[:at], *commands, *block[at + 1 :])


def _in_place_of(command: Command) -> Iterator[Block]:
    match command:
        case Assign(name, value):
            yield from ((Assign(name, each),) for each in _smaller_expressions(value))
        case Invoke(name, arguments):
            for at, argument in enumerate(arguments):
                for each in _smaller_expressions(argument):
                    yield (Invoke(name, (*arguments[:at], each, *arguments[at + 1 :])),)
        case Conditional(test, then, other):
            yield from (then, other)
            yield from ((Conditional(test, each, other),) for each in _smaller_blocks(then))
            yield from ((Conditional(test, then, each),) for each in _smaller_blocks(other))
            yield from ((Conditional(each, then, other),) for each in _smaller_expressions(test))
        case While(test, body):
            yield body
            yield from ((While(test, each),) for each in _smaller_blocks(body))
            yield from ((Conditional(test, each, ()),) for each in _smaller_blocks(body))
            yield from ((While(each, body),) for each in _smaller_expressions(test))


def _smaller_expressions(expression: Expression) -> Iterator[Expression]:
    yield from (Constant(0), Constant(1))
    if isinstance(expression, Operation):
        symbol, left, right = expression.symbol, expression.left, expression.right
        yield from (left, right)
        yield from (Operation(symbol, each, right) for each in _smaller_expressions(left))
        yield from (Operation(symbol, left, each) for each in _smaller_expressions(right))
