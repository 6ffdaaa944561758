"""Grows a method body backward, one move at a time, keeping the moves that the checker allows.

The checker under test says which flows the body still needs. Those steer the next move, and in
the end become the precondition, so that nothing is assumed which the checker did not ask for.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import Flow, atoms_of, sorted_flows
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program, Signature, constraints_of
from dsd_core.syntax.tree import Binary, Statements
from fuzz.generators.declarations import World
from fuzz.generators.proposals import ONE, TWO, ZERO, Proposals, flow_test, path_expression

Ask = Callable[[Program[Any], Method[Any]], list[Flow] | None]
"""The flows that a method needs beyond its precondition, or None if the checker refuses it."""

_TRIES_PER_MOVE = 3


class Growth:
    def __init__(
        self, world: World, declarations: Program[Any], method: Method[Any], ask: Ask
    ) -> None:
        self.world = world
        self.declarations = declarations
        self.method = method
        self.ask = ask
        self.propose = Proposals(world, declarations, method)
        self.choices = world.choices
        self.pick, self.chance = world.choices.pick, world.choices.chance
        self.signature = method.signature
        self.body: Statements = ()
        self.needed: list[Flow] = []
        # Also those that were needed once: a guard for one of them may have gone stale.
        self.ever_needed: list[Flow] = []
        self.is_recursive = False
        features = world.features
        self.moves = [self.prepend, self.prepend, self.disturb, self.disturb, self.assume]
        if features.branches:
            self.moves += [self.branch, self.branch, self.branch, self.guard, self.guard]
        if features.loops:
            self.moves += [self.loop] * 3
        if features.calls and features.branches and self.chance(0.15):
            self.moves += [self.recurse] * 3

    def grow(self, moves: int, *, returns: bool) -> Method[Statements] | None:
        """None if the body ends up needing what no precondition can say."""
        if returns or self.signature.postcondition:
            self.attempt(self.result)
        elif not self.attempt(self.prepend):
            return None
        for _ in range(moves):
            self.attempt(None)
        self.initialise()
        return finish(self.declarations, self.current(self.body), self.needed, self.ask_again)

    def ask_again(self, declarations: Program[Any], method: Method[Any]) -> list[Flow] | None:
        """A new precondition is only news to a method that calls itself."""
        return self.ask(declarations.with_method(method), method) if self.is_recursive else []

    def current(self, body: Statements) -> Method[Statements]:
        return Method(self.method.name, self.signature, self.method.locals, body)

    def attempt(self, move: Callable[[], Statements | None] | None) -> bool:
        for _ in range(_TRIES_PER_MOVE):
            signature = self.signature
            body = (move or self.pick(self.moves))()
            needed = None if body is None else self.ask(self.declarations, self.current(body))
            if body is not None and needed is not None:
                self.body, self.needed = body, needed
                self.ever_needed += needed
                return True
            self.signature = signature
        return False

    def some_flow(self) -> Flow:
        if self.ever_needed and self.chance(0.9):
            return self.pick(self.needed if self.needed and self.chance(0.5) else self.ever_needed)
        return self.propose.flow()

    def split(self) -> tuple[Statements, Statements]:
        cut = 1 + self.choices.below(len(self.body)) if len(self.body) > 1 else 1
        return self.body[:cut], self.body[cut:]

    # Moves

    def result(self) -> Statements:
        if self.propose.kinds["ret"] == "reference":
            return (self.propose.disturbance(("ret", "fdelta")), *self.body)
        return (self.propose.assign("ret"), *self.body)

    def prepend(self) -> Statements:
        return (tree.Skip() if self.chance(0.02) else self.propose.assignment(), *self.body)

    def disturbance(self) -> tree.Assignment:
        atom, right = self.some_flow()
        atoms = [each for each in (atom, *sorted(right)) if len(each) > 1]
        return self.propose.disturbance(self.pick(atoms)) if atoms else self.propose.assignment()

    def disturb(self) -> Statements:
        return (self.disturbance(), *self.body)

    def assume(self) -> Statements | None:
        """Make a flow part of the precondition now, whatever comes to stand before its use."""
        flow = self.near(self.some_flow())
        if not can_assume(self.signature, flow):
            return None
        extended = self.signature.precondition + constraints_of([flow])
        self.signature = replace(self.signature, precondition=extended)
        return self.disturb() if self.chance(0.6) else self.body

    def near(self, flow: Flow) -> Flow:
        """The flow itself, or one that is easily mistaken for it."""
        atom, right = flow
        roll = self.choices.below(12)
        if roll == 11 and len(right) == 1:
            return next(iter(right)), frozenset([atom])
        if roll == 10:
            return atom, right | {self.propose.atom()}
        if roll == 9:
            return atom, frozenset([self.propose.atom()])
        return (self.propose.atom(), right) if roll == 8 else flow

    def branch(self) -> Statements:
        return self.conditional(self.propose.condition(), 0.3)

    def guard(self) -> Statements:
        return self.conditional(flow_test(self.near(self.some_flow())), 0.2)

    def conditional(self, condition: tree.Expression, swap_chance: float) -> Statements:
        inside, after = self.split()
        if self.chance(0.15):
            inside, after = (self.disturbance(),), self.body
        other = (self.propose.assignment(),) if self.chance(0.2) else ()
        arms = (other, inside) if self.chance(swap_chance) else (inside, other)
        return (tree.If(condition, *arms), *after)

    def loop(self) -> Statements:
        inside, after = self.split()
        if self.chance(0.5):
            inside += (self.disturbance(),)
        counter = self.propose.place("number")
        value = path_expression(counter)
        condition, following = self.pick(
            ((Binary(">", value, ZERO), Binary("-", value, ONE)), (value, Binary("/", value, TWO)))
        )
        if self.chance(0.05):
            condition = self.propose.condition()
        if len(counter) == 1:
            inside += (tree.Assign(counter[0], following),)
        else:
            inside += (tree.Write(path_expression(counter[:-1]), counter[-1], following),)
        return (tree.While(condition, inside), *after)

    def recurse(self) -> Statements | None:
        """A call to the method itself, with a counter that runs down."""
        names = [slot.name for slot in self.signature.parameters]
        if "n" not in names:
            return None
        self.is_recursive = True
        call, counter = self.propose.call(callee=self.method), path_expression(("n",))
        arguments = list(call.arguments)
        arguments[names.index("n")] = Binary("-", counter, ONE)
        again = replace(call, arguments=tuple(arguments))
        return (tree.If(Binary(">", counter, ZERO), (again,), ()), *self.body)

    def initialise(self) -> None:
        """Local variables and `ret` start as null, which would stop most runs that read them."""
        names = [slot.name for slot in self.method.locals]
        if any(path[0] == "ret" for path in self.propose.used_paths):
            names.append("ret")
        self.propose.used_paths.clear()
        for options in self.propose.variables.values():
            options[:] = [name for name in options if name not in names]
        for name in names:
            self.attempt(lambda name=name: (self.propose.assign(name), *self.body))  # type: ignore[misc]


def can_assume(signature: Signature, flow: Flow) -> bool:
    inputs = ["TOP", "this", *[slot.name for slot in signature.parameters]]
    return all(atom[0] in inputs for atom in atoms_of(flow))


def finish(
    declarations: Program[Any], method: Method[Any], needed: list[Flow] | None, ask: Ask
) -> Method[Any] | None:
    """Add what is needed to the precondition, until the checker asks for no more."""
    for _ in range(3):
        if needed is None or not all(can_assume(method.signature, flow) for flow in needed):
            return None
        if needed:
            precondition = method.signature.precondition + constraints_of(sorted_flows(needed))
            signature = replace(method.signature, precondition=precondition)
            method = Method(method.name, signature, method.locals, method.body)
        needed = ask(declarations, method)
        if needed == []:
            return method
    return None
