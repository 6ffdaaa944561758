"""What source must satisfy before it is typed or run: initial values, and scopes."""

from collections.abc import Iterator

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.declarations import binder_problems, input_problems
from dsd_calculi.cps.trees import walk_scopes
from dsd_engine.plugin import Diagnostic


def problems(program: s.Program) -> Iterator[Diagnostic]:
    yield from input_problems(program, program.initial_values)
    for node, scope in walk_scopes(program.body, dict.fromkeys(program.initial_values, "name")):
        if isinstance(node, s.Variable) and node.name not in scope:
            yield Diagnostic(f"'{node.name}' is not defined", node.place)
        yield from binder_problems(node)
