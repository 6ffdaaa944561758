"""A case: a program, an observer, and two initial states that look alike to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dsd_calculi.cps.declarations import input_problems
from dsd_calculi.cps.files import parse, program_text
from dsd_calculi.cps.sorts import is_well_sorted
from dsd_calculi.cps.source.wellformed import problems as source_problems
from dsd_calculi.cps.syntax import Initial, Program
from dsd_calculi.cps.target.wellformed import problems as target_problems
from dsd_calculi.cps.trees import relabel
from dsd_engine.plugin import Domain, Lattice, SourceText

State = Mapping[str, Initial]


@dataclass(frozen=True, slots=True)
class Case:
    """The states stand in for the program's own initial values."""

    program: Program
    observer: Domain
    left: State
    right: State

    @property
    def left_program(self) -> Program:
        inputs = (replace(each, initial=self.left[each.name]) for each in self.program.inputs)
        return replace(self.program, inputs=tuple(inputs))


def moved(case: Case, lattice: Lattice, image: dict[Domain, Domain]) -> Case:
    program = relabel(case.program, lattice, image.__getitem__)
    return replace(case, program=program, observer=image[case.observer])


def why_invalid(case: Case) -> str | None:
    program = case.program
    if not set(case.left) == set(case.right) == set(program.initial_values):
        return "the states must give a value to each input, and to nothing else"
    if not is_well_sorted(program):
        return f"the program is not in the grammar of the {program.language} language"
    problems = source_problems if program.language == "source" else target_problems
    for problem in (*problems(case.left_program), *input_problems(program, case.right)):
        return problem.message
    for each in program.inputs:
        if (
            each.type.label.flows_to(case.observer)
            and case.left[each.name] != case.right[each.name]
        ):
            return f"the observer sees that the states differ in '{each.name}'"
    return None


def encode(case: Case) -> dict[str, Any]:
    """The text has the left state, and `right` has what differs from it."""
    return {
        "language": case.program.language,
        "program": program_text(case.left_program),
        "observer": case.observer.name,
        "right": {name: value for name, value in case.right.items() if value != case.left[name]},
    }


def decode(data: dict[str, Any]) -> Case:
    if data["language"] not in ("source", "target"):
        raise ValueError("the language must be 'source' or 'target'")
    program = parse(SourceText("program", data["program"]), data["language"])
    if data["observer"] not in program.lattice.by_name:
        raise ValueError("the observer is not in the lattice")
    left = program.initial_values
    return Case(program, program.lattice.by_name[data["observer"]], left, left | data["right"])
