"""The least programs that put one rule to the test: a few statements, judged without a run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.bytecode import asking_of_bytecode
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.growth import Ask, Growth
from dsd_fuzz.generators.near_misses import judged_alone
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import Builder, CheckerCrashError, Generated, asking_of_source
from dsd_fuzz.generators.tuning import Editing, Effort, Extending, Planning, Size
from dsd_oracles.case import Case

_Probes = Callable[[Growth], Iterator[Method[Any] | None]]


def probe_programs(choices: Choices, plan: Plan, ask: Ask, probes: _Probes) -> Iterator[Generated]:
    """A callee is only a signature, unless what it writes may matter."""
    world = World(choices, plan)
    builder = Builder(world, ask, None)
    try:
        has_body = plan.through_fields or (
            choices.switches and choices.chance(Extending.HAS_A_BODY)
        )
        if plan.calls and has_body:
            builder.add(is_entry=False, is_callee=True)
        elif plan.calls:
            builder.add_external(must_run=False)
        builder.add_forwarders()
        for method in probes(builder.growth(world.declare(is_callee=False))):
            if method is not None:
                program = world.program([*builder.methods, method])
                yield Generated(program, method.name, world, builder.growths)
    except CheckerCrashError as crash:
        program = world.program([*builder.methods, crash.method])
        yield Generated(program, crash.method.name, world, builder.growths)


def of_source(growth: Growth, count: int = Effort.PROBES) -> Iterator[Method[Any] | None]:
    return (growth.finish(method, growth.needed) for method in growth.probes(count))


def source_steps(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    plan = Plan.for_probes(choices)
    for generated in probe_programs(choices, plan, asking_of_source(toolchain), of_source):
        yield from judged_alone(toolchain, generated)


def bytecode_steps(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    """As compiled, or with one edit, or with a result that is not stored, or control flow alone."""

    def edited(growth: Growth) -> Iterator[Method[Any] | None]:
        if (source := next(growth.probes(Effort.TRIES_PER_MOVE), None)) is not None:
            method = toolchain.compiler().method(source)
            editor = Editor(growth, method.body or Code())
            for _ in range(Effort.BYTECODE_PROBES):
                if code := editor.edit():
                    yield growth.finish(changed := method.with_body(code), growth.ask(changed))

    def unstored(growth: Growth) -> Iterator[Method[Any] | None]:
        for source in growth.probes(Effort.PROBES):
            method = toolchain.compiler().method(source)
            if code := Editor(growth, method.body or Code()).use_result():
                yield growth.finish(changed := method.with_body(code), growth.ask(changed))

    def tangled(growth: Growth) -> Iterator[Method[Any] | None]:
        editor = Editor(growth, Code())
        for _ in range(Effort.PROBES):
            method = growth.method.with_body(editor.tangle())
            yield growth.finish(method, growth.ask(method))

    probes: _Probes
    sort = choices.pick(Editing.PROBES)
    if sort == "tangled":
        plan, probes = Plan.draw(choices, Sizes(choices, (Size.TANGLE,)), ("free",)), tangled
    elif sort == "unstored":
        plan, probes = Plan.for_results(choices), unstored
    elif sort == "edited":
        plan, probes = Plan.for_bytecode(choices, Sizes(choices, (Size.STACK,))), edited
    else:
        plan, probes = (
            Plan.for_probes(choices, Planning.COMPILED_SETTINGS),
            partial(of_source, count=Effort.BYTECODE_PROBES),
        )
    ask = asking_of_bytecode(toolchain, typed=True)
    for generated in probe_programs(choices, plan, ask, probes):
        yield from judged_alone(toolchain, compiled(toolchain, generated))


def compiled(toolchain: Toolchain, generated: Generated) -> Generated:
    def as_code(method: Method[Any]) -> Method[Any]:
        return method if isinstance(method.body, Code) else toolchain.compiler().method(method)

    return replace(generated, program=generated.program.map_methods(as_code))
