"""Grows a method body backward, one move at a time, keeping the moves that the checker allows.

The checker under test says which flows the body still needs. Those steer the next move, and in
the end become the precondition, so that little is assumed which the checker did not ask for.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dsd_core.labels.label import Flow, Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Constraint, Method, Program, constraints_of
from dsd_core.syntax.tree import Statements
from dsd_engine.choices import Choices
from dsd_fuzz.generators import inflation
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.moves import Moves, can_assume
from dsd_fuzz.generators.proposals import flow_test
from dsd_fuzz.generators.tuning import Declaring, Effort, Growing

Ask = Callable[[Program[Any], Method[Any]], list[Flow] | None]
"""The flows that a method needs beyond its precondition, or None if the checker refuses it."""
Move = Callable[[], Statements | None]

_PLANNED_MOVES = {
    "alone": ("prepend",),
    "free": ("prepend", "any_move", "any_move"),
    "under a condition": ("under_condition",),
    "against its condition": ("undermine",),
    "against its signature": ("undermine_signature",),
    "tested use": ("use", "guard"),
    "by a chain": ("use", "assume_by_chain"),
    "before facts lapse": ("use", "echo", "assume_until_lapse", "disturb"),
    "calling itself": ("use", "recurse"),
    "before a use": ("use", "disturb"),
    "after an assumption": ("use", "assume_then_disturb"),
    "after a test": ("use", "test_then_disturb"),
    "in one arm": ("use", "disturb_in_one_arm"),
    "in a loop": ("use", "disturb_in_loop"),
    "through a relay": ("use", "relay"),
}


class Growth(Moves):
    def __init__(
        self, world: World, declarations: Program[Any], method: Method[Any], ask: Ask
    ) -> None:
        super().__init__(world, declarations, method)
        self.checker = ask
        self.asked = 0

    def planned_moves(self) -> list[Move]:
        moves: list[Move] = [getattr(self, name) for name in _PLANNED_MOVES[self.plan.setting]]
        if self.signature.postcondition:
            moves.insert(self.pick((0, len(moves))), self.result)
        return moves

    def grow_entry(self) -> Method[Statements] | None:
        """None if the checker refuses what the plan is about: the rest is not worth judging."""
        if not all(self.attempt(move) for move in self.planned_moves()):
            return None
        return self.complete(self.plan.extra_moves)

    def probes(
        self, count: int, unasked: float = Growing.GOES_UNASKED
    ) -> Iterator[Method[Statements]]:
        """Bodies that share their end, and differ in the move that the plan is about."""
        *first, last = self.planned_moves()
        is_planned = last != self.result
        if all(self.attempt(move) for move in first):
            start = self.body, self.needed, self.signature, len(self.ever_needed)
            for _ in range(count):
                if is_planned:
                    self.plan.vary(self.choices)
                    last = getattr(self, _PLANNED_MOVES[self.plan.setting][-1])
                if self.chance(unasked) and (body := last()) is not None:
                    self.needed = []
                    yield self.current(body)
                elif self.attempt(last, tries=1):
                    while self.chance(Growing.PROBE_GOES_ON * self.choices.maturity):
                        self.attempt(self.any_move, tries=1)
                    yield self.current(self.body)
                self.body, self.needed, self.signature, known = start
                del self.ever_needed[known:]

    def grow_callee(self) -> Method[Statements] | None:
        """A callee returns something, and often does something that its caller could notice."""
        plan, chance = self.plan, self.chance
        if plan.disturbs or self.signature.postcondition or chance(Growing.CALLEE_RETURNS):
            self.attempt(self.result)
        if self.needed and chance(Growing.CALLEE_TESTS):
            self.attempt(lambda: (tree.If(flow_test(self.pick(self.needed)), self.body, ()),))
        writes = (
            Growing.CALLEE_WRITES_IF_IT_RETURNS_THE_HARM if plan.disturbs else Growing.CALLEE_WRITES
        )
        if plan.through_fields or chance(writes):
            self.attempt(self.effect)
        if not plan.disturbs and chance(Growing.CALLEE_ASSUMES):
            self.attempt(self.assume)
        if not self.body and not self.attempt(tuple):
            return None
        goes_on = plan.has_locals or chance(Growing.CALLEE_GOES_ON)
        return self.complete(plan.extra_moves if goes_on else 0)

    def any_move(self) -> Statements | None:
        if self.chance(Growing.RECURSES):
            return self.recurse()
        names = Growing.MOVES + Growing.AIMED_MOVES if self.ever_needed else Growing.MOVES
        move: Move = getattr(self, self.pick(names))
        return move()

    def complete(self, extra_moves: int) -> Method[Statements] | None:
        """None if the body ends up needing what no precondition can say."""
        for _ in range(extra_moves):
            if self.can_afford_more:
                self.attempt(self.any_move)
        if self.method.locals and not self.chance(Growing.LOCALS_STAY_NULL):
            self.initialise()
        if self.world.pad:
            self.attempt(partial(inflation.padded, self))
        if self.world.switch:
            self.attempt(partial(inflation.wrapped, self))
        return self.finish(self.current(self.body), self.needed)

    def initialise(self) -> None:
        """Local variables start as null, which would stop most runs that read them."""
        propose, names = self.propose, [slot.name for slot in self.method.locals]
        propose.used_paths.clear()
        for options in (*propose.variables.values(), *propose.sources.values()):
            options[:] = [name for name in options if name not in names]

        def initial_values() -> Statements:
            values = propose.operands([propose.kinds[name] for name in names])
            return (*map(tree.Assign, names, values), *self.body)

        self.attempt(initial_values)

    def current(self, body: Statements) -> Method[Statements]:
        return Method(self.method.name, self.signature, self.method.locals, body)

    def attempt(self, move: Move, tries: int = Effort.TRIES_PER_MOVE) -> bool:
        for _ in range(tries):
            signature = self.signature
            body = move()
            needed = None if body is None else self.ask(self.current(body))
            if body is not None and needed is not None:
                self.body, self.needed = body, needed
                self.ever_needed += needed
                return True
            self.signature = signature
        return False

    @property
    def can_afford_more(self) -> bool:
        return self.asked < Effort.ASKED * self.choices.reach

    def ask(self, method: Method[Any]) -> list[Flow] | None:
        body = method.body or ()
        size = len(body) if isinstance(body, Code) else sum(1 for _ in tree.walk_statements(body))
        self.asked += size * (1 + len(self.needed))
        return self.checker(self.declarations, method)

    def finish(self, method: Method[Any], needed: list[Flow] | None) -> Method[Any] | None:
        """Add what is needed to the precondition. That is only news to a method that recurses."""
        for _ in range(Effort.ROUNDS):
            if needed is None or (assuming := with_flows(self.choices, method, needed)) is None:
                return None
            if not (needed and self.is_recursive):
                return assuming
            method = assuming
            needed = self.checker(self.declarations.with_method(method), method)
        return None


def with_flows(choices: Choices, method: Method[Any], flows: list[Flow]) -> Method[Any] | None:
    """The method with more in its precondition; None if no precondition can say it."""
    signature = method.signature
    if not flows:
        return method
    if not all(can_assume(signature, flow) for flow in flows):
        return None
    added = constraints_of(flows)
    if len(flows) > 1 and choices.chance(Declaring.JOINS_LEFT_SIDES):
        lefts: dict[Label, Label] = {}
        for each in added:
            lefts[each.right] = lefts.get(each.right, each.left) | each.left
        added = tuple([Constraint(left, right) for right, left in lefts.items()])
    at = choices.below(len(signature.precondition) + 1)
    precondition = (*signature.precondition[:at], *added, *signature.precondition[at:])
    signature = replace(signature, precondition=precondition)
    return Method(method.name, signature, method.locals, method.body)
