"""Callees that make full use of their signatures, so that to break one is to leak."""

from collections.abc import Iterator
from functools import partial

from dsd_core.syntax import tree
from dsd_core.syntax.tree import Binary, Constant, Expression, Statement, Statements
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.programs import Builder
from dsd_fuzz.generators.proposals import flow_test, path_expression
from dsd_fuzz.generators.tuning import Outsiders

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
    growth = builder.growth(builder.world.declare(is_callee=True))
    choices, is_number = builder.choices, growth.propose.kinds["ret"] == "number"
    if not is_number and not growth.attempt(growth.result):
        return False
    if builder.plan.through_fields or choices.chance(Outsiders.CALLEE_WRITES):
        _keep_if_allowed(growth, growth.propose.effect())
    if is_number:
        for reading in choices.shuffled(_readings(growth))[: Outsiders.CALLEE_READINGS]:
            _keep_if_allowed(growth, tree.Assign("ret", Binary("+", _RET, reading)))
        growth.attempt(lambda: (tree.Assign("ret", Constant(0)), *growth.body))
    if not builder.keep(growth, growth.complete(0)):
        return False
    builder.add_forwarders()
    return True
