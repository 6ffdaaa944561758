"""The pc raised too little, and flow tests believed too much."""

from collections.abc import Sequence

from dsd_core.labels.label import BOT, Flow, Label
from dsd_core.rules.assignments import Rules
from dsd_core.source.checker import SourceChecker
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import mutant


@mutant("pc.drop-condition")
class ConditionsRaiseNothing(Rules):
    """No condition raises the pc."""

    def raise_pc(self, pc: Label, condition: tree.Expression) -> Label:
        return pc


@mutant("pc.drop-outer")
class InnerConditionReplaces(Rules):
    """A condition's label replaces the pc, and is not joined with it."""

    def raise_pc(self, pc: Label, condition: tree.Expression) -> Label:
        return self.label(condition)


@mutant("pc.drop-flow-test")
class FlowTestsRaiseNothing(Rules):
    """A flow test does not raise the pc, even if it compares secret domains."""

    def raise_pc(self, pc: Label, condition: tree.Expression) -> Label:
        return pc if self.tested_flows(condition) else super().raise_pc(pc, condition)


@mutant("source.if-keeps-pc")
class IfRaisesNothing(SourceChecker):
    """T-IF does not raise the pc."""

    def inner_pc(self, statement: tree.If | tree.While, pc: Label) -> Label:
        return pc if isinstance(statement, tree.If) else super().inner_pc(statement, pc)


@mutant("source.while-keeps-pc")
class WhileRaisesNothing(SourceChecker):
    """T-WHILE does not raise the pc."""

    def inner_pc(self, statement: tree.If | tree.While, pc: Label) -> Label:
        return pc if isinstance(statement, tree.While) else super().inner_pc(statement, pc)


@mutant("source.else-under-bottom")
class ElseArmPublic(SourceChecker):
    """T-IF checks its else arm under the least pc."""

    def otherwise_arm(self, statement: tree.If, point: int, pc: Label) -> int:
        return super().otherwise_arm(statement, point, BOT)


@mutant("source.else-unchecked")
class ElseArmUnchecked(SourceChecker):
    """T-IF does not look at its else arm."""

    def otherwise_arm(self, statement: tree.If, point: int, pc: Label) -> int:
        return point


@mutant("source.ignore-signature-pc")
class BodyUnderBottom(SourceChecker):
    """A body is checked under the least pc, whatever its signature says."""

    def initial_pc(self) -> Label:
        return BOT


@mutant("source.else-assumes-test")
class ElseArmAssumesTest(SourceChecker):
    """T-IFLABEL gives the tested flow to the else arm too."""

    def otherwise_arm(self, statement: tree.If, point: int, pc: Label) -> int:
        assumed: Sequence[Flow] = self.graph.rules.tested_flows(statement.condition)
        return super().otherwise_arm(statement, self.enter(point, assumed), pc)


@mutant("test.reversed")
class TestReadBackward(Rules):
    """`a ~> b` is taken to show `b ~> a`."""

    def tested_flows(self, condition: tree.Expression) -> list[Flow]:
        if isinstance(condition, tree.Binary):
            condition = tree.Binary(condition.operator, condition.right, condition.left)
        return super().tested_flows(condition)


@mutant("test.join-is-both")
class TestSplitsJoin(Rules):
    """`a ~> b \\/ c` is taken to show `a ~> b` and `a ~> c`."""

    def tested_flows(self, condition: tree.Expression) -> list[Flow]:
        flows = super().tested_flows(condition)
        return flows + [(atom, frozenset([each])) for atom, right in flows for each in right]


@mutant("test.inequality-is-flow")
class InequalityIsATest(Rules):
    """`a != b` is taken to show `a ~> b`."""

    def tested_flows(self, condition: tree.Expression) -> list[Flow]:
        if isinstance(condition, tree.Binary) and condition.operator == "!=":
            condition = tree.Binary("~>", condition.left, condition.right)
        return super().tested_flows(condition)


@mutant("test.disjunction-is-conjunction")
class EitherIsBoth(Rules):
    """`a ~> b || e` is taken to show `a ~> b`."""

    def tested_flows(self, condition: tree.Expression) -> list[Flow]:
        if isinstance(condition, tree.Binary) and condition.operator == "||":
            return self.tested_flows(condition.left) + self.tested_flows(condition.right)
        return super().tested_flows(condition)
