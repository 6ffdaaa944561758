"""Smaller source cases."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_calculi.talc.case import SourceCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.trees import rewrite, variants


def _with(case: SourceCase, program: s.Program) -> SourceCase:
    left, right = ({v.name: e[v.name] for v in program.variables} for e in (case.left, case.right))
    return SourceCase(program, left, right)


def drop_parts(case: SourceCase) -> Iterator[SourceCase]:
    """Remove a declaration or a command, or put a command's body in its place."""

    def options(tree: Any) -> Iterator[Any]:
        if type(tree) is not tuple:
            return
        for index, item in enumerate(tree):
            bodies: list[s.Body] = [()]
            if isinstance(item, s.If):
                bodies += [item.then, item.otherwise]
            elif isinstance(item, s.While):
                bodies += [item.body, (s.If(item.guard, item.body[:-1], ()),)]
            elif isinstance(item, s.Call):
                bodies += [_inlined(case.program, item)]
            for body in bodies:
                yield (*tree[:index], *body, *tree[index + 1 :])

    return (_with(case, each) for each in variants(case.program, options) if each.variables)


def _inlined(program: s.Program, call: s.Call) -> s.Body:
    callee = next(each for each in program.procedures if each.name == call.procedure)
    actual = {s.Variable(p.name): a for p, a in zip(callee.parameters, call.arguments, strict=True)}
    return rewrite(callee.body, lambda n: actual.get(n, n) if isinstance(n, s.Variable) else n)


def drop_parameters(case: SourceCase) -> Iterator[SourceCase]:
    for procedure in case.program.procedures:
        for index in range(len(procedure.parameters)):
            yield _with(case, _without_parameter(case.program, procedure.name, index))


def _without_parameter(program: s.Program, name: str, index: int) -> s.Program:
    def change(node: Any) -> Any:
        match node:
            case s.Procedure(own, _, parameters) if own == name:
                return replace(node, parameters=parameters[:index] + parameters[index + 1 :])
            case s.Call(callee, arguments) if callee == name:
                return s.Call(name, arguments[:index] + arguments[index + 1 :])
        return node

    return rewrite(program, change)


def simplify_expressions(case: SourceCase) -> Iterator[SourceCase]:
    def options(tree: Any) -> Iterator[Any]:
        match tree:
            case s.Sum(left, right):
                yield from (left, right)
            case s.Constant(value) if value:
                yield from (s.Constant(0), s.Constant(1))

    return (_with(case, each) for each in variants(case.program, options))


def merge_variables(case: SourceCase) -> Iterator[SourceCase]:
    for gone in case.program.variables:
        for heir in case.program.variables:
            if gone is not heir:
                yield _with(case, _merged(case.program, gone, s.Variable(heir.name)))


def _merged(program: s.Program, gone: s.Declaration, heir: s.Variable) -> s.Program:
    rest = replace(program, variables=tuple(each for each in program.variables if each != gone))
    return rewrite(rest, lambda node: heir if node == s.Variable(gone.name) else node)


def simplify_values(case: SourceCase) -> Iterator[SourceCase]:
    for name in case.left:
        for left, right in ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2)):
            yield replace(case, left={**case.left, name: left}, right={**case.right, name: right})
