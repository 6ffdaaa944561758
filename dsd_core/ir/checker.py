"""The IR checker: finds a type mapping (thesis, Definitions 5.8 and 5.9, section 6.3)."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

from dsd_base.diagnostics import Place
from dsd_core.ir import instructions as ir
from dsd_core.ir import temporaries
from dsd_core.ir.instructions import IrCode
from dsd_core.ir.regions import Context, Regions, Successor
from dsd_core.labels.label import Flow, show_label
from dsd_core.limits import MAX_ERRORS_PER_METHOD
from dsd_core.rules.graph import ENTRY, Graph
from dsd_core.rules.inference import Inference, TypeSystem
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax.program import Method, Program


class IrChecker:
    """Checks one method. After `check`, the attributes hold Γ_t and the type mapping Λ."""

    graph: Graph
    regions: Regions
    temporary_types: dict[str, str]
    contexts: dict[int, Context]
    points: dict[int, int]
    pending: list[int]

    def __init__(
        self,
        system: TypeSystem,
        program: Program[Any],
        method: Method[IrCode],
        regions: type[Regions] = Regions,
    ) -> None:
        self.system = system
        self.program = program
        self.method = method
        self.code = method.body or IrCode((), (), ())
        self.exit = len(self.code.instructions)
        self.region_rules = regions
        self.meeting_points = {
            each.target for each in self.code.instructions if each and type(each) is not ir.Block
        }

    def check(self, most_failures: int = MAX_ERRORS_PER_METHOD) -> Inference:
        expected = None
        for types in self.candidate_types():
            typing = self.derive(types).check(most_failures)
            if typing.accepted:
                return typing
            expected = expected or types
        # Complain of the types that a reader would expect, not of the last ones tried.
        return (
            typing
            if not expected or expected == types
            else self.derive(expected).check(most_failures)
        )

    def missing_precondition(self) -> set[Flow] | None:
        return self.derive(next(self.candidate_types())).missing_precondition()

    def candidate_types(self) -> Iterator[dict[str, str]]:
        guess = temporaries.first_guess(self.code, self.method.variable_types())
        if guess.is_compiled:
            yield guess.types
        if guess.read:
            for floor in guess.floors():
                yield temporaries.least_types(self.derive, guess.types | floor)

    def derive(self, temporary_types: dict[str, str]) -> Inference:
        """Give each reachable address its pc and confluence stack, and lay out the edges."""
        rules = self.system.rules_for(self.program, self.method.variable_types() | temporary_types)
        self.temporary_types, self.regions = temporary_types, self.region_rules(rules)
        self.graph = graph = Graph(rules)
        self.contexts = {0: self.entry_context()}
        self.points = {0: graph.point()}
        graph.connect(ENTRY, self.points[0])
        instructions = self.code.instructions
        self.pending = [0]
        while self.pending:
            address = heappop(self.pending)
            address = self.past_empty_blocks(address)
            if address < self.exit and (instruction := instructions[address]) is not None:
                self.instruction(address, instruction)
        graph.exit = self.points.get(self.exit)
        return self.system.inference(graph, self.method.signature, self.system)

    def past_empty_blocks(self, address: int) -> int:
        """Most instructions only build expressions, and hand their typing straight on."""
        instructions, contexts, points = self.code.instructions, self.contexts, self.points
        context, point = contexts[address], points[address]
        while (
            address + 1 < self.exit
            and type(block := instructions[address]) is ir.Block
            and not block.assignments
            and address + 1 not in self.meeting_points
        ):
            address += 1
            contexts[address], points[address] = context, point
        return address

    def entry_context(self) -> Context:
        return Context(self.method.signature.pc, None)

    def instruction(self, address: int, instruction: ir.IrInstruction) -> None:
        context, point = self.contexts[address], self.points[address]
        if type(instruction) is ir.Block:
            for assignment in instruction.assignments:
                fixed = self.regions.fixed_atoms(context)
                point = self.graph.assign(point, assignment, context.pc, fixed)
        try:
            successors = self.regions.successors(address, instruction, context)
        except RefusalError as refusal:
            self.graph.refuse(refusal, instruction.place)
            return
        for successor in successors:
            self.edge(point, successor, instruction.place)

    def edge(self, point: int, successor: Successor, place: Place) -> None:
        """Edges into the exit are typed like any other."""
        address, context, assumes = successor
        if address == self.exit:
            self.agree("exit-", address, self.entry_context(), context, place)
        elif address in self.contexts:
            self.agree("one-", address, self.contexts[address], context, place)
        if address not in self.contexts:
            self.contexts[address] = context
            heappush(self.pending, address)
            # An address with one way in, on which nothing is learnt, needs no point of its own.
            if not assumes and address not in self.meeting_points:
                self.points[address] = point
                return
            self.points[address] = self.graph.point()
        self.graph.connect(point, self.points[address], assumes)

    def agree(self, kind: str, address: int, has: Context, gets: Context, place: Place) -> None:
        where = "the exit" if address == self.exit else f"address {address}"
        if has.pc != gets.pc:
            detail = (
                f"{where} has pc {show_label(has.pc)}, but is reached with {show_label(gets.pc)}"
            )
            self.forbid(f"ir.{kind}pc", detail, place)
        if has.confluence_stack is not gets.confluence_stack:
            self.forbid(f"ir.{kind}stack", f"{where} is reached with other regions open", place)

    def forbid(self, premise: str, detail: str, place: Place) -> None:
        self.graph.refuse(RefusalError(premise, detail), place)
