"""What target code must satisfy before it is typed or run. Linear names and data never mix."""

from collections.abc import Iterator

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.declarations import binder_problems, input_problems
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.trees import walk_scopes
from dsd_engine.plugin import Diagnostic


def problems(program: s.Program) -> Iterator[Diagnostic]:
    yield from input_problems(program, program.initial_values)
    outer = dict.fromkeys(program.initial_values, "name") | {tgt.HALT: "linear"}
    for node, scope in walk_scopes(program.body, outer):
        if isinstance(node, s.Variable | tgt.LinearVariable):
            is_linear = scope.get(node.name) == "linear"
            if node.name not in scope:
                yield Diagnostic(f"'{node.name}' is not defined", node.place)
            elif is_linear and isinstance(node, s.Variable):
                yield Diagnostic(f"'{node.name}' is linear, and cannot be used as data", node.place)
            elif not is_linear and isinstance(node, tgt.LinearVariable):
                yield Diagnostic(f"'{node.name}' is not a linear continuation", node.place)
        yield from binder_problems(node)
