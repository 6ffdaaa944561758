"""Takes one step from two states, by the definitions, and holds the outcome against the claim."""

from collections.abc import Iterable, Mapping
from typing import Any

from dsd_base.lattice import Domain
from dsd_core.labels.label import Flow, Label, show_flow, show_label, sorted_flows
from dsd_core.runtime.outcome import NOT_A_DOMAIN, WRONG_OPERAND, StuckError, bad_access
from dsd_core.runtime.state import Reference, State
from dsd_core.syntax import tree
from dsd_core.syntax.program import Program, flows_of
from dsd_oracles.calls import methods_called
from dsd_oracles.definitions import (
    Difference,
    callee_state,
    first_difference,
    hidden_types,
    label_value,
    unsatisfied,
    value_of,
)
from dsd_oracles.steps.claims import Branching, Claim
from dsd_oracles.steps.doubts import RESULT
from dsd_oracles.steps.states import Pair


def what_goes_wrong(program: Program[Any], claim: Claim, pair: Pair) -> str | None:
    """None also if the states are not ones that the claim is about."""
    trial = _Trial(program, claim, pair)
    if trial.broken(claim.before, pair.left):
        return None
    try:
        if isinstance(claim.action, Branching):
            return trial.branch(claim.action)
        return trial.move_on(pair.left) if claim.action is None else trial.assign(claim.action)
    except StuckError:
        return None


class _Trial:
    def __init__(self, program: Program[Any], claim: Claim, pair: Pair) -> None:
        self.program, self.claim = program, claim
        self.lattice, self.observer, self.left, right = pair
        self.right = None if self.broken(claim.before, right) else right
        self.types = {**claim.types, RESULT: "TOP"}

    def is_visible(self, label: Label, state: State) -> bool:
        return label_value(label, state, self.lattice).flows_to(self.observer)

    def broken(self, flows: Iterable[Flow], state: State) -> str | None:
        def holds(flow: Flow) -> bool:
            high = label_value(flow[1], state, self.lattice)
            return label_value(flow[:1], state, self.lattice).flows_to(high)

        false = [flow for flow in flows if not holds(flow)]
        return show_flow(sorted_flows(false)[0]) if false else None

    def beside(self, pc: Label) -> State | None:
        """The right state, if the observer knows that both runs take this step."""
        right = self.right
        return (
            right
            if right and self.is_visible(pc, self.left) and self.is_visible(pc, right)
            else None
        )

    def difference(self, types: Mapping[str, str], one: State, other: State) -> Difference | None:
        same = {address: address for address in range(len(self.left.heap))}
        return first_difference(types, self.program.field_types, self.observer, (one, other), same)

    def move_on(self, state: State) -> str | None:
        flow = self.broken(self.claim.after, state)
        return flow and f"{flow} is counted on next, and can be false"

    def branch(self, branching: Branching) -> str | None:
        def is_true(state: State) -> bool:
            if type(value := value_of(branching.condition, state, self.lattice)) is not int:
                raise StuckError(WRONG_OPERAND)
            return value != 0

        if is_true(self.left) != branching.is_taken:
            return None
        if wrong := self.move_on(self.left):
            return wrong
        pc = branching.inner_pc
        if pc is not None and (right := self.beside(pc)) and is_true(right) != branching.is_taken:
            return f"a secret decides which way a run goes, yet the pc {show_label(pc)} is visible"
        return None

    def assign(self, assignment: tree.Assignment) -> str | None:
        pc, left = self.claim.pc, self.left
        if type(assignment) is tree.Call and (wrong := self.enter(assignment)):
            return wrong
        end = self.after(assignment, left)
        if self.is_visible(pc, left) != self.is_visible(pc, end):
            return f"the pc {show_label(pc)} can change its value"
        if not self.is_visible(pc, left):
            if found := self.difference(self.types, left, end):
                return f"the pc {show_label(pc)} is secret, and the visible {found.place} changes"
        elif (right := self.beside(pc)) and (
            found := self.difference(self.types, end, self.after(assignment, right))
        ):
            return f"two states that look alike can end apart: {found}"
        return self.move_on(end)

    def enter(self, call: tree.Call) -> str | None:
        """All that is known of a callee is its signature."""
        callee, pc = self.program.methods[call.method], self.claim.pc
        signature, start = (
            callee.signature,
            callee_state(self.program, call, self.left, self.lattice),
        )
        if type(this := start.store["this"]) is not Reference:
            raise bad_access(this)
        if type(start.store["xdelta"]) is not Domain:
            raise StuckError(NOT_A_DOMAIN)
        if broken := unsatisfied(signature.precondition, start, self.lattice):
            flow = self.broken(flows_of([broken]), start)
            return f"'{call.method}' can start without its precondition {flow}"
        if not self.is_visible(pc, self.left) and self.is_visible(signature.pc, start):
            return f"the pc {show_label(pc)} is secret, and '{call.method}' may write visibly"
        if right := self.beside(pc):
            other = callee_state(self.program, call, right, self.lattice)
            if found := self.difference(callee.variable_types(), start, other):
                return f"'{call.method}' can start from states that differ visibly: {found}"
            bodies = methods_called(self.program, callee.called_as)
            # Two receivers may be of two classes.
            if may_part := len(bodies) > 1 and other.store["this"] is not this:
                if self.is_visible(signature.pc, start):
                    return (
                        f"a secret picks which '{callee.called_as}' runs, and it may write visibly"
                    )
                may_part = any(each.body is None for each in bodies)
            hidden = hidden_types(start.store["xdelta"], self.observer)
            if signature.return_type not in hidden and not may_part:
                right.store[RESULT] = self.left.store[RESULT]
        return None

    def after(self, assignment: tree.Assignment, start: State) -> State:
        values = [value_of(each, start, self.lattice) for each in tree.operands_of(assignment)]
        state = start.copy()
        if type(assignment) is tree.Assign:
            state.store[assignment.target] = values[0]
        elif type(assignment) is tree.Write:
            owner = values[0]
            if type(owner) is not Reference or assignment.name not in state.heap[owner.address]:
                raise bad_access(owner)
            state.heap[owner.address][assignment.name] = values[1]
        elif type(assignment) is tree.New:
            if type(values[0]) is not Domain:
                raise StuckError(NOT_A_DOMAIN)
            fields = dict(zip(self.program.layouts[assignment.class_name], values, strict=True))
            state.store[assignment.target] = state.allocate(assignment.class_name, fields)
        else:
            promises = self.program.methods[assignment.method].signature.postcondition
            returned = State({"ret": start.store[RESULT]}, start.heap, start.classes)
            if unsatisfied(promises, returned, self.lattice):
                raise StuckError("no callee would return this")
            state.store[assignment.target] = start.store[RESULT]
        return state
