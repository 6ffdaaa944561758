"""The backward half of inference: carry each demanded flow back until facts entail it.

Obligations do not interact, so each is traced on its own, and each point remembers the ones that
it has seen. That is the fixed point of every loop, in time linear in the method's size.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dsd_base.diagnostics import Place
from dsd_core.labels.entailment import Entailment, FlowTable
from dsd_core.labels.label import Flow, atoms_of
from dsd_core.limits import MAX_ERRORS_PER_METHOD, MAX_OBLIGATION_VARIANTS, MAX_PATH_GROWTH
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.facts import Facts
from dsd_core.rules.graph import ENTRY, Edge, Failure, Graph
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax.program import Signature, flows_of

Goal = tuple[str, Flow, int, Place, Step | None]
"""A premise's name, its flow, the point where it must hold, and what raised it."""


class Inference:
    """The typing of one method's graph."""

    def __init__(self, graph: Graph, signature: Signature, system: "TypeSystem") -> None:
        self.graph = graph
        self.signature = signature
        self.entailment = system.entailment
        self.failures = graph.failures
        self.obligations: defaultdict[int, set[Flow]] = defaultdict(set)
        self.table = table = FlowTable()
        precondition = table.add(flows_of(signature.precondition))
        self.incoming: list[list[Edge]] = [[] for _ in range(graph.size)]
        for edge in graph.edges:
            self.incoming[edge.target].append(edge)
            if edge.assumes:
                edge.assumed = table.add(edge.assumes)
            if edge.step is not None and edge.step.promises:
                edge.promised = table.add(edge.step.promises)
        self.longest_path = MAX_PATH_GROWTH
        if table.bits:
            self.facts = system.facts(table).collect(graph, precondition)
            self.longest_path += max(len(a) for flow in table.bits for a in atoms_of(flow))
        else:
            self.facts = [0] * graph.size

    @property
    def accepted(self) -> bool:
        return not self.failures

    def check(self, most_failures: int = MAX_ERRORS_PER_METHOD) -> "Inference":
        """Fill `failures`: the method is well typed if it stays empty."""
        for goal in self.goals():
            if len(self.failures) >= most_failures:
                break
            if failure := self.trace(goal, open_entry=False):
                self.failures.append(failure)
        return self

    def missing_precondition(self) -> set[Flow] | None:
        """The flows that would have to hold at the entry; None if no such flows are enough."""
        if self.failures or any(self.trace(goal, open_entry=True) for goal in self.goals()):
            return None
        return self.obligations[ENTRY]

    def constraints(self, point: int) -> list[Flow]:
        """Q: all that the typing claims at a point."""
        return [*self.table.members(self.facts[point]), *self.obligations.get(point, ())]

    def goals(self) -> Iterator[Goal]:
        for edge in self.graph.edges:
            if (step := edge.step) is not None:
                for premise, left, right in step.demands:
                    for atom in sorted(left):
                        yield premise, (atom, right), edge.source, step.assignment.place, step
        if self.graph.exit is not None:
            for each in self.signature.postcondition:
                for flow in flows_of([each]):
                    yield "method.postcondition", flow, self.graph.exit, each.place, None

    def trace(self, goal: Goal, *, open_entry: bool) -> Failure | None:
        """Carry one flow backward along every path. With `open_entry` it may reach the entry."""
        premise, demanded, origin, place, step = goal
        holds, table, facts = self.entailment.holds, self.table, self.facts
        if holds(demanded, table, facts[origin]):
            return None
        pending = [(origin, demanded)]
        visited = []
        variants = {demanded}
        obstacle = obstacle_place = None
        while pending:
            point, flow = pending.pop()
            if flow in self.obligations[point]:
                continue
            self.obligations[point].add(flow)
            visited.append((point, flow))
            if point == ENTRY and not open_entry:
                break
            try:
                for edge in self.edges_into(point):
                    known = facts[edge.source]
                    for earlier in self.across(edge, flow):
                        if earlier is not flow:
                            self.bound(earlier, variants)
                        elif known == facts[point]:
                            pending.append((edge.source, flow))
                            continue
                        if not holds(earlier, table, known):
                            pending.append((edge.source, earlier))
            except RefusalError as refusal:
                obstacle = refusal
                obstacle_place = edge.step.assignment.place if edge.step else place
                break
        else:
            return None
        # What was visited is not proved, and must not vouch for the next goal.
        for point, unproved in visited:
            self.obligations[point].discard(unproved)
        return Failure(premise, place, "", demanded, origin, step, flow, obstacle, obstacle_place)

    def edges_into(self, point: int) -> list[Edge]:
        return self.incoming[point]

    def across(self, edge: Edge, flow: Flow) -> list[Flow]:
        """What must hold at an edge's source, for `flow` to hold at its target."""
        if edge.assumed:
            known = self.facts[edge.source] | edge.assumed
            return [] if self.entailment.holds(flow, self.table, known) else [flow]
        if edge.step is None:
            return [flow]
        if edge.promised and self.entailment.holds(flow, self.table, self.after_call(edge)):
            return []
        return self.graph.rules.before(edge.step.assignment, flow)

    def after_call(self, edge: Edge) -> int:
        """The facts that survive a call, and its postcondition."""
        return self.facts[edge.target] | edge.promised

    def bound(self, flow: Flow, variants: set[Flow]) -> None:
        variants.add(flow)
        too_long = max(map(len, atoms_of(flow))) > self.longest_path
        if too_long or len(variants) > MAX_OBLIGATION_VARIANTS:
            raise RefusalError("inference.bounded")


@dataclass(frozen=True, slots=True)
class TypeSystem:
    """The parts that the source checker and the IR checker share."""

    rules: type[Rules] = Rules
    entailment: Entailment = Entailment()  # noqa: RUF009 (it has no state)
    facts: type[Facts] = Facts
    inference: type[Inference] = Inference
