"""The backward half of inference: carry each demanded flow back until facts entail it.

Obligations do not interact, and most assignments affect few of them. So they travel together, as
bit sets, and each point remembers those that it has seen: that is the fixed point of every loop.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, islice
from typing import Any

from dsd_base.diagnostics import Place
from dsd_core.certificates.mapping import NO_SUMMARY
from dsd_core.labels.entailment import Entailment, FlowTable
from dsd_core.labels.label import Flow, atoms_of
from dsd_core.limits import MAX_ERRORS_PER_METHOD, MAX_OBLIGATION_CASES, MAX_PATH_GROWTH
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.facts import Facts
from dsd_core.rules.graph import ENTRY, Edge, Failure, Graph
from dsd_core.rules.obligations import Obligations
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax.program import Program, Signature, flows_of

Goal = tuple[str, Flow, int, Place, Step | None]
"""A premise's name, its flow, the point where it must hold, and what raised it."""

TOO_MANY_CASES = "inference.cases"
# A bit set costs by its width, so a long method's goals and flows are taken some at a time. The
# portions start small and double, so that methods of ordinary size exercise this too.
_FIRST_PORTION, _LARGEST_PORTION = 8, 2048


def _portion(number: int) -> int:
    return min(_FIRST_PORTION << number, _LARGEST_PORTION)


