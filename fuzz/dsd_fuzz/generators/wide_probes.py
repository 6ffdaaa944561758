"""Single steps, widened before the checker has had its say. Most could not be accepted as such."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dsd_base.limits import reserve_stack
from dsd_core.limits import MAX_OBLIGATION_CASES
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators import inflation
from dsd_fuzz.generators.bytecode import asking_of_bytecode
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.forgeries import forgeries_of
from dsd_fuzz.generators.growth import Ask, Growth, with_flows
from dsd_fuzz.generators.near_misses import judged_alone
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.probes import compiled, probe_programs
from dsd_fuzz.generators.programs import CheckerCrashError, Generated, asking_of_source
from dsd_fuzz.generators.tuning import Effort, Forging, Size, Widening
from dsd_fuzz.generators.widening import Widener
from dsd_oracles.case import Case
from dsd_oracles.wellformed import broken_condition

_OF_PLANS = {"padding": Size.PADDING, "nesting": Size.WRAPPERS}
_OF_PROGRAMS = (
    "demands",
    "statements",
    "lists",
    "promises",
    "labels",
    "paths",
    "classes",
    "methods",
)
_OF_CODE = ("fan_in", "pile")
_DOUBLINGS_TO_LIMIT = MAX_OBLIGATION_CASES.bit_length()


def wide_steps(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    for generated in wide_programs(choices, toolchain, Widening.SORTS):
        yield from judged_alone(toolchain, generated)


def wide_runs(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    for generated in wide_programs(choices, toolchain, Widening.SORTS_TO_RUN):
        yield from generated.cases(1)


def wide_forgeries(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    sorts, unasked = Widening.SORTS_TO_FORGE, Widening.UNASKED_IF_FORGED
    for generated in wide_programs(choices, toolchain, sorts, unasked):
        yield from forgeries_of(
            toolchain, generated, Effort.WIDE_FORGERIES, Forging.CHANGES_IF_WIDE
        )


def wide_programs(
    choices: Choices, toolchain: Toolchain, odds: Sequence[str], unasked: float = Widening.UNASKED
) -> Iterator[Generated]:
    """Source or bytecode. Each assumes what the checker asks for, unless it goes `unasked`."""
    sorts = {choices.pick(odds) for _ in range(1 + choices.chance(Widening.TWO_SORTS))}
    # Two sorts multiply the flows, and their aliases multiply the oracle's work again.
    width = Size.WIDTH.large(choices, 1 / len(sorts) ** 2)
    reserve_stack(4 * width)
    sizes = Sizes(choices)
    if "promises" in sorts:
        sizes.large[Size.POSTCONDITION] = 1
    if "labels" in sorts and choices.chance(Widening.ABOUT_EFFECTS):
        plan = Plan.for_effects(choices, sizes)
    else:
        plan = Plan.draw(choices, sizes, Widening.SETTINGS)
    sizes.large.update({size: width for sort, size in _OF_PLANS.items() if sort in sorts})

    def cores(growth: Growth) -> Iterator[Method[Any] | None]:
        for method in growth.probes(Effort.WIDE_PROBES, unasked=Widening.CORE_GOES_UNASKED):
            growth.body = method.body or ()
            growth.body = inflation.padded(growth) if "padding" in sorts else growth.body
            method = growth.current(
                inflation.wrapped(growth) if "nesting" in sorts else growth.body
            )
            is_settled = choices.chance(Widening.CORE_IS_SETTLED)
            yield (is_settled and growth.finish(method, growth.ask(method))) or method

    for core in probe_programs(choices, plan, asking_of_source(toolchain), cores):
        widener = _widened(core, [each for each in _OF_PROGRAMS if each in sorts], width)
        if broken_condition(widener.program):
            continue
        ask, edits = asking_of_source(toolchain), [each for each in _OF_CODE if each in sorts]
        # Each case of a flow would be one more to assume, so a program with many goes unasked.
        has_many_cases = sorts == {"labels"} and _has_doubled_cases(widener, ask)
        wide = replace(core, program=widener.program, crowd=widener.crowd)
        if edits or choices.chance(Widening.IS_BYTECODE):
            wide = _edited(compiled(toolchain, wide), edits, width)
            ask = asking_of_bytecode(toolchain, typed=True)
        yield wide if has_many_cases or choices.chance(unasked) else _assuming(wide, ask)


def _widened(core: Generated, sorts: list[str], width: int) -> Widener:
    widener, chance = Widener(core, width), core.world.choices.chance
    for sort in sorts:
        getattr(widener, sort)()
    if widener.crowd and chance(Widening.CROWD_IS_PUBLIC):
        widener.assume_public()
    if widener.crowd and chance(Widening.STIRRED):
        widener.stir()
    has_pc = widener.program.methods[core.entry].signature.pc
    if widener.crowd and not has_pc and chance(Widening.RENEWED):
        widener.renew()
    return widener


def _has_doubled_cases(widener: Widener, ask: Ask) -> bool:
    """Now and then, where a flow into a wide join is needed, branches assign to its parts."""
    if not widener.chance(Widening.STIRRED_IN_BRANCHES):
        return False
    with suppress(CheckerCrashError):
        needed = ask(widener.program, entry := widener.program.methods[widener.entry]) or []
        narrow = [flow for flow in needed if len(flow[1]) < widener.width]
        is_affordable = 0 < len(needed) - len(narrow) <= Effort.FLOWS_WITH_MANY_CASES
        if is_affordable and (assuming := with_flows(widener.choices, entry, narrow)):
            widener.program, enough = widener.program.with_method(assuming), _DOUBLINGS_TO_LIMIT
            widener.stir_in_branches(widener.pick((enough, enough, widener.choices.below(enough))))
            return True
    return False


def _edited(generated: Generated, edits: list[str], width: int) -> Generated:
    program, method = generated.program, generated.program.methods[generated.entry]
    for edit in edits:
        editor = Editor(generated.growths[generated.entry], method.body or Code(), program)
        method = method.with_body(getattr(editor, edit)(width))
    return replace(generated, program=program.with_method(method))


def _assuming(generated: Generated, ask: Ask) -> Generated:
    """Callees first. A method that the checker refuses, or crashes on, stays as it is."""
    program = generated.program
    for name in generated.growths:
        try:
            needed = ask(program, method := program.methods[name])
        except CheckerCrashError:
            break
        if needed and (settled := with_flows(generated.world.choices, method, needed)):
            program = program.with_method(settled)
    return replace(generated, program=program)
