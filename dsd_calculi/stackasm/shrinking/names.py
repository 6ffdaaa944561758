"""Standard names for a case, and the shape that groups findings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import MAIN, Level, Register, policy
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source.syntax import Assign, Constant, Invoke, Procedure, Variable
from dsd_calculi.stackasm.target.syntax import Call, Code, Load, Push, Region, Routine, Store
from dsd_calculi.trees import Tree, rewrite


def shape(case: Case) -> str:
    """The forms of command or instruction that a case needs. Operands tell little about a bug."""
    operands = Variable | Constant | Load | Push
    forms = {type(each).__name__ for each in parts(case.program) if not isinstance(each, operands)}
    if isinstance(case.program, Code) and case.program.declares_regions:
        forms.add("Region")
    return f"{case.language}: {' '.join(sorted(forms))}"


def canonical(case: Case) -> Case:
    """Low registers are l1, l2, ..., high ones h1, h2, ..., and procedures f1, f2, ..."""
    program, levels = case.program, policy(case.program.registers)
    registers = {
        name: f"{level.name.lower()}{number}"
        for level in Level
        for number, name in enumerate([each for each in levels if levels[each] == level], 1)
    }
    helpers = [each.name for each in program.procedures if each.name != MAIN]
    procedures = {name: f"f{number}" for number, name in enumerate(helpers, 1)}
    left, right = ({new: m[old] for old, new in registers.items()} for m in (case.left, case.right))
    return Case(renamed(program, registers, procedures), left, right, case.fuel)


def renamed(program: Tree, registers: Mapping[str, str], procedures: Mapping[str, str]) -> Tree:
    """A name that is not mapped stays as it is."""

    def change(node: Any) -> Any:
        match node:
            case Register(name) | Variable(name) | Assign(name) | Load(name) | Store(name):
                return replace(node, name=registers.get(name, name))
            case Invoke(name) | Call(name):
                return replace(node, procedure=procedures.get(name, name))
            case Procedure(name, parameters, body):
                parameters = tuple(registers.get(each, each) for each in parameters)
                return Procedure(procedures.get(name, name), parameters, body)
            case Routine(name, listing):
                return Routine(procedures.get(name, name), listing)
            case Region(points, junction):
                return Region(frozenset((procedures.get(n, n), at) for n, at in points), junction)
        return node

    return rewrite(program, change)
