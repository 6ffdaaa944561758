"""The shrinking steps that need to know the languages. The kit's structural ones follow them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case, moved
from dsd_calculi.cps.sorts import TARGET_VALUE
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.trees import binders
from dsd_calculi.trees import Tree, rewrite, walk
from dsd_engine.plugin import put, smaller_lattices, spots


def _anywhere(case: Case, variants: Callable[[s.Node], Iterable[s.Node]]) -> Iterator[Case]:
    return (put(spot, each) for spot in spots(case) for each in variants(spot.value))


def _replaced(tree: Tree, old: s.Node, new: s.Node) -> Tree:
    """Captures are harmless here, since each variant is judged afresh."""
    return rewrite(tree, lambda node: new if node == old else node)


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
        near = [each for each in walk(node) if isinstance(each, TARGET_VALUE)][:3]
        for value in (*near, *stand_ins):
            yield _replaced(body, s.Variable(name), value)

    return _anywhere(case, variants)


def shrink_lattice(_: Toolchain, case: Case) -> Iterator[Case]:
    lattice = case.program.lattice
    yield from (moved(case, *image) for image in smaller_lattices(lattice, case.observer))


def simplify_values(_: Toolchain, case: Case) -> Iterator[Case]:
    """Make a value a number: by itself, or together with one type, wherever that is written."""
    zero = s.Number(0, case.program.lattice.bottom)
    types = [each for each in walk(case.program.body) if isinstance(each, s.RefType | s.CodeType)]
    programs = [_replaced(case.program, e, s.IntType(e.label)) for e in dict.fromkeys(types)]
    for each in (case, *[replace(case, program=program) for program in programs]):
        yield each
        yield from _anywhere(each, lambda node: [zero] if isinstance(node, TARGET_VALUE) else [])


STEPS = (inline_bindings, shrink_lattice, simplify_values)
