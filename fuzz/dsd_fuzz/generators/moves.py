"""The moves by which a body grows backward. Each gives a body, or None if it has no place."""

from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import Any

from dsd_core.labels.label import BOT, Flow, atoms_of, domain_of
from dsd_core.limits import MAX_SIGNATURE_PATH
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program, Signature, constraints_of
from dsd_core.syntax.tree import Binary, Expression, Statements
from dsd_fuzz.generators.arithmetic import ONE, TWO, ZERO, either_way
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.proposals import Proposals, flow_test, path_expression
from dsd_fuzz.generators.tuning import Calculating, Growing, Proposing, Size
from dsd_fuzz.rewriting import map_statements


def can_assume(signature: Signature, flow: Flow) -> bool:
    inputs = ["TOP", "this", *[slot.name for slot in signature.parameters]]
    return all(atom[0] in inputs and len(atom) <= MAX_SIGNATURE_PATH for atom in atoms_of(flow))


class Moves:
    proposals = Proposals

    def __init__(self, world: World, declarations: Program[Any], method: Method[Any]) -> None:
        self.world, self.plan, self.sizes = world, world.plan, world.sizes
        self.declarations = declarations
        self.method = method
        self.propose = self.proposals(world, declarations, method)
        self.choices = world.choices
        self.pick, self.chance = world.choices.pick, world.choices.chance
        self.signature = method.signature
        self.body: Statements = ()
        self.needed: list[Flow] = []
        # Also those that were needed once: a guard for one of them may have gone stale.
        self.ever_needed: list[Flow] = []
        self.is_recursive = False

    def some_flow(self) -> Flow:
        if not self.ever_needed or self.chance(Growing.ANY_FLOW):
            return self.propose.flow()
        is_current = self.needed and self.chance(Growing.STILL_NEEDED)
        return self.pick(self.needed if is_current else self.ever_needed)

    def near(self, flow: Flow) -> Flow:
        """The flow itself, or one that is easily mistaken for it."""
        atom, right = flow
        match "wider" if self.propose.now_and_then(Size.JOIN) else self.pick(Growing.NEAR_FLOWS):
            case "reversed" if len(right) == 1:
                return next(iter(right)), frozenset([atom])
            case "wider":
                return atom, right | (self.propose.join() or {self.propose.atom()})
            case "other left":
                return self.propose.atom(), right
            case "other right":
                return atom, frozenset([self.propose.atom()])
        return flow

    def split(self) -> tuple[Statements, Statements]:
        cut = 1 + self.choices.below(len(self.body)) if len(self.body) > 1 else 1
        return self.body[:cut], self.body[cut:]

    def arms(
        self, condition: Expression, inside: Statements, swap: float = Growing.IN_ELSE_ARM
    ) -> tree.If:
        share = Growing.OTHER_ARM_IF_FREE if self.plan.setting == "free" else Growing.OTHER_ARM
        other: Statements = (self.propose.assignment(),) if self.chance(share) else ()
        is_plain = inside and not tree.blocks_of(inside[0])
        if is_plain and self.chance(Growing.ARMS_ALIKE * self.choices.maturity):
            other = (self.propose.varied(inside[0], self.declarations),)
        return tree.If(condition, *((other, inside) if self.chance(swap) else (inside, other)))

    def repeated(self, inside: Statements) -> tree.While:
        """A loop on a counter that runs down."""
        counter = self.propose.place("number")
        value = path_expression(counter)
        condition: Expression = value
        following = Binary("/", value, TWO)
        if Size.TURNS in self.sizes.large or self.choices.below(2):
            condition, following = Binary(">", value, ZERO), Binary("-", value, ONE)
        if self.chance(Growing.LOOP_ON_ANY_CONDITION):
            return tree.While(self.propose.condition(), inside)
        if len(counter) == 1:
            return tree.While(condition, (*inside, tree.Assign(counter[0], following)))
        step = tree.Write(path_expression(counter[:-1]), counter[-1], following)
        return tree.While(condition, (*inside, step))

    # Moves that add a statement

    def result(self) -> Statements:
        propose, kind = self.propose, self.propose.kinds["ret"]
        if kind == "reference":
            return (propose.to_variable("ret", self.pick(("assign", "new"))), *self.body)
        if kind == "number" and self.chance(Growing.RETURNS_A_FIELD):
            field = path_expression((*propose.path(), self.world.value))
            return (tree.Assign("ret", field), *self.body)
        return (propose.assign("ret"), *self.body)

    def prepend(self) -> Statements:
        return (tree.Skip() if self.chance(Growing.SKIP) else self.propose.assignment(), *self.body)

    def use(self) -> Statements:
        return (self.propose.dependent_use(), *self.body)

    def echo(self) -> Statements | None:
        """A statement again, or nearly: checkers and optimisers remember the first too well."""
        if not self.body:
            return None
        is_next = self.chance(Growing.ABOUT_THE_NEXT)
        old = self.body[0] if is_next else self.pick(list(tree.walk_statements(self.body)))
        if self.chance(Growing.ECHOES_ELSEWHERE):
            return self.echo_elsewhere(old)
        if isinstance(old, tree.If | tree.While):
            inside = self.feeding(old) if self.choices.below(2) else self.propose.assignment()
            return (self.arms(old.condition, (inside,)), *self.body)
        new = self.propose.varied(old, self.declarations) if self.choices.below(2) else copy(old)
        between = (self.feeding(old),) if self.chance(Growing.FEEDS_BETWEEN) else ()
        return (new, *between, *self.body)

    def echo_elsewhere(self, old: tree.Statement) -> Statements:
        """The very same statement, blocks and all, under another pc or other facts."""
        again = map_statements((old,), copy)
        if self.choices.below(2):
            again = (self.controlled(again),)
        between = (self.disturbance(),) if self.chance(Growing.FEEDS_BETWEEN) else ()
        if self.choices.below(2):
            return (*again, *between, *self.body)
        return (*self.body, *between, *again)

    def feeding(self, statement: tree.Statement) -> tree.Assignment:
        """An assignment to something that a statement reads or assigns."""
        nodes = tree.walk_expressions(tree.operands_of(statement))
        places = [path for node in nodes if (path := tree.path_of(node))]
        if isinstance(statement, tree.Write) and (owner := tree.path_of(statement.owner)):
            places.append((*owner, statement.name))
        elif isinstance(statement, tree.Assign | tree.New | tree.Call):
            places.append((statement.target,))
        if not (places := [each for each in places if each[-1] not in ("xdelta", "fdelta")]):
            return self.propose.assignment()
        *owner_path, name = place = self.pick(places)
        if owner_path:
            is_same = self.chance(Proposing.DISTURBS_BY_SAME_PATH)
            return self.propose.write(place if is_same else (*self.propose.alias(place[:-1]), name))
        is_reference = self.propose.kinds[name] == "reference"
        return self.propose.to_variable(name, self.propose.form() if is_reference else "assign")

    def feed(self) -> Statements | None:
        return (self.feeding(self.body[0]), *self.body) if self.body else None

    def effect(self) -> Statements:
        return (self.propose.effect(), *self.body)

    def recurse(self, callee: Method[Any] | None = None) -> Statements | None:
        """A call to the method itself, or back to its caller, with a counter that runs down."""
        callee, kinds = callee or self.method, self.propose.kinds
        names = [slot.name for slot in callee.signature.parameters]
        ours = self.propose.variables["number"]
        counters = [name for name in names if kinds[name] == "number" and name in ours]
        if not counters:
            return None
        self.is_recursive = True
        call, counter = self.propose.call(callee=callee), path_expression((counters[0],))
        arguments = list(call.arguments)
        arguments[names.index(counters[0])] = Binary("-", counter, ONE)
        again = replace(call, arguments=tuple(arguments))
        guarded, at = tree.If(Binary(">", counter, ZERO), (again,), ()), self.choices.below(2)
        return (*self.body, guarded) if at else (guarded, *self.body)

    # Moves that put statements under a condition

    def controlled(self, inside: Statements) -> tree.Statement:
        if self.chance(Growing.LOOP_OVER_BRANCH):
            return self.repeated(inside)
        return self.arms(self.propose.condition(), inside)

    def nested(self, inside: Statements) -> Statements:
        for _ in range(self.sizes[Size.NESTING]):
            if not self.chance(Growing.NESTS_DIRECTLY):
                inside = (self.arms(self.propose.condition(), ()), *inside)
            if Size.NESTING in self.sizes.large:
                # Each loop assigns its counter, which few pcs allow.
                inside = (self.arms(self.propose.condition(), inside),)
            else:
                inside = (self.controlled(inside),)
        return inside

    def under_condition(self) -> Statements:
        return (self.controlled(self.nested((self.propose.assignment(quiet=True),))), *self.body)

    def branch(self) -> Statements:
        inside, after = self.split()
        return (self.arms(self.propose.condition(), inside), *after)

    def loop(self) -> Statements:
        inside, after = self.split()
        return (self.repeated(inside), *after)

    def test_of(self, flow: Flow) -> Expression:
        """A flow test, or an expression that has one in it and may show less."""
        test, propose = flow_test(flow), self.propose
        if self.chance(Growing.ODD_JOIN):
            sides = [test.left, test.right]
            side = self.choices.below(2)
            operator = "\\/" if not self.plan.sloppy else self.pick(("\\/", "+"))
            sides[side] = either_way(self.choices, operator, sides[side], propose.domain())
            test = Binary("~>", sides[0], sides[1])
        dressed: Expression = test
        while self.chance(Growing.DRESSED_TEST):
            operator = self.pick(Growing.DRESSINGS) or self.pick(self.pick(Calculating.FAMILIES))
            if dressed is test and operator in ("==", "!=") and self.choices.below(2):
                dressed = Binary(operator, test.left, test.right)
            else:
                other = self.pick((ZERO, ONE, None)) or propose.condition()
                dressed = either_way(self.choices, operator, dressed, other)
        return dressed

    def guard(self) -> Statements:
        flow = self.some_flow()
        test = self.test_of(flow if self.choices.below(2) else self.near(flow))
        if self.chance(Growing.TEST_BEFORE_USE):
            is_loop = self.chance(Growing.LOOP_OVER_BRANCH)
            return (
                tree.While(test, ()) if is_loop else self.arms(test, (tree.Skip(),)),
                *self.body,
            )
        inside, after = self.split()
        if self.chance(Growing.TEST_IN_LOOP):
            return (tree.While(test, inside), *after)
        return (self.arms(test, inside, Growing.USE_IN_ELSE_ARM), *after)

    def assume(self, flow: Flow | None = None) -> Statements | None:
        """Make a flow part of the precondition now, whatever comes to stand before its use."""
        flow = flow or self.near(self.some_flow())
        if not can_assume(self.signature, flow):
            return None
        flows, at = (
            self.signature.precondition,
            self.choices.below(1 + len(self.signature.precondition)),
        )
        extended = (*flows[:at], *constraints_of([flow]), *flows[at:])
        self.signature = replace(self.signature, precondition=extended)
        return self.body

    def assume_by_chain(self) -> Statements:
        """Give a needed flow by way of other domains. One link may be slightly wrong."""
        atom, right = self.some_flow()
        others = self.choices.shuffled(self.propose.variables["reference"])
        stops = [(name, "fdelta") for name in others[: self.sizes[Size.RELAY] - 1]]
        links = [(low, frozenset([high])) for low, high in pairwise((atom, *stops))]
        links.append((stops[-1], right))
        weak = self.choices.below(len(links))
        links[weak], body = self.near(links[weak]), self.body
        for link in links:
            if self.chance(Growing.CHAIN_IS_TESTED) or self.assume(link) is None:
                body = (tree.If(flow_test(link), body, ()),)
        return body

    def assume_until_lapse(self) -> Statements | None:
        """Give the needed flows by way of a variable, which is then assigned before their use."""
        roots = {atom[0] for flow in self.needed for atom in atoms_of(flow)}
        if not (others := [n for n in self.propose.variables["reference"] if n not in roots]):
            return None
        name = self.pick(others)
        for atom, right in self.needed:
            self.assume((atom, domain_of((name,))))
            self.assume(((name, "fdelta"), self.pick((right, BOT))))
        return (self.propose.assign(name), *self.body)

    # Moves that change what a needed flow, or a condition, is about

    def disturbance(self, flow: Flow | None = None) -> tree.Assignment:
        atom, right = flow or self.some_flow()
        atoms = [each for each in (atom, *sorted(right)) if len(each) > 1]
        if self.plan.through_fields:
            atoms = [each for each in atoms if len(each) > 2] or atoms
        # The IR checker's flows can mention temporaries, which no statement can.
        atoms = [each for each in atoms if each[0] in self.propose.types]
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
        if self.chance(Growing.ASSUMED_FIRST):
            self.assume(flow)
        return (self.disturbance(flow),)

    def disturb_in_one_arm(self) -> Statements:
        return (self.arms(self.propose.condition(), self.perhaps_assumed_disturbance()), *self.body)

    def disturb_in_loop(self) -> Statements:
        inside, after = self.split() if self.chance(Growing.USE_IN_THE_LOOP) else ((), self.body)
        return (self.repeated(inside + self.perhaps_assumed_disturbance()), *after)

    def relay(self) -> Statements | None:
        """Hand a reference on through several variables: at once, or one step a turn of a loop."""
        flow = self.some_flow()
        roots = [atom[0] for atom in (flow[0], *sorted(flow[1])) if len(atom) > 1]
        if not roots:
            return None
        if self.chance(Growing.RELAY_ASSUMES_ITS_START):
            self.assume(flow)
        first = self.pick(roots)
        others = [name for name in self.propose.variables["reference"] if name != first]
        names = [first, *self.choices.shuffled(others)[: self.sizes[Size.RELAY]]]
        copies = tuple([tree.Assign(a, path_expression((b,))) for a, b in pairwise(names)])
        if self.chance(Growing.RELAY_IN_A_LOOP):
            return (self.repeated(copies), *self.body)
        if self.choices.below(2):
            copies = tuple([self.arms(self.propose.condition(), (each,)) for each in copies])  # type: ignore[misc]
        return (*reversed(copies), *self.body)

    def undermine(self) -> Statements:
        """Branch on a field, and within the branch change which object it belongs to."""
        owner = self.propose.dependent_path()
        inside: Statements = (self.propose.disturbance((*owner, "fdelta")),)
        if self.chance(Growing.UNDERMINED_DEEPER):
            inner = path_expression((self.pick(self.propose.sources["number"] or ["ret"]),))
            inside = self.nested((self.arms(inner, inside, Growing.USE_IN_ELSE_ARM),))
        test = path_expression((*owner, self.world.value))
        return (self.arms(test, inside, Growing.USE_IN_ELSE_ARM), *self.body)

    def undermine_signature(self) -> Statements:
        """Change what the method's own pc is about, under further conditions or none."""
        inside = self.nested((self.disturbance((("xdelta",), self.signature.pc)),))
        return (
            (*inside, *self.body)
            if self.choices.below(2)
            else (self.controlled(inside), *self.body)
        )