class Inference:
    """The typing of one method's graph."""

    cases: set[Flow]
    """What the flows of the present trace have turned into."""

    def __init__(self, graph: Graph, signature: Signature, system: "TypeSystem") -> None:
        self.graph = graph
        self.signature = signature
        self.entailment = system.entailment
        self.failures = graph.failures
        self.obligations: list[Obligations] = []
        self.table = table = FlowTable()
        precondition = table.add(flows_of(signature.precondition))
        self.incoming: list[list[Edge]] = [[] for _ in range(graph.size)]
        for edge in graph.edges:
            self.incoming[edge.target].append(edge)
            if edge.assumes:
                edge.assumed = table.add(edge.assumes)
            if edge.step is not None and edge.step.promises:
                edge.promised = table.add(edge.step.promises)
        self.parts_first = False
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
        room = max(0, most_failures - len(self.failures))
        found = (failure for batch in self.batches() for failure in self.unproved(batch))
        for failure in islice(found, room):
            self.failures.append(failure)
            # It takes long to meet this limit, and every later goal might meet it too.
            if has_too_many_cases(failure):
                break
        return self

    def unproved(self, goals: Sequence[Goal]) -> Iterator[Failure]:
        """Halves a batch that fails, until single goals are to blame."""
        if self.parts_first and not (goals := [each for each in goals if not self.by_part(each)]):
            return
        failure = self.trace(goals, open_entry=False)
        if failure is not None and len(goals) > 1:
            yield from self.unproved(goals[: len(goals) // 2])
            yield from self.unproved(goals[len(goals) // 2 :])
        elif failure is not None and has_too_many_cases(failure) and self.by_part(goals[0]):
            # Other goals are likely to be of its kind, and need not meet the limit first.
            self.parts_first = True
        elif failure is not None:
            yield failure

    def by_part(self, goal: Goal) -> bool:
        """Each part of a join multiplies its cases, and often one part alone is enough."""
        premise, (atom, right), point, place, step = goal
        for part in sorted(right) if len(right) > 1 else ():
            stronger = (premise, (atom, frozenset([part])), point, place, step)
            if self.trace([stronger], open_entry=False) is None:
                return True
        return False

    def missing_precondition(self) -> set[Flow] | None:
        """The flows that would have to hold at the entry; None if no such flows are enough."""
        if self.failures or any(self.trace(batch, open_entry=True) for batch in self.batches()):
            return None
        return set(self.needed_at(ENTRY))

    def constraints(self, point: int) -> list[Flow]:
        """Q: all that the typing claims at a point."""
        return [*self.table.members(self.facts[point]), *self.needed_at(point)]

    def needed_at(self, point: int) -> list[Flow]:
        return [flow for batch in self.obligations for _, flow in batch.each(batch.at(point))]

    def batches(self) -> Iterator[list[Goal]]:
        """The goals that the facts do not settle on the spot."""
        holds, table, facts = self.entailment.holds, self.table, self.facts
        goals = (goal for goal in self.goals() if not holds(goal[1], table, facts[goal[2]]))
        for number in count():
            if not (batch := list(islice(goals, _portion(number)))):
                return
            yield batch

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

    def trace(self, goals: Sequence[Goal], *, open_entry: bool) -> Failure | None:
        """Carry flows backward along every path. With `open_entry` they may reach the entry.

        A failure is told of the first goal, and so is true of it only if there is no other.
        """
        numberings = len(self.obligations)
        if not numberings or len(self.obligations[-1].flows) > _portion(numberings):
            self.obligations.append(Obligations())
        batch = self.obligations[-1]
        needed, earlier_needs, earlier_flows = batch.needed, [], len(batch.flows)
        arriving: dict[int, int] = {}
        for _, flow, point, _, _ in goals:
            arriving[point] = arriving.get(point, 0) | batch.bit(flow)
        premise, demanded, origin, place, step = goals[0]
        obstacle = obstacle_place = None
        self.cases = set()
        # Latest point first, so that paths meet before they go on. Loops wait for the next sweep.
        sweep = sorted([-point for point in arriving])
        next_sweep: list[int] = []
        try:
            while sweep or next_sweep:
                if not sweep:
                    sweep, next_sweep = sorted(next_sweep), []
                point = -heappop(sweep)
                new, old = arriving.pop(point), needed.get(point, 0)
                if old and not (new := new & ~old):
                    continue
                earlier_needs.append((point, old))
                needed[point] = old | new if old else new
                if point == ENTRY and self.unsettled(batch, ENTRY, new) and not open_entry:
                    break
                for edge in self.edges_into(point):
                    carried, source = self.carry(batch, edge, new), edge.source
                    if source in arriving:
                        arriving[source] |= carried
                    elif carried:
                        arriving[source] = carried
                        heappush(sweep if source < point else next_sweep, -source)
            else:
                return None
        except RefusalError as refusal:
            obstacle = refusal
            obstacle_place = edge.step.assignment.place if edge.step else place
        # What was visited is not proved, and must not vouch for the next goal.
        needed.update(reversed(earlier_needs))
        if len(self.cases) > MAX_OBLIGATION_CASES:
            # Thousands of wide labels take tens of MB, and each goal that fails so would add more.
            batch.close(earlier_flows)
            self.obligations.append(Obligations())
        return Failure(premise, place, "", demanded, origin, step, obstacle, obstacle_place)

    def unsettled(self, batch: Obligations, point: int, flows: int) -> int:
        """Facts only grow on the way back, so they are asked just before a flow would change."""
        for bit, flow in batch.each(flows):
            if self.entailment.holds(flow, self.table, self.facts[point]):
                batch.settled[point] = batch.settled.get(point, 0) | bit
                flows ^= bit
        return flows

    def carry(self, batch: Obligations, edge: Edge, flows: int) -> int:
        """`across`, for a set. Raises RefusalError."""
        if edge.assumed or edge.promised:
            affected = flows
        elif edge.step is None or not (
            affected := flows & self.graph.rules.affected(edge.step.assignment, batch)
        ):
            return flows
        carried, known = flows ^ affected, self.facts[edge.source]
        if edge.step is not None:
            affected = self.unsettled(batch, edge.target, affected)
        for bit, flow in batch.each(affected):
            for earlier in self.across(edge, flow):
                if earlier is flow:
                    carried |= bit
                else:
                    self.bound(earlier)
                    if not self.entailment.holds(earlier, self.table, known):
                        carried |= batch.bit(earlier)
        return carried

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

    def bound(self, flow: Flow) -> None:
        atoms = atoms_of(flow)
        if max(map(len, atoms)) > self.longest_path:
            raise RefusalError("inference.bounded")
        # Temporaries do not count, so that a method and its IR meet the limit together.
        if all(atom[0][0] != "$" for atom in atoms):
            self.cases.add(flow)
        if len(self.cases) > MAX_OBLIGATION_CASES:
            raise RefusalError(TOO_MANY_CASES)


def has_too_many_cases(failure: Failure) -> bool:
    return failure.obstacle is not None and failure.obstacle.premise == TOO_MANY_CASES


@dataclass(frozen=True, slots=True)
class TypeSystem:
    """The parts that the source checker and the IR checker share."""

    rules: type[Rules] = Rules
    entailment: Entailment = Entailment()  # noqa: RUF009 (it has no state)
    facts: type[Facts] = Facts
    inference: type[Inference] = Inference

    def rules_for(self, program: Program[Any], types: Mapping[str, str]) -> Rules:
        return self.rules(program, types)

    def summary(self, program: Program[Any], method: str) -> frozenset[str]:
        """The fields that the rules take a method to write."""
        return NO_SUMMARY
