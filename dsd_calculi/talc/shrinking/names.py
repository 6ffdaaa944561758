"""Standard names for a case, and the shape by which findings are grouped."""

from dataclasses import replace
from itertools import count
from typing import Any

from dsd_calculi.talc.case import Case, SourceCase, TargetCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.trees import rewrite, walk
from dsd_engine.plugin import Domain, Lattice, standard_lattice


def shape(case: Case) -> str:
    """The forms of command or instruction that the case needs."""
    forms = {
        type(e).__name__ for e in walk(case.program) if isinstance(e, s.Command | t.Instruction)
    }
    return f"{type(case).__name__}: {' '.join(sorted(forms))}"


def canonical(case: Case) -> Case:
    if isinstance(case, SourceCase):
        return _canonical_source(case)
    return _canonical_target(relevelled(case, *standard_lattice(case.program.lattice)))


def rewritten(case: TargetCase, change: Any) -> TargetCase:
    """With `change` applied throughout the program and both states."""
    left, right = (
        {name: rewrite(words, change) for name, words in state.items()}
        for state in (case.left, case.right)
    )
    return TargetCase(rewrite(case.program, change), case.observer, left, right)


def relevelled(case: TargetCase, lattice: Lattice, image: dict[Domain, Domain]) -> TargetCase:
    names = {old.name: new.name for old, new in image.items()}

    def change(node: Any) -> Any:
        if isinstance(node, t.Program):
            return replace(
                node, lattice=lattice, start=replace(node.start, level=lattice.bottom.name)
            )
        return replace(node, level=names[node.level]) if getattr(node, "level", None) else node

    return replace(rewritten(case, change), observer=names[case.observer])


def _canonical_source(case: SourceCase) -> SourceCase:
    numbers = {prefix: count(1) for prefix in "lhx"}
    names = {v.name: f"{v.level[0]}{next(numbers[v.level[0]])}" for v in case.program.variables}
    procedures = {each.name: f"f{n}" for n, each in enumerate(case.program.procedures, 1)}

    def renamed(tree: Any, variables: dict[str, str]) -> Any:
        def change(node: Any) -> Any:
            match node:
                case s.Variable(name) | s.Declaration(name):
                    return replace(node, name=variables[name])
                case s.Procedure(name):
                    return replace(node, name=procedures[name])
                case s.Call(name):
                    return replace(node, procedure=procedures[name])
            return node

        return rewrite(tree, change)

    bodies = tuple(
        renamed(each, names | {p.name: f"x{n}" for n, p in enumerate(each.parameters, 1)})
        for each in case.program.procedures
    )
    program = s.Program(
        renamed(case.program.variables, names), bodies, renamed(case.program.main, names)
    )
    left, right = ({names[n]: value for n, value in e.items()} for e in (case.left, case.right))
    return SourceCase(program, left, right)


def _canonical_target(case: TargetCase) -> TargetCase:
    program = case.program
    names = {t.START: t.START, t.STACK: t.STACK, t.RESULT_REGISTER: t.RESULT_REGISTER}
    names |= {each.name: f"d{number}" for number, each in enumerate(program.data, 1)}
    names |= {each.name: f"l{number}" for number, each in enumerate(program.blocks, 1)}
    registers = []
    for node in walk(program):
        if isinstance(node, t.CodeType):
            registers += [name for name, _ in node.registers]
        elif isinstance(node, t.Register):
            registers.append(node.name)
    others = [name for name in dict.fromkeys(registers) if name != t.RESULT_REGISTER]
    names |= {name: f"r{number}" for number, name in enumerate(others, 2)}

    def change(node: Any) -> Any:
        if isinstance(node, t.CodeType):
            return replace(node, registers=tuple(sorted((names[n], e) for n, e in node.registers)))
        is_named = isinstance(node, t.Register | t.Label | t.Data | t.Block)
        return replace(node, name=names[node.name]) if is_named else node

    case = rewritten(case, change)
    left, right = ({names[n]: words for n, words in e.items()} for e in (case.left, case.right))
    order = case.program.state_types()
    return replace(case, left={n: left[n] for n in order}, right={n: right[n] for n in order})
