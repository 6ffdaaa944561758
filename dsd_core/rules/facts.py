"""The forward half of inference: the flows known to hold at each point."""

from collections import defaultdict
from heapq import heappop, heappush

from dsd_core.labels.entailment import EVERYTHING, FlowTable
from dsd_core.labels.label import atoms_of
from dsd_core.rules.graph import ENTRY, Edge, Graph
from dsd_core.syntax import tree


class Facts:
    """Sets of facts are bit sets over a FlowTable."""

    def __init__(self, table: FlowTable) -> None:
        self.with_variable: defaultdict[str, int] = defaultdict(int)
        self.with_field: defaultdict[str, int] = defaultdict(int)
        self.with_mutable_field = 0
        for flow, bit in table.bits.items():
            for atom in atoms_of(flow):
                self.with_variable[atom[0]] |= bit
                for name in atom[1:]:
                    self.with_field[name] |= bit
                    if name != "fdelta":
                        self.with_mutable_field |= bit

    def killed_by(self, assignment: tree.Assignment) -> int:
        """The facts that mention what an assignment may change."""
        if type(assignment) is tree.Write:
            return self.with_field[assignment.name]
        if type(assignment) is tree.Call:
            return self.with_variable[assignment.target] | self.with_mutable_field
        return self.with_variable[assignment.target]

    def meet(self, edge: Edge, known: int, arriving: int) -> int:
        """Where paths meet, keep the common facts."""
        return known & arriving

    def collect(self, graph: Graph, precondition: int) -> list[int]:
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
