"""Programs that our rules would accept but for one spot. No outside tool is asked for them."""

from collections.abc import Iterator
from dataclasses import replace

from dsd_core.labels.label import Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Slot
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.growth import with_flows
from dsd_fuzz.generators.moves import can_assume
from dsd_fuzz.generators.names import Kind
from dsd_fuzz.generators.near_misses import near_miss
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import Builder, Generated, asking_of_source, well_typed_program
from dsd_fuzz.generators.proposals import path_expression
from dsd_fuzz.generators.tuning import Outsiders, Planning, Size
from dsd_fuzz.outside.signatures import add_exacting_callee
from dsd_fuzz.rewriting import with_operands

# The domain is public, but no label names it, so a checker cannot know which one it is.
_OWN_TYPES: dict[Kind, str] = {"number": "TOP", "reference": "TOP", "domain": "BOT"}


def unasked_moves(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """A well-typed body gets one more move, and keeps the precondition that it had before."""
    builder = Builder(World(choices, Plan.for_probes(choices)), asking_of_source(ours), None)
    if not builder.plan.calls or builder.add_callee():
        yield from _probes(builder)


def unasked_calls(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """The same, where the move is a call."""
    sizes, settings = Sizes(choices, Size.OF_PROBES), Outsiders.SETTINGS_OF_CALLS
    if choices.chance(Outsiders.PROMISES):
        # With this size set, both methods return a reference and promise something of it.
        sizes.large.setdefault(Size.POSTCONDITION, sizes[Size.POSTCONDITION])
        settings = Outsiders.SETTINGS_OF_PROMISES
    plan = Plan.draw(choices, sizes, settings)
    plan.form, plan.calls, plan.is_fixed = "call", True, True
    plan.domain_values = plan.domain_values or choices.chance(Outsiders.PASSES_DOMAINS)
    builder = Builder(World(choices, plan), asking_of_source(ours), None)
    if add_exacting_callee(builder):
        yield from _probes(builder)


def unasked_relinking(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """The same, where the move writes a link that a later statement depends on."""
    sizes = Sizes(choices, Size.OF_PROBES)
    plan = Plan.draw(choices, sizes, Outsiders.SETTINGS_OF_RELINKING)
    plan.form, plan.calls, plan.through_fields, plan.is_fixed = "write", False, True, True
    plan.link_chance = choices.pick(Planning.LINK_CHANCES_IF_DISTURBED)
    yield from _probes(Builder(World(choices, plan), asking_of_source(ours), None))


def unasked_tests(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """The same, where the move is a flow test that a use counts on, or nearly one."""
    plan = Plan.draw(choices, Sizes(choices, Size.OF_PROBES), ("tested use",))
    plan.form, plan.calls = choices.pick(("assign", "write")), False
    yield from _probes(Builder(World(choices, plan), asking_of_source(ours), None), assumes=False)


def _probes(builder: Builder, *, assumes: bool = True) -> Iterator[Generated]:
    world, choices = builder.world, builder.choices
    growth = builder.growth(world.declare(is_callee=False))
    for method in growth.probes(Outsiders.PROBES, unasked=Outsiders.UNASKED):
        needed = growth.needed or dict.fromkeys(growth.ever_needed if assumes else ())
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


def tainted_spots(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """One well-typed assignment, with an unknown for each operand in turn, and under a secret."""
    plan = Plan.draw(choices, Sizes(choices, Size.OF_PROBES), ("alone",))
    world = World(choices, plan)
    builder = Builder(world, asking_of_source(ours), None)
    if plan.calls and not add_exacting_callee(builder):
        return
    growth = builder.growth(world.declare(is_callee=False))
    if not growth.attempt(growth.prepend):
        return
    own = {kind: world.names.variable(kind, 2 + at, "own") for at, kind in enumerate(_OWN_TYPES)}
    growth.propose.kinds |= {name: kind for kind, name in own.items()}
    slots = [Slot(name, _OWN_TYPES[kind]) for kind, name in own.items()]
    growth.signature = replace(growth.signature, parameters=(*growth.signature.parameters, *slots))
    number, reference = own["number"], own["reference"]
    others: dict[Kind, list[Path]] = {
        "number": [(number,)],
        "reference": [(reference,)],
        "domain": [(reference, "fdelta"), (own["domain"],)],
    }
    (statement,) = growth.body
    operands, spoilt = tree.operands_of(statement), []
    for at, kind in enumerate(growth.propose.operand_kinds(statement, growth.declarations)):
        for other in map(path_expression, others[kind]):
            spoilt.append(with_operands(statement, (*operands[:at], other, *operands[at + 1 :])))
    secret = path_expression((number,))
    spoilt.append(growth.arms(secret, (statement,)))
    if isinstance(statement, tree.Call):
        # With a secret target, only what the callee does can be seen.
        spoilt.append(growth.arms(secret, (replace(statement, target=number),)))
    for each in choices.shuffled(spoilt)[: Outsiders.PROBES]:
        if method := with_flows(choices, growth.current((each,)), growth.needed):
            program = world.program([*builder.methods, method])
            yield Generated(program, method.name, world, builder.growths)


def changed(generated: Generated) -> Generated:
    return replace(generated, program=near_miss(generated) or generated.program)


def changed_programs(choices: Choices, ours: Toolchain) -> Iterator[Generated]:
    """A whole well-typed program, and then copies with one change each."""
    if generated := well_typed_program(choices, ours, sizes=Sizes(choices, Size.OF_TYPING)):
        yield generated
        yield from (changed(generated) for _ in range(Outsiders.CHANGES))
