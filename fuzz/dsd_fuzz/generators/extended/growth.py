"""Proposals and moves with compound flow tests and raised domains. The checker says what types."""

from typing import Any

from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM, Atom, Flow, Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method
from dsd_core.syntax.tree import Binary, Constant, Expression, Statements
from dsd_fuzz.generators.arithmetic import either_way
from dsd_fuzz.generators.extended.conditions import Conditions
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.proposals import Proposals, path_expression
from dsd_fuzz.generators.tuning import Extending

_DOMAINS = ("fdelta", "xdelta")


def _assigning(domain: Atom, value: Expression) -> tree.Assignment:
    if domain == XDELTA_ATOM:
        return tree.Assign("xdelta", value)
    return tree.Write(path_expression(domain[:-1]), "fdelta", value)


class ExtendedProposals(Proposals):
    @property
    def raised(self) -> list[str]:
        """The kinds of domain that this program assigns to."""
        return [each for each in _DOMAINS if each in self.choices.switches]

    def raises_now(self) -> bool:
        return bool(self.raised) and self.chance(Extending.RAISES)

    def raising(self, owner: Path | None = None) -> tree.Assignment:
        """Upward or not."""
        is_own = self.pick(self.raised) == "xdelta"
        domain = XDELTA_ATOM if is_own else (*(owner or self.path()), "fdelta")
        match self.pick(Extending.NEW_DOMAINS):
            case "TOP":
                return _assigning(domain, Constant("TOP"))
            case "join":
                joined = either_way(self.choices, "\\/", path_expression(domain), self.domain())
                return _assigning(domain, joined)
        return _assigning(domain, self.domain())

    def assignment(self, *, quiet: bool = False) -> tree.Assignment:
        is_raise = self.plan.form != "call" and self.raises_now()
        return self.raising() if is_raise else super().assignment(quiet=quiet)

    def call(
        self,
        target: str | None = None,
        callee: Method[Any] | None = None,
        receiver: Path | None = None,
    ) -> tree.Call:
        """Most operands are public fillers, and a public receiver picks a body harmlessly."""
        if self.declarations.overrides and self.chance(Extending.SECRET_RECEIVER):
            secret = [name for name in self.variables["reference"] if self.types[name] != "BOT"]
            receiver = receiver or ((self.pick(secret),) if secret else None)
        return super().call(target, callee, receiver)

    def effect(self) -> tree.Assignment:
        if self.raises_now():
            return self.raising((self.pick(("this", *self.variables["reference"])),))
        return super().effect()

    def disturbance(self, atom: Atom) -> tree.Assignment:
        path = atom[:-1]
        owner = self.alias(path) if self.chance(Extending.RAISES_AN_ALIAS) else path
        if self.plan.form != "call" or not self.callees:
            return self.raising(owner) if self.raises_now() else super().disturbance(atom)
        is_about_effects = not self.choices.switches.isdisjoint(("fdelta", "summaries"))
        if self.plan.through_fields or not (
            is_about_effects and self.chance(Extending.CALL_SPARES_THE_PATH)
        ):
            return super().disturbance(atom)
        self.quiet = True
        call, self.quiet = self.call("ret", receiver=owner), False
        return call


class ExtendedGrowth(Growth):
    proposals = ExtendedProposals

    def test_of(self, flow: Flow) -> Expression:
        if "tests" not in self.choices.switches:
            return super().test_of(flow)

        def near() -> Flow:
            return self.near(flow) if self.chance(Extending.NEAR_LEAF) else flow

        return Conditions(self.choices, near, self.propose.condition).draw()

    def under_test(self, flow: Flow, inside: Statements) -> Statements:
        test = self.test_of(flow)
        match self.pick(Extending.TEST_PLACES):
            case "in a loop":
                return (tree.While(test, inside),)
            case "after a loop":
                return (
                    tree.While(test, (self.disturbance(flow),) * self.choices.below(2)),
                    *inside,
                )
            case "else":
                return (tree.If(test, (), inside),)
        return (tree.If(test, inside, ()),)

    def guard(self) -> Statements:
        if "tests" not in self.choices.switches:
            return super().guard()
        inside, after = self.split()
        return (*self.under_test(self.some_flow(), inside), *after)

    def test_then_disturb(self) -> Statements:
        if "tests" not in self.choices.switches:
            return super().test_then_disturb()
        flow = self.some_flow()
        return self.under_test(flow, (self.disturbance(flow), *self.body))

    def controlled(self, inside: Statements) -> tree.Statement:
        if "tests" in self.choices.switches and self.chance(Extending.COMPOUND_CONDITION):
            return self.arms(self.test_of(self.some_flow()), inside)
        return super().controlled(inside)

    def raise_for_a_need(self) -> Statements | None:
        """Raise the right side of a needed flow, as far as its left side."""
        atom, right = self.pick(self.needed)
        known = {*self.propose.types, TOP_ATOM[0]}
        ours = [a for a in sorted(right) if a[-1] in self.choices.switches and a[0] in known]
        if not ours or atom[0] not in known:
            return None
        domain = self.pick(ours)
        value: Expression = Constant("TOP")
        if atom != TOP_ATOM and self.choices.below(2):
            value = Binary("\\/", path_expression(domain), path_expression(atom))
        return (_assigning(domain, value), *self.body)

    def perhaps_raise(self) -> None:
        is_on = not self.choices.switches.isdisjoint(_DOMAINS)
        if is_on and self.needed and self.chance(Extending.RAISES_FOR_A_NEED):
            self.attempt(self.raise_for_a_need, tries=1)

    def complete(self, extra_moves: int) -> Method[Any] | None:
        if "xdelta" in self.choices.switches and self.signature.return_type == "XDELTA":
            self.attempt(lambda: (*self.body, *self.result()[:1]))
        self.perhaps_raise()
        return super().complete(extra_moves)

    def grow_callee(self) -> Method[Statements] | None:
        if "fdelta" in self.choices.switches and self.chance(Extending.CALLEE_ACTS):
            self.attempt(self.effect)
        return super().grow_callee()
