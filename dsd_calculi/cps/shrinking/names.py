"""Standard names for a case, and the shape by which findings are grouped."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case, State, moved
from dsd_calculi.cps.shrinking.size import terms
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.trees import binders, map_parts
from dsd_engine.plugin import standard_lattice


def canonical(case: Case) -> Case:
    case = moved(case, *standard_lattice(case.program.lattice))
    used: Counter[str] = Counter()

    def fresh(stem: str) -> str:
        used[stem] += 1
        return f"{stem}{used[stem]}"

    def stem_for(node: s.Node, field: str) -> str:
        if field == "name" and isinstance(node, src.Function | tgt.Continuation):
            return "f"
        return "k" if field == "linear" else "x"

    def rename(node: s.Node, names: Mapping[str, str]) -> s.Node:
        if isinstance(node, s.Variable | tgt.LinearVariable):
            return type(node)(names.get(node.name, node.name))
        old = binders(node)
        new = {field: fresh(stem_for(node, field)) for field in old}
        inner = {**names, **{old[field]: new[field] for field in old}}

        def change(field: str, part: Any) -> Any:
            if isinstance(part, s.Node):
                return rename(part, inner if field == "body" else names)
            return new.get(field, part)

        return map_parts(node, change)

    program = case.program
    outer = {each.name: fresh("cell" if each.is_cell else "in") for each in program.inputs}

    def renamed(state: State) -> State:
        return {outer[name]: outer[v] if isinstance(v, str) else v for name, v in state.items()}

    left = renamed(case.left)
    inputs = tuple(
        replace(each, name=outer[each.name], initial=left[outer[each.name]])
        for each in program.inputs
    )
    program = replace(program, inputs=inputs, body=rename(program.body, outer))
    return Case(program, case.observer, left, renamed(case.right))


def shape(case: Case) -> str:
    """The forms of term that the program needs, beyond those that nearly all have."""
    common = s.Variable | s.Number | s.Let | tgt.LinearGoto
    forms = {type(node).__name__ for node in terms(case.program) if not isinstance(node, common)}
    return " ".join([case.program.language, *sorted(forms)])
