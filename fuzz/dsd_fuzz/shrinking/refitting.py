"""Changes a case's program, and keeps the rest of the case in step."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import sorted_flows
from dsd_core.runtime.state import State
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program, constraints_of
from dsd_core.syntax.wellformed import problems_of
from dsd_core.toolchain import Toolchain
from dsd_oracles.case import Case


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
