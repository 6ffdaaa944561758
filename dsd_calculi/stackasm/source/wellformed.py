"""What a source program must satisfy before it can be typed, run or compiled."""

from collections.abc import Iterator

from dsd_calculi.stackasm.declarations import (
    MAIN,
    Named,
    declaration_errors,
    policy,
    unknown_register,
)
from dsd_calculi.stackasm.source.syntax import Assign, Invoke, Program, Variable
from dsd_calculi.trees import walk
from dsd_engine.plugin import Diagnostic

# Names carry over into compiled code, which has to read back.
_TARGET_KEYWORDS = ("prim", "load", "store", "goto", "call", "return", "region", "junction")


def source_errors(program: Program) -> Iterator[Diagnostic]:
    yield from declaration_errors(program.registers, program.procedures)
    declared: tuple[Named, ...] = (*program.registers, *program.procedures)
    for each in declared:
        if each.name in _TARGET_KEYWORDS:
            yield Diagnostic(f"'{each.name}' is a keyword of the target language", each.place)
    registers = policy(program.registers)
    arity = {each.name: len(each.parameters) for each in program.procedures}
    for procedure in program.procedures:
        parameters, place = procedure.parameters, procedure.place
        if parameters and procedure.name == MAIN:
            yield Diagnostic("'main' takes no parameters", place)
        if len(set(parameters)) < len(parameters):
            yield Diagnostic(f"'{procedure.name}' names a parameter twice", place)
        yield from (unknown_register(name, place) for name in parameters if name not in registers)
        for node in walk(procedure.body):
            match node:
                case Variable(name) | Assign(name) if name not in registers:
                    yield unknown_register(name, node.place)
                case Invoke(name) if name not in arity:
                    yield Diagnostic(f"unknown procedure '{name}'", node.place)
                case Invoke(name, arguments) if len(arguments) != arity[name]:
                    counts = f"it takes {arity[name]} and is given {len(arguments)}"
                    yield Diagnostic(f"wrong number of arguments to '{name}': {counts}", node.place)
