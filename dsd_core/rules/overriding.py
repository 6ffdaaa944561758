"""Puts each method that overrides to the rules. An external one has no body to be checked with."""

from typing import Any

from dsd_base.diagnostics import Diagnostic
from dsd_core.rules.assignments import Rules
from dsd_core.rules.premises import PREMISES, RefusalError, show_premise
from dsd_core.syntax.program import Program


def override_problems(rules: type[Rules], program: Program[Any]) -> list[Diagnostic]:
    found = []
    for called, overrides in program.overrides.items():
        first = program.methods[called]
        for method in overrides:
            try:
                rules(program, method.variable_types()).override(method, first)
            except RefusalError as refusal:
                name, premise = method.name, refusal.premise
                message = f"in '{name}': {refusal.detail or PREMISES[premise].statement}"
                notes = (
                    f"premise: {show_premise(premise)}",
                    f"it overrides '{called}' on line {first.place.line}",
                )
                found.append(Diagnostic(message, method.place, notes, (), name, premise))
    return found
