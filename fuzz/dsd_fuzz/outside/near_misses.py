"""Programs that our rules would accept but for one spot. No outside tool is asked for them."""

from collections.abc import Iterator
from dataclasses import replace

from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.growth import with_flows
from dsd_fuzz.generators.moves import can_assume
from dsd_fuzz.generators.near_misses import near_miss
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import Builder, Generated, asking_of_source, well_typed_program
from dsd_fuzz.generators.tuning import Outsiders, Size
from dsd_fuzz.outside.callees import add_exacting_callee


def unasked_moves(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """A well-typed body gets one more move, and keeps the precondition that it had before."""
    builder = Builder(World(choices, Plan.for_probes(choices)), asking_of_source(ours), None)
    if not builder.plan.calls or builder.add_callee():
        yield from _probes(builder)


def unasked_calls(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """The same, where the move is a call."""
    plan = Plan.draw(choices, Sizes(choices, Size.OF_PROBES), Outsiders.SETTINGS_OF_CALLS)
    plan.form, plan.calls, plan.is_fixed = "call", True, True
    builder = Builder(World(choices, plan), asking_of_source(ours), None)
    if add_exacting_callee(builder):
        yield from _probes(builder)


def _probes(builder: Builder) -> Iterator[Generated]:
    world, choices = builder.world, builder.choices
    growth = builder.growth(world.declare(is_callee=False))
    for method in growth.probes(Outsiders.PROBES, unasked=Outsiders.UNASKED):
        needed = growth.needed or dict.fromkeys(growth.ever_needed)
        flows = [flow for flow in needed if can_assume(method.signature, flow)]
        if flows and choices.chance(Outsiders.LOSES_A_FLOW):
            del flows[choices.below(len(flows))]
        if assuming := with_flows(choices, method, flows):
            program = world.program([*builder.methods, assuming])
            generated = Generated(program, method.name, world, builder.growths)
            # A callee's signature may claim too much, in a way that only this caller shows.
            if builder.methods and choices.chance(Outsiders.CHANGED_TOO):
                generated = changed(generated)
            yield generated


def changed(generated: Generated) -> Generated:
    return replace(generated, program=near_miss(generated) or generated.program)


def changed_programs(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """A whole well-typed program, and then copies with one change each."""
    if generated := well_typed_program(choices, ours, sizes=Sizes(choices, Size.OF_TYPING)):
        yield generated
        yield from (changed(generated) for _ in range(Outsiders.CHANGES))
