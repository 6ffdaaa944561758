"""Whole programs, and their cases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from dsd_core.labels.label import BOT, TOP, TOP_ATOM, Flow, sorted_flows
from dsd_core.syntax.program import Method, Program, constraints_of, flows_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.declarations import FIELD_KINDS, World
from dsd_fuzz.generators.growth import Ask, Growth, can_assume
from dsd_fuzz.generators.kinds import SMALL_NUMBERS, Kinds
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.proposals import Proposals
from dsd_fuzz.generators.states import StatePairs
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build

ENTRY = "test"

# Both states of a pair run on every level, and a wrong translation shows in nearly any state.
UNTYPED_PAIRS = 3
# A plan that the checker refuses costs little, so try others rather than come back with nothing.
_PLANS_PER_PROGRAM = 6
_ASSUME_LESS_CHANCE = 0.12

Rewrite = Callable[[Growth, Method[Any]], Method[Any] | None]
"""Turns a grown source method into the method that the program gets."""


@dataclass(frozen=True, slots=True)
class Generated:
    program: Program[Any]
    entry: str
    kinds: Kinds
    pairs: int

    def cases(self, choices: Choices) -> Iterator[Case]:
        return StatePairs(choices, self.program, self.entry, self.kinds).cases(self.pairs)


class CheckerCrashError(Exception):
    """The checker raised an exception on this method, which makes the method a find."""

    def __init__(self, method: Method[Any]) -> None:
        self.method = method


def asking(toolchain: Toolchain, infer: Callable[[Program[Any], Method[Any]], Any]) -> Ask:
    """Also refuses what needs TOP ~> BOT, and so could only ever run in a one-point lattice."""

    def ask(declarations: Program[Any], method: Method[Any]) -> list[Flow] | None:
        try:
            needed: set[Flow] | None = infer(declarations, method)
        except CheckerCrashError:
            raise
        except Exception as error:
            raise CheckerCrashError(method) from error
        if needed is None or (TOP_ATOM, BOT) in needed:
            return None
        flows = [*needed, *flows_of(method.signature.precondition)]
        raises = any(atom == TOP_ATOM for atom, _ in flows)
        if raises and toolchain.source_types.entailment.entails(flows, TOP, BOT):
            return None
        return sorted_flows(needed) if len(needed) > 1 else list(needed)

    return ask


def anything_goes(_declarations: Program[Any], _method: Method[Any]) -> list[Flow]:
    return []


def build_program(
    choices: Choices,
    ask: Ask,
    rewrite: Rewrite | None = None,
    draw_plan: Callable[[Choices], Plan] = Plan.draw,
) -> Generated | None:
    for _ in range(_PLANS_PER_PROGRAM):
        if generated := _follow(World(choices, draw_plan(choices)), ask, rewrite):
            return generated
    return None


def _follow(world: World, ask: Ask, rewrite: Rewrite | None) -> Generated | None:
    choices, plan = world.choices, world.plan
    callees = ("first", "second")[: plan.calls * (1 + choices.chance(0.06))]
    methods: list[Method[Any]] = []
    for name in (*callees, ENTRY):
        declared = world.declare(name, is_callee=name != ENTRY)
        growth = Growth(world, world.program([*methods, declared]), declared, ask)
        if name != ENTRY and not plan.disturbs and choices.chance(plan.external_chance):
            methods.append(_external(growth.propose, declared))
            continue
        try:
            method = growth.grow_entry() if name == ENTRY else growth.grow_callee()
            if method is not None and rewrite is not None:
                method = rewrite(growth, method)
        except CheckerCrashError as crash:
            methods.append(crash.method)
            break
        if method is None:
            return None
        methods.append(method)
    numbers = (*SMALL_NUMBERS, *growth.propose.numbers)
    kinds = Kinds(growth.propose.kinds, FIELD_KINDS, world.object_classes, numbers)
    return Generated(world.program(methods), methods[-1].name, kinds, plan.pairs)


def _external(propose: Proposals, declared: Method[Any]) -> Method[Any]:
    propose.world.result_kinds[declared.name] = "number"
    flows = [propose.flow() for _ in range(propose.pick((0, 1)))]
    precondition = constraints_of(flow for flow in flows if can_assume(declared.signature, flow))
    return Method(
        declared.name,
        replace(declared.signature, precondition=precondition, postcondition=()),
        (),
        None,
    )


def well_typed_program(
    choices: Choices, toolchain: Toolchain, draw_plan: Callable[[Choices], Plan] = Plan.draw
) -> Generated | None:
    """Well typed in the eyes of the checker under test, whatever that allows."""

    def infer(declarations: Program[Any], method: Method[Any]) -> set[Flow] | None:
        return toolchain.for_source(declarations, method).missing_precondition()

    return build_program(choices, asking(toolchain, infer), draw_plan=draw_plan)


def well_formed_program(choices: Choices) -> Generated:
    generated = None
    while generated is None:
        generated = build_program(choices, anything_goes, draw_plan=Plan.lavish)
    return generated


def assuming_less(choices: Choices, toolchain: Toolchain, generated: Generated) -> Generated:
    """Sometimes drop a flow that the checker asked for, and keep that if it accepts all the same.

    Asking what a method needs and checking it are different code, and the second gives the verdict.
    """
    program = generated.program
    method = program.methods[generated.entry]
    flows = method.signature.precondition
    if not (flows and choices.chance(_ASSUME_LESS_CHANCE)):
        return generated
    gone = choices.below(len(flows))
    weaker = replace(method.signature, precondition=flows[:gone] + flows[gone + 1 :])
    bolder = replace(generated, program=program.with_method(replace(method, signature=weaker)))
    try:
        build = Build(toolchain, bolder.program, None)
        return bolder if build.accepted[build.own_level] else generated
    except Exception:
        # The oracles will meet the same crash, and then it has a case.
        return bolder


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := well_typed_program(choices, toolchain):
        yield from assuming_less(choices, toolchain, generated).cases(choices)


def well_formed_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    return islice(well_formed_program(choices).cases(choices), UNTYPED_PAIRS)
