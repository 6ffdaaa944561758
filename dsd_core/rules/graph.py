"""A method as inference sees it: points, and edges that assign or assume."""

from collections.abc import Sequence
from dataclasses import dataclass

from dsd_base.diagnostics import Place
from dsd_core.labels.label import Flow, Label
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax.tree import Assignment, Statement

ENTRY = 0


@dataclass(slots=True)
class Failure:
    """A premise that does not hold.

    For an unproved flow, `point` and `step` say where it was demanded. The `obstacle` is a side
    condition that it broke on the way back; without one, it reached the entry.
    """

    premise: str
    place: Place
    detail: str = ""
    flow: Flow | None = None
    point: int = ENTRY
    step: Step | None = None
    obstacle: RefusalError | None = None
    obstacle_place: Place | None = None

    @property
    def cause(self) -> tuple[str, Place]:
        """The premise and place of the obstacle, or without one its own."""
        premise = self.obstacle.premise if self.obstacle else self.premise
        return premise, self.obstacle_place or self.place


@dataclass(slots=True)
class Edge:
    source: int
    target: int
    step: Step | None
    assumes: Sequence[Flow]
    # Inference numbers the flows: these are `assumes` and the step's promises as bit sets.
    assumed: int = 0
    promised: int = 0


class Graph:
    """Nothing leads into ENTRY. `exit` is None if no run can reach it."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.size = 1
        self.exit: int | None = None
        self.edges: list[Edge] = []
        self.failures: list[Failure] = []
        # The point before each statement, and its pc, by the statement's identity.
        self.sites: dict[int, tuple[int, Label]] = {}

    def point(self) -> int:
        self.size += 1
        return self.size - 1

    def connect(self, source: int, target: int, assumes: Sequence[Flow] = ()) -> None:
        self.edges.append(Edge(source, target, None, assumes))

    def mark(self, statement: Statement, point: int, pc: Label) -> None:
        self.sites[id(statement)] = (point, pc)

    def assign(self, source: int, assignment: Assignment, pc: Label, fixed: Label) -> int:
        """Add an assignment after `source`, and return the point after it."""
        self.mark(assignment, source, pc)
        try:
            step = self.rules.step(assignment, pc, fixed)
        except RefusalError as refusal:
            self.refuse(refusal, assignment.place)
            step = Step(assignment, pc)
        target = self.point()
        self.edges.append(Edge(source, target, step, ()))
        return target

    def refuse(self, refusal: RefusalError, place: Place) -> None:
        self.failures.append(Failure(refusal.premise, place, refusal.detail))
