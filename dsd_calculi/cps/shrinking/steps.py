"""Smaller variants of a case."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case, moved
from dsd_calculi.cps.shrinking.size import terms
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.trees import binders, map_parts, parts, walk
from dsd_engine.plugin import Domain, smaller_lattices

Variants = Callable[[s.Node], Iterator[s.Node]]
Step = Callable[[Toolchain, Case], Iterator[Case]]

_TARGET_VALUE = s.Variable | s.Number | tgt.Unit | tgt.Continuation


def _changed(case: Case, **changes: Any) -> Case:
    return replace(case, program=replace(case.program, **changes))


def _anywhere(node: Any, variants: Variants) -> Iterator[Any]:
    yield from variants(node)
    for field, part in parts(node).items():
        if isinstance(part, s.Node):
            for variant in _anywhere(part, variants):
                yield replace(node, **{field: variant})


def _in_body(case: Case, variants: Variants) -> Iterator[Case]:
    return (_changed(case, body=body) for body in _anywhere(case.program.body, variants))


def _in_program(case: Case, variants: Variants) -> Iterator[Case]:
    program, inputs = case.program, case.program.inputs
    yield from _in_body(case, variants)
    yield from (_changed(case, result=each) for each in _anywhere(program.result, variants))
    for index, declared in enumerate(inputs):
        for each in _anywhere(declared, variants):
            yield _changed(case, inputs=(*inputs[:index], each, *inputs[index + 1 :]))


def _replaced(node: Any, old: s.Node, new: s.Node) -> Any:
    """Captures are harmless here, since each variant is judged afresh."""
    if not isinstance(node, s.Node):
        return node
    return new if node == old else map_parts(node, lambda _, part: _replaced(part, old, new))


def cut_terms(_: Toolchain, case: Case) -> Iterator[Case]:
    """Put one of a term's subterms in its place, or the simplest term there is."""
    program = case.program
    zero = s.Number(0, program.lattice.bottom)
    linear = [tgt.HALT, *(name for n in walk(program.body) if (name := binders(n).get("linear")))]
    simplest: list[s.Node] = [tgt.LinearGoto(tgt.LinearVariable(name), zero) for name in linear]
    if program.language == "source":
        simplest = [zero, *(s.Variable(each.name) for each in program.inputs)]

    def variants(node: s.Node) -> Iterator[s.Node]:
        is_term = program.language == "source" or isinstance(node, tgt.TargetTerm)
        if is_term and not isinstance(node, s.Type):
            if inside := terms(replace(program, body=node))[1:]:
                yield from simplest
            yield from inside

    return _in_body(case, variants)


def inline_bindings(_: Toolchain, case: Case) -> Iterator[Case]:
    """Remove a binder, and use in its place a value or continuation that is near."""
    program = case.program
    zero = s.Number(0, program.lattice.bottom)
    stand_ins: list[s.Node] = [zero, *(s.Variable(each.name) for each in program.inputs)]
    linear = [tgt.HALT, *(name for n in walk(program.body) if (name := binders(n).get("linear")))]

    def variants(node: s.Node) -> Iterator[s.Node]:
        if isinstance(node, tgt.LetLinear):
            for name in linear:
                yield _replaced(
                    node.body, tgt.LinearVariable(node.linear), tgt.LinearVariable(name)
                )
        if isinstance(node, s.Let | tgt.LetRef):
            name, body = node.name, node.body
        elif isinstance(node, src.Apply) and isinstance(node.function, src.Function):
            name, body = node.function.parameter, node.function.body
            yield s.Let(name, node.argument, body)
        elif isinstance(node, tgt.LetLinear) and isinstance(node.bound, tgt.Linear):
            name, body = node.bound.parameter, node.bound.body
        elif isinstance(node, tgt.Goto) and isinstance(code := node.target, tgt.Continuation):
            name = code.parameter
            body = _replaced(code.body, tgt.LinearVariable(code.linear), node.returns_to)
        else:
            return
        near = [each for each in walk(node) if isinstance(each, _TARGET_VALUE)][:3]
        for value in (*near, *stand_ins):
            yield _replaced(body, s.Variable(name), value)

    return _in_body(case, variants)


def drop_inputs(_: Toolchain, case: Case) -> Iterator[Case]:
    for gone in case.program.inputs:
        kept = tuple(each for each in case.program.inputs if each is not gone)
        left, right = ({e.name: state[e.name] for e in kept} for state in (case.left, case.right))
        yield Case(replace(case.program, inputs=kept), case.observer, left, right)


def shrink_lattice(_: Toolchain, case: Case) -> Iterator[Case]:
    lattice = case.program.lattice
    yield from (moved(case, *image) for image in smaller_lattices(lattice, case.observer))
    yield from (replace(case, observer=each) for each in lattice.domains[: case.observer.index])


def simplify_values(_: Toolchain, case: Case) -> Iterator[Case]:
    bottom = case.program.lattice.bottom

    def variants(node: s.Node) -> Iterator[s.Node]:
        if isinstance(node, _TARGET_VALUE | s.Binary | s.Deref):
            yield from (s.Number(0, bottom), s.Number(1, bottom))
        if isinstance(node, s.Binary):
            yield from (node.left, node.right)
        if isinstance(node, s.Number):
            yield s.Number(0, node.label)

    return _in_body(case, variants)


def simplify_types(_: Toolchain, case: Case) -> Iterator[Case]:
    """Make a type a number's: in one place, or everywhere and together with one value."""

    def variants(node: s.Node) -> Iterator[s.Node]:
        if isinstance(node, s.RefType | s.CodeType):
            yield s.IntType(node.label)

    yield from _in_program(case, variants)
    for type_ in dict.fromkeys(walk(case.program.body)):
        if isinstance(type_, s.RefType | s.CodeType):
            simpler = _changed(
                case, body=_replaced(case.program.body, type_, s.IntType(type_.label))
            )
            yield simpler
            yield from simplify_values(_, simpler)


def lower_labels(_: Toolchain, case: Case) -> Iterator[Case]:
    domains = case.program.lattice.domains

    def variants(node: Any) -> Iterator[s.Node]:
        for field, part in parts(node).items():
            if isinstance(part, Domain):
                yield from (replace(node, **{field: each}) for each in domains[: part.index])

    return _in_program(case, variants)


def simplify_states(_: Toolchain, case: Case) -> Iterator[Case]:
    for name, value in case.left.items():
        for number in (0, 1) if isinstance(value, int) else ():
            left, right = {**case.left, name: number}, {**case.right, name: number}
            yield replace(case, left=left, right=right)
            yield replace(case, left=left)
            yield replace(case, right=right)


STEPS: tuple[Step, ...] = (
    cut_terms, inline_bindings, drop_inputs, shrink_lattice, simplify_values, simplify_types,
    lower_labels, simplify_states,
)  # fmt: skip
