"""Grows a method body backward, one move at a time, keeping the moves that the checker allows.

The checker under test says which flows the body still needs. Those steer the next move, and in
the end become the precondition, so that little is assumed which the checker did not ask for.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dsd_core.labels.label import Flow, atoms_of, sorted_flows
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program, Signature, constraints_of
from dsd_core.syntax.tree import Binary, Statements
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.proposals import ONE, TWO, ZERO, Proposals, flow_test, path_expression

Ask = Callable[[Program[Any], Method[Any]], list[Flow] | None]
"""The flows that a method needs beyond its precondition, or None if the checker refuses it."""
Move = Callable[[], Statements | None]

_TRIES_PER_MOVE = 3


class Growth:
    def __init__(
        self, world: World, declarations: Program[Any], method: Method[Any], ask: Ask
    ) -> None:
        self.world = world
        self.plan = world.plan
        self.declarations = declarations
        self.method = method
        self.checker = ask
        self.propose = Proposals(world, declarations, method)
        self.choices = world.choices
        self.pick, self.chance = world.choices.pick, world.choices.chance
        self.signature = method.signature
        self.body: Statements = ()
        self.needed: list[Flow] = []
        # Also those that were needed once: a guard for one of them may have gone stale.
        self.ever_needed: list[Flow] = []
        self.is_recursive = False

    def grow_entry(self) -> Method[Statements] | None:
        """None if the checker refuses what the plan is about: the rest is not worth running."""
        moves = self.planned_moves()
        if self.signature.postcondition:
            moves.insert(self.pick((0, len(moves))), self.result)
        if not all(self.attempt(move) for move in moves):
            return None
        return self.complete(self.plan.extra_moves)

    def grow_callee(self) -> Method[Statements] | None:
        """A callee returns something, and often does something that its caller could notice."""
        returns = self.plan.disturbs or self.signature.postcondition or self.chance(0.75)
        if returns:
            self.attempt(self.result)
        if self.needed and self.chance(0.8 if self.plan.domain_values else 0.1):
            self.attempt(lambda: (tree.If(flow_test(self.pick(self.needed)), self.body, ()),))
        if self.plan.through_fields or self.chance(0.15 if self.plan.disturbs else 0.6):
            self.attempt(lambda: (self.propose.effect(), *self.body))
        if self.chance(0.25):
            self.attempt(self.assume)
        if not self.body and not self.attempt(tuple):
            return None
        return self.complete(self.pick((0, 0, 0, 0, 0, 0, 1, 2)))

    def planned_moves(self) -> list[Move]:
        match self.plan.setting:
            case "alone" | "free":
                return [self.prepend]
            case "under a condition":
                return [self.under_condition]
            case "against its condition":
                return [self.undermine]
            case "tested use":
                return [self.use, self.guard]
            case "before a use":
                return [self.use, self.disturb]
            case "after an assumption":
                return [self.use, self.assume_then_disturb]
            case "after a test":
                return [self.use, self.test_then_disturb]
            case "in one arm":
                return [self.use, self.disturb_in_one_arm]
            case "in a loop":
                return [self.use, self.disturb_in_loop]

    def any_move(self) -> Statements | None:
        moves: list[Move] = [self.prepend, self.prepend, self.branch, self.branch, self.loop]
        if self.ever_needed:
            moves += [self.disturb, self.disturb, self.guard, self.assume, self.disturb_in_one_arm]
        if self.plan.calls and self.chance(0.5):
            moves.append(self.recurse)
        return self.pick(moves)()

    def complete(self, extra_moves: int) -> Method[Statements] | None:
        """None if the body ends up needing what no precondition can say."""
        for _ in range(extra_moves):
            self.attempt(self.any_move)
        self.initialise()
        return finish(self.declarations, self.current(self.body), self.needed, self.ask_again)

    def ask(self, method: Method[Any]) -> list[Flow] | None:
        needed = self.checker(self.declarations, method)
        if needed and self.plan.keeps_secrets and not all(right for _, right in needed):
            return None
        return needed

    def ask_again(self, declarations: Program[Any], method: Method[Any]) -> list[Flow] | None:
        """A new precondition is only news to a method that calls itself."""
        return self.checker(declarations.with_method(method), method) if self.is_recursive else []

    def current(self, body: Statements) -> Method[Statements]:
        return Method(self.method.name, self.signature, self.method.locals, body)

    def attempt(self, move: Move) -> bool:
        for _ in range(_TRIES_PER_MOVE):
            signature = self.signature
            body = move()
            needed = None if body is None else self.ask(self.current(body))
            if body is not None and needed is not None:
                self.body, self.needed = body, needed
                self.ever_needed += needed
                return True
            self.signature = signature
        return False

    def some_flow(self) -> Flow:
        if self.ever_needed and self.chance(0.95):
            return self.pick(self.needed if self.needed and self.chance(0.7) else self.ever_needed)
        return self.propose.flow()

    def near(self, flow: Flow) -> Flow:
        """The flow itself, or one that is easily mistaken for it."""
        atom, right = flow
        roll = self.choices.below(10)
        if roll == 9 and len(right) == 1:
            return next(iter(right)), frozenset([atom])
        if roll == 8:
            return atom, right | {self.propose.atom()}
        if roll == 7:
            other = self.propose.atom()
            return (other, right) if self.chance(0.5) else (atom, frozenset([other]))
        return flow

    def split(self) -> tuple[Statements, Statements]:
        cut = 1 + self.choices.below(len(self.body)) if len(self.body) > 1 else 1
        return self.body[:cut], self.body[cut:]

    def arms(self, condition: tree.Expression, inside: Statements, swap: float = 0.4) -> tree.If:
        other = (self.propose.assignment(),) if self.chance(0.1) else ()
        return tree.If(condition, *((other, inside) if self.chance(swap) else (inside, other)))

    def repeated(self, inside: Statements) -> tree.While:
        """A loop on a counter that runs down."""
        counter = self.propose.place("number")
        value = path_expression(counter)
        condition, following = self.pick(
            ((Binary(">", value, ZERO), Binary("-", value, ONE)), (value, Binary("/", value, TWO)))
        )
        if self.chance(0.05):
            condition = self.propose.condition()
        if len(counter) == 1:
            return tree.While(condition, (*inside, tree.Assign(counter[0], following)))
        step = tree.Write(path_expression(counter[:-1]), counter[-1], following)
        return tree.While(condition, (*inside, step))

    # Moves that add a statement

    def result(self) -> Statements:
        if self.propose.kinds["ret"] == "reference":
            return (self.propose.to_variable("ret", self.pick(("assign", "new"))), *self.body)
        if self.propose.kinds["ret"] == "number" and self.chance(0.4):
            return (tree.Assign("ret", path_expression((*self.propose.path(), "v"))), *self.body)
        return (self.propose.assign("ret"), *self.body)

    def prepend(self) -> Statements:
        return (tree.Skip() if self.chance(0.02) else self.propose.assignment(), *self.body)

    def use(self) -> Statements:
        return (self.propose.dependent_use(), *self.body)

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

    # Moves that put statements under a condition

    def controlled(self, inside: Statements) -> tree.Statement:
        return (
            self.repeated(inside)
            if self.chance(0.2)
            else self.arms(self.propose.condition(), inside)
        )

    def under_condition(self) -> Statements:
        inside: Statements = (self.propose.assignment(quiet=True),)
        for _ in range(self.pick((0, 0, 0, 0, 0, 1, 1, 2))):
            if self.chance(0.6):
                inside = (self.controlled(inside),)
            else:
                inside = (self.controlled((self.arms(self.propose.condition(), ()), *inside)),)
        return (self.controlled(inside), *self.body)

    def branch(self) -> Statements:
        inside, after = self.split()
        return (self.arms(self.propose.condition(), inside), *after)

    def loop(self) -> Statements:
        inside, after = self.split()
        return (self.repeated(inside), *after)

    def guard(self) -> Statements:
        test = flow_test(self.near(self.some_flow()))
        if self.chance(0.4):
            other = self.propose.number()
            test = self.pick(
                (
                    Binary("||", test, other),
                    Binary("&&", other, test),
                    Binary("==", test, ZERO),
                    Binary("!=", test.left, test.right),
                )
            )
        if self.chance(0.15):
            return (self.arms(test, (tree.Skip(),)), *self.body)
        inside, after = self.split()
        return (self.arms(test, inside, 0.2), *after)

    def assume(self, flow: Flow | None = None) -> Statements | None:
        """Make a flow part of the precondition now, whatever comes to stand before its use."""
        flow = flow or self.near(self.some_flow())
        if not can_assume(self.signature, flow):
            return None
        extended = self.signature.precondition + constraints_of([flow])
        self.signature = replace(self.signature, precondition=extended)
        return self.body

    # Moves that change what a needed flow, or a condition, is about

    def disturbance(self, flow: Flow | None = None) -> tree.Assignment:
        atom, right = flow or self.some_flow()
        atoms = [each for each in (atom, *sorted(right)) if len(each) > 1]
        if self.plan.through_fields:
            atoms = [each for each in atoms if len(each) > 2] or atoms
        return self.propose.disturbance(self.pick(atoms)) if atoms else self.propose.assignment()

    def disturb(self) -> Statements:
        return (self.disturbance(), *self.body)

    def assume_then_disturb(self) -> Statements:
        flow = self.some_flow()
        self.assume(flow)
        return (self.disturbance(flow), *self.body)

    def test_then_disturb(self) -> Statements:
        flow = self.some_flow()
        return (tree.If(flow_test(flow), (self.disturbance(flow), *self.body), ()),)

    def perhaps_assumed_disturbance(self) -> Statements:
        flow = self.some_flow()
        if self.chance(0.5):
            self.assume(flow)
        return (self.disturbance(flow),)

    def disturb_in_one_arm(self) -> Statements:
        return (self.arms(self.propose.condition(), self.perhaps_assumed_disturbance()), *self.body)

    def disturb_in_loop(self) -> Statements:
        inside, after = self.split() if self.chance(0.6) else ((), self.body)
        return (self.repeated(inside + self.perhaps_assumed_disturbance()), *after)

    def undermine(self) -> Statements:
        """Branch on a field, and within the branch change which object it belongs to."""
        owner = self.propose.dependent_path()
        inside: tree.Statement = self.propose.disturbance((*owner, "fdelta"))
        if self.chance(0.45):
            inner = path_expression((self.pick(self.propose.sources["number"] or ["ret"]),))
            inside = self.arms(
                inner if self.chance(0.7) else self.propose.condition(), (inside,), 0.2
            )
        return (self.arms(path_expression((*owner, "v")), (inside,), 0.2), *self.body)

    def initialise(self) -> None:
        """Local variables and `ret` start as null, which would stop most runs that read them."""
        names = [slot.name for slot in self.method.locals]
        self.propose.used_paths.clear()
        for options in (*self.propose.variables.values(), *self.propose.sources.values()):
            options[:] = [name for name in options if name not in names]
        for name in names:
            self.attempt(partial(self.initial_value, name))

    def initial_value(self, name: str) -> Statements:
        return (self.propose.assign(name), *self.body)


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
