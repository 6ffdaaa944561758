"""Whole programs, and their cases."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from dsd_base.limits import reserve_stack
from dsd_core.labels.label import BOT, TOP, TOP_ATOM, Flow, sorted_flows
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Method, Program, Signature, constraints_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Dimension, Sizes
from dsd_fuzz.generators.declarations import World, slot
from dsd_fuzz.generators.extended.growth import ExtendedGrowth
from dsd_fuzz.generators.extended.overriding import Overrider
from dsd_fuzz.generators.growth import Ask, Growth, with_flows
from dsd_fuzz.generators.moves import can_assume
from dsd_fuzz.generators.names import Kinds
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.proposals import path_expression
from dsd_fuzz.generators.states import StatePairs, pair_count
from dsd_fuzz.generators.tuning import Declaring, Effort, Extending, Pairing, Planning, Size
from dsd_oracles.case import FUEL, Case

Rewrite = Callable[[Growth, Method[Any], bool], Method[Any] | None]
"""Turns a grown source method into the one that the program gets, told whether it is the entry."""
DrawPlan = Callable[[Choices, Sizes], Plan]


@dataclass(frozen=True, slots=True)
class Generated:
    """`growths` can propose more for each method that was grown."""

    program: Program[Any]
    entry: str
    world: World
    growths: dict[str, Growth]
    crowd: Sequence[str] = ()

    def cases(self, count: int | None = None) -> Iterator[Case]:
        world, propose = self.world, self.growths[self.entry].propose
        large, numbers = world.sizes.large, Pairing.NUMBERS
        if world.plan.operators:
            numbers += tuple(propose.literals[-Pairing.WIDE_NUMBERS :])
        if turns := large.get(Size.TURNS):
            numbers += (turns,) * len(numbers)
        kinds = Kinds(
            propose.kinds, world.names.field_kinds, world.object_classes, numbers, self.crowd
        )
        pairs = StatePairs(world.choices, self.program, self.entry, kinds, world.sizes)
        extra = sum(large.get(each, 0) for each in Size.NEEDING_FUEL)
        count = pair_count(world.choices) if count is None else count
        return pairs.cases(count, FUEL + Effort.FUEL_PER_SIZE * extra)


class CheckerCrashError(Exception):
    """The checker raised an exception on this method, which makes the method a find."""

    def __init__(self, method: Method[Any]) -> None:
        self.method = method


def asking(infer: Callable[[Program[Any], Method[Any]], set[Flow] | None]) -> Ask:
    """Also refuses what needs TOP ~> BOT: that implies every flow, and would hide any other."""

    def ask(declarations: Program[Any], method: Method[Any]) -> list[Flow] | None:
        try:
            needed = infer(declarations, method)
        except CheckerCrashError:
            raise
        except Exception as error:
            raise CheckerCrashError(method) from error
        if needed is None or (TOP_ATOM, BOT) in needed:
            return None
        return sorted_flows(needed) if len(needed) > 1 else list(needed)

    return ask


def anything_goes(_declarations: Program[Any], _method: Method[Any]) -> list[Flow]:
    return []


def build_program(
    choices: Choices, sizes: Sizes, ask: Ask, draw_plan: DrawPlan, rewrite: Rewrite | None = None
) -> Generated | None:
    reserve_stack(2 * sum(sizes.large.values()))
    for _ in range(Effort.PLANS):
        if generated := Builder(World(choices, draw_plan(choices, sizes)), ask, rewrite).build():
            return generated
    return None


class Builder:
    """Callees come first, so that each method is checked against finished signatures."""

    def __init__(self, world: World, ask: Ask, rewrite: Rewrite | None) -> None:
        self.world, self.ask, self.rewrite = world, ask, rewrite
        self.plan, self.choices = world.plan, world.choices
        self.methods: list[Method[Any]] = []
        self.growths: dict[str, Growth] = {}

    def build(self) -> Generated | None:
        try:
            if self.plan.calls and not self.add_callee():
                return None
            for _ in range(self.world.sizes[Size.OTHER_METHODS]):
                self.add(is_entry=False, is_callee=False)
            if not self.add(is_entry=True, is_callee=False):
                return None
            entry = self.methods[-1].name
            if self.plan.calls and not self.rewrite and self.choices.chance(Planning.CALLS_BACK):
                self.call_back()
        except CheckerCrashError as crash:
            entry = crash.method.name
            self.methods = [*[each for each in self.methods if each.name != entry], crash.method]
        self.add_idle_methods()
        if len(self.methods) > 1 and self.choices.chance(Declaring.SHUFFLED):
            self.methods = self.choices.shuffled(self.methods)
        return Generated(self.world.program(self.methods), entry, self.world, self.growths)

    def growth(self, declared: Method[Any]) -> Growth:
        program = self.world.program([*self.methods, declared])
        kind = ExtendedGrowth if self.choices.switches else Growth
        growth = self.growths[declared.name] = kind(self.world, program, declared, self.ask)
        # A plan is about the callee that came last, behind all its forwarders.
        if self.plan.disturbs or Size.FORWARDERS in self.world.sizes.large:
            last = [each for each in growth.propose.callees if each is self.methods[-1]]
            growth.propose.callees = last or growth.propose.callees[-1:]
        return growth

    def keep(self, growth: Growth, method: Method[Any] | None, *, is_entry: bool = False) -> bool:
        if method is not None and method.body is not None and self.rewrite is not None:
            method = self.rewrite(growth, method, is_entry)
        if method is None or method.body is None:
            del self.growths[growth.method.name]
        if method is not None:
            self.methods.append(method)
        return method is not None

    def add(self, *, is_entry: bool, is_callee: bool) -> bool:
        growth = self.growth(self.world.declare(is_callee=is_callee))
        method = growth.grow_callee() if is_callee else growth.grow_entry()
        return self.keep(growth, method, is_entry=is_entry)

    def add_idle_methods(self) -> None:
        if count := self.world.sizes.large.get(Size.IDLE_METHODS):
            body = Code([Instruction("nop")]) if self.rewrite else ()
            self.methods[:0] = [self.world.idle_method(body) for _ in range(count)]

    def add_callee(self) -> bool:
        plan = self.plan
        external = Planning.EXTERNAL_IF_FREE if plan.setting == "free" else Planning.EXTERNAL
        if not plan.disturbs and self.choices.chance(external):
            self.add_external(must_run=True)
        elif not self.add(is_entry=False, is_callee=True):
            return False
        self.add_forwarders()
        return True

    def add_forwarders(self) -> None:
        """They, and the callee before them, may be overridden."""
        if not self.methods:
            return
        count, switches = self.world.sizes[Size.FORWARDERS], self.choices.switches
        while switches and self.choices.chance(Extending.FORWARDED):
            count += 1
        if "overrides" in switches:
            Overrider(self).override()
        for _ in range(count):
            if not self.add_forwarder(self.methods[-1]):
                break
            if "overrides" in switches and self.choices.chance(Extending.OVERRIDES_A_FORWARDER):
                Overrider(self).override()

    def add_external(self, *, must_run: bool) -> None:
        growth = self.growth(declared := self.world.declare(is_callee=True))
        flows: list[Flow] = []
        while self.choices.chance(Declaring.EXTERNAL_ASSUMES / (1 + 2 * len(flows))):
            flows.append(growth.propose.flow())
        signature = declared.signature
        added = constraints_of(flow for flow in flows if can_assume(signature, flow))
        signature = replace(signature, precondition=signature.precondition + added)
        if self.plan.disturbs and self.choices.chance(Declaring.ASKS_FOR_NOTHING):
            xdelta, *others = declared.signature.parameters
            parameters = (xdelta, *[slot(each.name, "TOP") for each in others])
            signature = Signature(parameters, "TOP", "BOT", TOP, (), signature.postcondition)
        if must_run:
            # Its stand-in returns a sum.
            self.world.result_kinds[declared.name], self.world.promised = "number", ()
            signature = replace(signature, postcondition=())
        self.keep(growth, Method(declared.name, signature, (), None))

    def add_forwarder(self, callee: Method[Any]) -> bool:
        name, signature = self.world.method_name(), callee.signature
        self.world.result_kinds[name] = self.world.result_kinds[callee.name]
        growth = self.growth(Method(name, signature, (), None))
        this, *passed = [
            path_expression((n,)) for n in ("this", *[p.name for p in signature.parameters])
        ]
        is_accepted = growth.attempt(lambda: (tree.Call("ret", this, callee.name, tuple(passed)),))
        method = growth.finish(growth.current(growth.body), growth.needed) if is_accepted else None
        return self.keep(growth, method)

    def call_back(self) -> None:
        """Let the first method call the last, and keep that if their preconditions settle."""
        methods = list(self.methods)
        if (growth := self.growths.get(methods[0].name)) is None:
            return
        growth.declarations, growth.signature = self.world.program(methods), methods[0].signature
        growth.propose.kinds = self.world.names.variable_kinds | growth.propose.kinds
        if not growth.attempt(partial(growth.recurse, methods[-1])):
            return
        methods[0] = growth.current(growth.body)
        for _ in range(Effort.ROUNDS):
            before = list(methods)
            for at, method in enumerate(before):
                if method.body is not None:
                    needed = self.ask(self.world.program(methods), method)
                    settled = None if needed is None else with_flows(self.choices, method, needed)
                    if settled is None:
                        return
                    methods[at] = settled
            if methods == before:
                self.methods = methods
                return


def asking_of_source(toolchain: Toolchain) -> Ask:
    return asking(
        lambda program, method: toolchain.for_source(program, method).missing_precondition()
    )


def well_typed_program(
    choices: Choices,
    toolchain: Toolchain,
    draw_plan: DrawPlan = Plan.draw,
    sizes: Sizes | None = None,
) -> Generated | None:
    """Well typed in the eyes of the checker under test, whatever that allows."""
    sizes = sizes or Sizes(choices, Size.OF_SOURCE)
    return build_program(choices, sizes, asking_of_source(toolchain), draw_plan)


def well_formed_program(choices: Choices, large: Sequence[Dimension] = Size.OF_SOURCE) -> Generated:
    generated, sizes = None, Sizes(choices, large)
    while generated is None:
        generated = build_program(choices, sizes, anything_goes, Plan.for_running)
    return generated


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := well_typed_program(choices, toolchain):
        yield from generated.cases()


def well_formed_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    return well_formed_program(choices).cases()
