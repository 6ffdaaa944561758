"""Callees and callers that make full use of a signature, so that to break it is to leak."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dsd_core.labels.label import BOT, TOP
from dsd_core.syntax import tree
from dsd_core.syntax.program import Constraint, Method, Program, Slot
from dsd_core.syntax.tree import Binary, Constant, Expression, Statement, Statements
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.programs import Builder, Generated
from dsd_fuzz.generators.proposals import flow_test, path_expression
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Outsiders
from dsd_oracles.case import Case

_RET, _TOP = path_expression(("ret",)), Constant("TOP")


def _readings(growth: Growth) -> Iterator[Expression]:
    """A number for each thing that a caller passes."""
    variables, world = growth.propose.variables, growth.world
    yield from (path_expression((name,)) for name in variables["number"])
    yield from (Binary("~>", _TOP, path_expression((name,))) for name in variables["domain"])
    for name in variables["reference"]:
        yield path_expression((name, world.value))
        yield Binary("~>", _TOP, path_expression((name, "fdelta")))


def _keep_if_allowed(growth: Growth, statement: Statement) -> None:
    """A flow that it needs may join the precondition, or be tested on the spot."""
    body, needed = growth.body, growth.needed

    def before(first: Statement) -> Statements:
        return (first, *body)

    if not growth.attempt(partial(before, statement), tries=1):
        return
    new = [flow for flow in growth.needed if flow not in needed]
    if new and not growth.chance(Outsiders.CALLEE_ASSUMES):
        growth.body, growth.needed = body, needed
        if len(new) == 1 and growth.chance(Outsiders.CALLEE_TESTS):
            growth.attempt(partial(before, tree.If(flow_test(new[0]), (statement,), ())), tries=1)


def add_exacting_callee(builder: Builder) -> bool:
    """It returns the sum of what it may reveal, and writes where it may write."""
    declared = builder.world.declare(is_callee=True)
    if builder.choices.chance(Outsiders.PUBLIC_RESULT):
        declared = replace(declared, signature=replace(declared.signature, return_type="BOT"))
    growth = builder.growth(declared)
    choices, is_number = builder.choices, growth.propose.kinds["ret"] == "number"
    if not is_number and not growth.attempt(growth.result):
        return False
    if builder.plan.through_fields or choices.chance(Outsiders.CALLEE_WRITES):
        effect = growth.propose.effect()
        if choices.chance(Outsiders.CALLEE_OVERSTEPS):
            # The one spot may be here, where only a caller can show it.
            growth.body = (effect, *growth.body)
        else:
            _keep_if_allowed(growth, effect)
    if is_number:
        for reading in choices.shuffled(_readings(growth))[: Outsiders.CALLEE_READINGS]:
            _keep_if_allowed(growth, tree.Assign("ret", Binary("+", _RET, reading)))
        growth.body = (tree.Assign("ret", Constant(0)), *growth.body)
    if not builder.keep(growth, growth.complete(0)):
        return False
    builder.add_forwarders()
    if choices.chance(Outsiders.FORWARDED):
        builder.add_forwarder(builder.methods[-1])
    return True


def with_external_callees(generated: Generated) -> Generated | None:
    """An external's stand-in reveals all that its signature lets it. It can keep no promise."""

    def external(method: Method[Any]) -> Method[Any]:
        is_kept = method.name == generated.entry or method.signature.postcondition
        return method if is_kept else Method(method.name, method.signature, (), None)

    program = generated.program
    is_alone = len(program.methods) == 1
    return None if is_alone else replace(generated, program=program.map_methods(external))


def with_secret_caller(case: Case) -> Case | None:
    """Only a caller can show whether a method keeps to its pc: it calls when a secret says so."""
    method, program = case.program.methods[case.method], case.program
    signature = method.signature
    names = {*method.variable_types(), *program.methods}
    fresh = "secret".ljust(1 + max(map(len, names)), "_")
    inputs = ("this", *[each.name for each in signature.parameters])
    this, *passed = [path_expression((name,)) for name in inputs]
    call = tree.Call(fresh, this, method.name, tuple(passed))
    body = (tree.If(path_expression((fresh,)), (call,), ()),)
    own = replace(
        signature,
        parameters=(*signature.parameters, Slot(fresh, "TOP")),
        pc=BOT,
        precondition=(*signature.precondition, Constraint(TOP, signature.pc)),
        postcondition=(),
    )
    caller = Method(fresh, own, (), body)
    first, *others = program.classes
    classes = [replace(first, methods=(*first.methods, caller)), *others]
    return stateless_case(Program(classes), fresh) if signature.pc else None
