"""Changes a case's program, and keeps the rest of the case in step."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_core.certificates.mapping import NO_SUMMARY
from dsd_core.labels.label import sorted_flows
from dsd_core.runtime.state import State
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program, constraints_of
from dsd_core.syntax.wellformed import problems_of
from dsd_core.toolchain import Toolchain
from dsd_fuzz.shrinking.families import with_change_shared
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build


def with_program(case: Case, program: Program[Any]) -> Case:
    """The case for another program: its states lose the variables and fields that are gone."""
    # An override is named for its class, and loses that name with the method that it overrode.
    entry = program.methods.get(case.method) or program.methods.get(case.method.rpartition(".")[2])
    if entry is None:
        return replace(case, program=program)
    names = entry.variable_types()

    def fitted(state: State) -> State:
        heap = [
            {name: fields.get(name) for name in program.layouts[class_name]}
            for class_name, fields in zip(state.classes, state.heap, strict=True)
        ]
        return State({name: state.store.get(name) for name in names}, heap, state.classes)

    left, right = fitted(case.left), fitted(case.right)
    return replace(case, program=program, method=entry.name, left=left, right=right)


def _certified_anew(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Where only the summaries are forged, all else in a certificate can be made honestly."""
    forged = case.certificate or {}
    if all(each.writes == NO_SUMMARY for each in forged.values()):
        return
    build = Build(toolchain, case.program, None)
    try:
        honest = build.certificate if build.is_typed("ir") else {}
    except Exception:
        # A toolchain that crashes has been judged on the same program already.
        return
    if honest.keys() == forged.keys():
        certificate = {name: replace(honest[name], writes=forged[name].writes) for name in forged}
        yield replace(case, certificate=certificate)


def with_method(toolchain: Toolchain, case: Case, method: Method[Any]) -> Iterator[Case]:
    """The case with a changed method, and again with any flows that the checker now asks for."""
    program = case.program.with_method(method)
    yield with_program(case, program)
    yield from (with_program(case, each) for each in with_change_shared(case.program, method))
    if method.body is None or problems_of(program):
        return
    yield from _certified_anew(toolchain, with_program(case, program))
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
        method = replace(method, signature=signature)
        yield with_program(case, program.with_method(method))
        yield from (with_program(case, each) for each in with_change_shared(case.program, method))
