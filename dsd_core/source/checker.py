"""The source checker: the rules for control flow (thesis, Figure 3.4)."""

from collections.abc import Sequence
from typing import Any

from dsd_core.labels.label import Flow, Label
from dsd_core.limits import MAX_ERRORS_PER_METHOD
from dsd_core.rules.graph import ENTRY, Graph
from dsd_core.rules.inference import Inference, TypeSystem
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program


class SourceChecker:
    """Checks one method. Each rule takes the point before a statement and returns the one after."""

    def __init__(
        self, system: TypeSystem, program: Program[Any], method: Method[tree.Statements]
    ) -> None:
        self.system = system
        self.method = method
        self.graph = Graph(system.rules_for(program, method.variable_types()))

    def check(self, most_failures: int = MAX_ERRORS_PER_METHOD) -> Inference:
        return self.derive().check(most_failures)

    def missing_precondition(self) -> set[Flow] | None:
        return self.derive().missing_precondition()

    def derive(self) -> Inference:
        """T-METHOD: the body leads from precondition to postcondition under the signature's pc."""
        self.graph.exit = self.block(self.method.body or (), ENTRY, self.initial_pc())
        return self.system.inference(self.graph, self.method.signature, self.system)

    def initial_pc(self) -> Label:
        return self.method.signature.pc

    def block(self, statements: tree.Statements, point: int, pc: Label) -> int:
        """T-SEQ and T-SKIP"""
        for statement in statements:
            if type(statement) is tree.If:
                point = self.conditional(statement, point, pc)
            elif type(statement) is tree.While:
                point = self.loop(statement, point, pc)
            elif type(statement) is tree.Skip:
                self.graph.mark(statement, point, pc)
            else:
                point = self.graph.assign(point, statement, pc, pc)
        return point

    def conditional(self, statement: tree.If, point: int, pc: Label) -> int:
        """T-IF and T-IFLABEL"""
        self.graph.mark(statement, point, pc)
        inner_pc = self.inner_pc(statement, pc)
        assumed = self.graph.rules.tested_flows(statement.condition)
        then_end = self.then_arm(statement, point, inner_pc, assumed)
        otherwise = self.learning(point, self.graph.rules.refuted_flows(statement.condition))
        otherwise_end = self.otherwise_arm(statement, otherwise, inner_pc)
        end = self.graph.point()
        self.graph.connect(then_end, end)
        self.graph.connect(otherwise_end, end)
        return end

    def then_arm(self, statement: tree.If, point: int, pc: Label, assumed: Sequence[Flow]) -> int:
        return self.block(statement.then, self.enter(point, assumed), pc)

    def otherwise_arm(self, statement: tree.If, point: int, pc: Label) -> int:
        return self.block(statement.otherwise, point, pc)

    def loop(self, statement: tree.While, point: int, pc: Label) -> int:
        """T-WHILE: one point serves before the test, after the body and after the loop."""
        head = self.enter(point, ())
        self.graph.mark(statement, head, pc)
        rules, condition = self.graph.rules, statement.condition
        start = self.learning(head, rules.looping_flows(condition))
        self.graph.connect(self.block(statement.body, start, self.inner_pc(statement, pc)), head)
        return self.learning(head, rules.refuted_flows(condition))

    def learning(self, point: int, assumed: Sequence[Flow]) -> int:
        return self.enter(point, assumed) if assumed else point

    def enter(self, point: int, assumed: Sequence[Flow]) -> int:
        inside = self.graph.point()
        self.graph.connect(point, inside, assumed)
        return inside

    def inner_pc(self, statement: tree.If | tree.While, pc: Label) -> Label:
        try:
            return self.graph.rules.raise_pc(pc, statement.condition)
        except RefusalError as refusal:
            self.graph.refuse(refusal, statement.place)
            return pc
