"""Whole programs, and their cases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from dsd_core.labels.label import BOT, TOP, TOP_ATOM, Flow, sorted_flows
from dsd_core.syntax.program import Method, Program, constraints_of, flows_of
from dsd_core.toolchain import Toolchain
from fuzz.engine.choices import Choices
from fuzz.generators.declarations import FIELD_KINDS, Features, World
from fuzz.generators.growth import Ask, Growth, can_assume
from fuzz.generators.kinds import SMALL_NUMBERS, Kinds
from fuzz.generators.proposals import Proposals
from fuzz.generators.states import StatePairs
from oracles.case import Case

ENTRY = "test"

# Most bugs show in two or three statements, and every further one is a chance to hide them.
_MOVES = (0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 10)
_CALLEE_MOVES = (0, 0, 1, 1, 1, 2, 3)
PAIRS_PER_PROGRAM = 8

Rewrite = Callable[[Growth, Method[Any]], Method[Any] | None]
"""Turns a grown source method into the method that the program gets."""


@dataclass(frozen=True, slots=True)
class Generated:
    program: Program[Any]
    kinds: dict[str, Kinds]

    def cases(self, choices: Choices, pairs: int) -> Iterator[Case]:
        """Mostly of the last method, which calls the others."""
        *callees, last = self.kinds
        yield from StatePairs(choices, self.program, last, self.kinds[last]).cases(pairs)
        for name in callees:
            yield from StatePairs(choices, self.program, name, self.kinds[name]).cases(pairs // 4)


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


def build_program(choices: Choices, ask: Ask, rewrite: Rewrite | None = None) -> Generated | None:
    world = World(choices, Features.draw(choices))
    callees = choices.pick((1, 1, 1, 2)) if world.features.calls else 0
    methods: list[Method[Any]] = []
    kinds: dict[str, Kinds] = {}
    for name in (*("first", "second")[:callees], ENTRY):
        is_callee = name != ENTRY
        declared = world.declare(name, is_callee=is_callee)
        growth = Growth(world, world.program([*methods, declared]), declared, ask)
        if is_callee and not declared.signature.postcondition and choices.chance(0.1):
            methods.append(_external(growth.propose, declared))
            continue
        crashed = False
        try:
            moves = choices.pick(_CALLEE_MOVES if is_callee else _MOVES)
            method = growth.grow(moves, returns=is_callee or choices.chance(0.2))
            if method is not None and rewrite is not None:
                method = rewrite(growth, method)
        except CheckerCrashError as crash:
            method, crashed = crash.method, True
        if method is not None:
            methods.append(method)
            numbers = (*SMALL_NUMBERS, *growth.propose.numbers)
            kinds[name] = Kinds(growth.propose.kinds, FIELD_KINDS, world.object_classes, numbers)
        if crashed:
            break
    return Generated(world.program(methods), kinds) if kinds else None


def _external(propose: Proposals, declared: Method[Any]) -> Method[Any]:
    propose.world.result_kinds[declared.name] = "number"
    flows = [propose.flow() for _ in range(propose.pick((0, 1, 1)))]
    precondition = constraints_of(flow for flow in flows if can_assume(declared.signature, flow))
    return Method(declared.name, replace(declared.signature, precondition=precondition), (), None)


def well_typed_program(choices: Choices, toolchain: Toolchain) -> Generated | None:
    """Well typed in the eyes of the checker under test, whatever that allows."""

    def infer(declarations: Program[Any], method: Method[Any]) -> set[Flow] | None:
        return toolchain.for_source(declarations, method).missing_precondition()

    return build_program(choices, asking(toolchain, infer))


def well_formed_program(choices: Choices) -> Generated:
    generated = build_program(choices, anything_goes)
    assert generated is not None
    return generated


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := well_typed_program(choices, toolchain):
        yield from generated.cases(choices, PAIRS_PER_PROGRAM)


def well_formed_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    return well_formed_program(choices).cases(choices, PAIRS_PER_PROGRAM // 2)
