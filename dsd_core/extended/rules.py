"""The extended typing rules, for source, IR and the verifier alike. They infer nothing."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dsd_core.extended.flow_tests import FlowTests
from dsd_core.labels.label import (
    BOT,
    XDELTA,
    XDELTA_ATOM,
    Atom,
    Flow,
    Label,
    Path,
    atoms_of,
    domain_of,
    mentions_field,
    mentions_variable,
)
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.mentions import Mentions
from dsd_core.rules.substitution import require_label
from dsd_core.syntax import tree
from dsd_core.syntax.program import Constraint, Method, Program, Signature, flows_of
from dsd_core.syntax.tree import Assignment, Expression

MayWrite = Callable[[str, str], bool]
"""Whether a call of a method may write a field."""


class ExtendedRules(Rules):
    """Without summaries, every call may write every field."""

    tests = FlowTests()

    def __init__(
        self,
        program: Program[Any],
        types: Mapping[str, str],
        may_write: MayWrite = lambda _method, _field: True,
    ) -> None:
        super().__init__(program, types)
        self.may_write = may_write

    # Flow tests

    def tested_flows(self, condition: Expression) -> list[Flow]:
        return self.tests.shown(condition, True)

    def refuted_flows(self, condition: Expression) -> list[Flow]:
        return self.tests.shown(condition, False)

    def looping_flows(self, condition: Expression) -> list[Flow]:
        return self.tested_flows(condition)

    # Overriding

    def override(self, method: Method[Any], overridden: Method[Any]) -> None:
        ours, theirs = self.contract(method.signature), self.contract(overridden.signature)
        if parts := [part for part in ours if ours[part] != theirs[part]]:
            detail = f"it differs from the method that it overrides in its {' and '.join(parts)}"
            self.forbid("override.signature", detail)

    def contract(self, signature: Signature) -> dict[str, object]:
        """A signature without the names of its parameters, or the order of its flows."""
        positions = {slot.name: str(at) for at, slot in enumerate(signature.parameters)}

        def label(atoms: Iterable[Atom]) -> Label:
            return frozenset([(positions.get(atom[0], atom[0]), *atom[1:]) for atom in atoms])

        def flows(constraints: Iterable[Constraint]) -> set[tuple[Label, Label]]:
            return {(label([atom]), label(right)) for atom, right in flows_of(constraints)}

        return {
            "precondition": flows(signature.precondition),
            "pc": label(signature.pc),
            "receiver": signature.this_type,
            "parameters": [slot.type for slot in signature.parameters],
            "result": signature.return_type,
            "postcondition": flows(signature.postcondition),
        }

    def call(self, step: Step, call: tree.Call, fixed: Label) -> None:
        super().call(step, call, fixed)
        if call.method in self.program.overrides:
            self.dispatch(step, call)

    def dispatch(self, step: Step, call: tree.Call) -> None:
        """The receiver's class is a condition, and the bodies are its arms."""
        methods, receiver = self.program.implementations(call.method), self.label(call.receiver)
        self.demand(
            step, "dispatch.callee-pc", receiver, self.callee_pc(methods[0].signature, call)
        )
        # Under that pc a body cannot assign a visible result. An external returns one all the same.
        if any(each.body is None for each in methods):
            self.demand(step, "dispatch.result", receiver, self.variable_label(call.target))

    # Summaries

    def writes_on_the_way(self, call: tree.Call, atoms: Iterable[Atom]) -> bool:
        """Whether a path may lead to another object afterwards."""
        names = {name for atom in atoms for name in atom[1:]} - {"fdelta"}
        return any(self.may_write(call.method, name) for name in names)

    def keep_pc(self, call: tree.Call, fixed: Label) -> None:
        may_rise = mentions_field(fixed, "fdelta") and self.may_write(call.method, "fdelta")
        if may_rise or self.writes_on_the_way(call, fixed):
            self.forbid("summary.pc")

    def affected(self, assignment: Assignment, flows: Mentions) -> int:
        if type(assignment) is not tree.Call:
            return super().affected(assignment, flows)
        affected = flows.with_variable[assignment.target]
        for name, mentioning in flows.with_field.items():
            if mentioning and self.may_write(assignment.method, name):
                affected |= flows.from_an_object if name == "fdelta" else mentioning
        return affected

    def before_call(self, call: tree.Call, flow: Flow) -> list[Flow]:
        """Domains only rise, which harms no flow on its right side."""
        atoms = atoms_of(flow)
        if mentions_variable(atoms, call.target):
            self.forbid("call.frame-variable")
        if self.writes_on_the_way(call, atoms):
            self.forbid("summary.fields")
        if len(flow[0]) > 1 and self.may_write(call.method, "fdelta"):
            self.forbid("summary.domains")
        return [flow]

    # Raising a domain

    def assign(self, step: Step, assign: tree.Assign, fixed: Label) -> None:
        if assign.target != "xdelta":
            super().assign(step, assign, fixed)
            return
        if self.types["ret"] == "XDELTA":
            self.forbid("xdelta.result")
        if XDELTA_ATOM in fixed:
            self.forbid("xdelta.not-in-pc")
        self.raising(step, "xdelta", XDELTA, assign.value)

    def write(self, step: Step, write: tree.Write, fixed: Label) -> None:
        if write.name != "fdelta":
            super().write(step, write, fixed)
            return
        if mentions_field(fixed, "fdelta"):
            self.forbid("fdelta.not-in-pc")
        self.demand(step, "fdelta.owner", self.label(write.owner), BOT)
        self.raising(step, "fdelta", domain_of(self.path(write.owner)), write.value)

    def raising(self, step: Step, rule: str, old: Label, value: Expression) -> None:
        """Everyone can read a domain, so nothing secret may decide whether or how it changes."""
        self.demand(step, f"{rule}.upward", old, require_label(value))
        self.demand(step, f"{rule}.value", self.label(value), BOT)
        self.demand(step, f"{rule}.pc", step.pc, BOT)

    def before_write(self, write: tree.Write, flow: Flow) -> list[Flow]:
        """On the right side, a domain that may or may not be raised is at least what it was."""
        if write.name != "fdelta":
            return super().before_write(write, flow)
        raised, new = (*self.path(write.owner), "fdelta"), require_label(write.value)
        atom, right = flow
        right = right - {raised} | new if raised in right else right
        return [(each, right) for each in sorted(self.at_most(atom, raised, new))]

    def at_most(self, atom: Atom, raised: Path, new: Label) -> Label:
        """What bounds an atom after a raise. Any other path may lead to the same object."""
        if atom == raised:
            return new
        return new | {atom} if len(atom) > 1 else frozenset([atom])
