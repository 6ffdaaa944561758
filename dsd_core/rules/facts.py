"""The forward half of inference: the flows known to hold at each point."""

from heapq import heappop, heappush

from dsd_core.labels.entailment import EVERYTHING, FlowTable
from dsd_core.rules.assignments import Rules
from dsd_core.rules.graph import ENTRY, Edge, Graph
from dsd_core.rules.mentions import Mentions
from dsd_core.syntax import tree


class Facts(Mentions):
    """Sets of facts are bit sets over a FlowTable."""

    rules: Rules

    def __init__(self, table: FlowTable) -> None:
        super().__init__()
        for flow, bit in table.bits.items():
            self.enter(flow, bit)

    def killed_by(self, assignment: tree.Assignment) -> int:
        return self.rules.affected(assignment, self)

    def meet(self, edge: Edge, known: int, arriving: int) -> int:
        """Where paths meet, keep the common facts."""
        return known & arriving

    def collect(self, graph: Graph, precondition: int) -> list[int]:
        self.rules = graph.rules
        outgoing: list[list[Edge]] = [[] for _ in range(graph.size)]
        for edge in graph.edges:
            outgoing[edge.source].append(edge)
        known = [EVERYTHING] * graph.size
        known[ENTRY] = precondition
        # Earliest point first, so that a loop settles before what follows it is visited.
        pending = [ENTRY]
        while pending:
            point = heappop(pending)
            for edge in outgoing[point]:
                arriving = known[point] | edge.assumed
                if edge.step is not None and arriving:
                    arriving &= ~self.killed_by(edge.step.assignment)
                old = known[edge.target]
                new = arriving if old == EVERYTHING else self.meet(edge, old, arriving)
                if new != old:
                    known[edge.target] = new
                    heappush(pending, edge.target)
        return [0 if facts == EVERYTHING else facts for facts in known]
