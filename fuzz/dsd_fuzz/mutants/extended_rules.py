"""The extended rules with a premise dropped, a condition misread, or a raise misjudged."""

from dsd_core.extended.flow_tests import FlowTests
from dsd_core.extended.rules import ExtendedRules
from dsd_core.labels.label import Atom, Flow, Label, Path
from dsd_core.rules.premises import EXTENDED_PREMISES
from dsd_core.rules.substitution import require_label
from dsd_core.syntax import tree
from dsd_core.syntax.tree import Binary, Constant
from dsd_fuzz.mutants.parts import OF_EXTENDED, without_premise

mutant = OF_EXTENDED.mutant

for _name, _premise in EXTENDED_PREMISES.items():
    _description = f"{_premise.rule} forgets that {_premise.statement}."
    OF_EXTENDED.add(f"extended.drop.{_name}", _description, without_premise(_name, ExtendedRules))


class _FailureShowsTheReverse(FlowTests):
    """Where `a ~> b` fails, `b ~> a` is taken to hold, as if all domains were comparable."""

    def ordered(self, test: Binary, outcome: bool) -> list[Flow]:
        return super().ordered(test if outcome else Binary("~>", test.right, test.left), True)


class _TrueOrShowsBoth(FlowTests):
    """Where `a || b` is true, both are taken to be."""

    def needs_both(self, operator: str, outcome: bool) -> bool:
        return outcome or super().needs_both(operator, outcome)


class _FalseAndRefutesBoth(FlowTests):
    """Where `a && b` is false, both are taken to be."""

    def needs_both(self, operator: str, outcome: bool) -> bool:
        return not outcome or super().needs_both(operator, outcome)


class _EqualInBothArms(FlowTests):
    """A comparison of two labels shows them equal, however it comes out."""

    def compared(self, test: Binary, *, is_equal: bool) -> list[Flow]:
        has_number = Constant in (type(test.left), type(test.right))
        return super().compared(test, is_equal=is_equal or not has_number)


class _AnyNumberIsTrue(FlowTests):
    """`e == 2` is read as `e == 1`."""

    def compared(self, test: Binary, *, is_equal: bool) -> list[Flow]:
        left, right = (Constant(1) if e == Constant(2) else e for e in (test.left, test.right))
        return super().compared(Binary(test.operator, left, right), is_equal=is_equal)


class _NegationIgnored(FlowTests):
    """`!e` shows what `e` does."""

    def compared(self, test: Binary, *, is_equal: bool) -> list[Flow]:
        return super().compared(test, is_equal=is_equal != (test.right == Constant(0)))


class _EitherIsTheFirst(FlowTests):
    """Of two alternatives that both show flows, the first is believed."""

    def either(self, ones: list[Flow], others: list[Flow]) -> list[Flow]:
        return ones if others else []


for _name, _tests in {
    "failure-shows-reverse": _FailureShowsTheReverse,
    "true-or-shows-both": _TrueOrShowsBoth,
    "false-and-refutes-both": _FalseAndRefutesBoth,
    "equal-in-both-arms": _EqualInBothArms,
    "any-number-is-true": _AnyNumberIsTrue,
    "negation-ignored": _NegationIgnored,
    "either-is-the-first": _EitherIsTheFirst,
}.items():
    _rules = type(_tests.__name__, (ExtendedRules,), {"tests": _tests()})
    OF_EXTENDED.add(f"extended.test.{_name}", _tests.__doc__ or "", _rules)


@mutant("extended.test.loop-assumes-both")
class LoopAssumesBoth(ExtendedRules):
    """The body of a source loop also learns what only its end shows."""

    def looping_flows(self, condition: tree.Expression) -> list[Flow]:
        return self.tested_flows(condition) + self.refuted_flows(condition)


@mutant("extended.fdelta.no-aliases")
class OnlyOnePathRises(ExtendedRules):
    """Raising `p.fdelta` is taken to leave `q.fdelta` as it was."""

    def at_most(self, atom: Atom, raised: Path, new: Label) -> Label:
        return new if atom == raised else frozenset([atom])


@mutant("extended.fdelta.all-are-aliases")
class EveryPathRises(ExtendedRules):
    """Raising `p.fdelta` is taken to raise `q.fdelta` too, where that helps."""

    def before_write(self, write: tree.Write, flow: Flow) -> list[Flow]:
        flows = super().before_write(write, flow)
        if write.name != "fdelta" or all(len(atom) == 1 for atom in flow[1]):
            return flows
        return [(atom, right | require_label(write.value)) for atom, right in flows]
