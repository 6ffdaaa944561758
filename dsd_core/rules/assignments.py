"""The typing rules for expressions and assignments (thesis, Figures 3.3 and 3.4).

Source, IR and the certificate verifier all use these. They state what each rule needs and infer
nothing. Premises go by their names in `premises.py`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from dsd_core.labels.label import (
    BOT,
    VARIABLE_TYPES,
    Flow,
    Label,
    Path,
    atoms_of,
    domain_of,
    mentions_field,
    mentions_mutable_field,
    mentions_variable,
)
from dsd_core.limits import MAX_DEPENDENT_FIELDS
from dsd_core.rules.mentions import Mentions
from dsd_core.rules.premises import RefusalError
from dsd_core.rules.substitution import (
    Substitution,
    as_label,
    require_label,
    substitute,
    substitute_flow,
)
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_expression
from dsd_core.syntax.program import Method, Program, Signature, flows_of
from dsd_core.syntax.tree import Assignment, Expression


class Step:
    """One assignment under one pc: the flows that it demands before, and promises after."""

    __slots__ = ("assignment", "demands", "pc", "promises")

    def __init__(self, assignment: Assignment, pc: Label) -> None:
        self.assignment = assignment
        self.pc = pc
        self.demands: list[tuple[str, Label, Label]] = []
        self.promises: Sequence[Flow] = ()


class Rules:
    """The rules within one method, whose variables have the given types (Γ)."""

    def __init__(self, program: Program[Any], types: Mapping[str, str]) -> None:
        self.program = program
        self.types = types

    def demand(self, step: Step, premise: str, left: Label, right: Label) -> None:
        """`left ~> right` belongs to the step's precondition."""
        if left:
            step.demands.append((premise, left, right))

    def forbid(self, premise: str, detail: str = "") -> None:
        """Called where a side condition is found to be broken."""
        raise RefusalError(premise, detail)

    # Expressions

    def label(self, expression: Expression) -> Label:
        """`Γ ⊢ e : ℓ`"""
        if type(expression) is tree.Variable:
            return self.variable_label(expression.name)
        if type(expression) is tree.Read:
            return self.read_label(self.path(expression.owner), expression)
        if type(expression) is tree.Binary:
            return self.binary_label(expression)
        return BOT

    def variable_label(self, name: str) -> Label:
        return VARIABLE_TYPES[self.types[name]]

    def read_label(self, owner: Path, read: tree.Read) -> Label:
        label = self.variable_label(owner[0]) | self.field_label(owner, read.name)
        if len(owner) == 1:
            return label
        types = self.program.field_types
        if [types[name] for name in owner[1:]].count("FDELTA") > MAX_DEPENDENT_FIELDS:
            raise RefusalError("label.size")
        return label.union(
            *[self.field_label(owner[:at], owner[at]) for at in range(1, len(owner))]
        )

    def binary_label(self, binary: tree.Binary) -> Label:
        return self.label(binary.left) | self.label(binary.right)

    def field_label(self, owner: Path, name: str) -> Label:
        """Φ^π(f)"""
        field_type = self.program.field_types[name]
        return domain_of(owner) if field_type == "FDELTA" else VARIABLE_TYPES[field_type]

    def path(self, expression: Expression) -> Path:
        path = tree.path_of(expression)
        if path is None:
            raise RefusalError("label.path", f"{show_expression(expression)} is no access path")
        return path

    # Conditions

    def raise_pc(self, pc: Label, condition: Expression) -> Label:
        """The pc keeps all its atoms, even beside TOP: the side conditions look at them."""
        label = self.label(condition)
        return pc if label <= pc else pc | label

    def tested_flows(self, condition: Expression) -> list[Flow]:
        """What may be assumed where a condition is true."""
        if type(condition) is tree.Binary and condition.operator == "~>":
            left, right = as_label(condition.left), as_label(condition.right)
            if left is not None and right is not None:
                return [(atom, right) for atom in left]
        return []

    def refuted_flows(self, condition: Expression) -> list[Flow]:
        """What may be assumed where it is false."""
        return []

    def looping_flows(self, condition: Expression) -> list[Flow]:
        """What the body of a source loop may assume."""
        return []

    # Declarations

    def override(self, method: Method[Any], overridden: Method[Any]) -> None:
        self.forbid("override.none")

    # What each assignment demands

    def step(self, assignment: Assignment, pc: Label, fixed: Label) -> Step:
        """`fixed` holds the atoms that must keep their value: those of the pc, and of any Δ."""
        step = Step(assignment, pc)
        if type(assignment) is tree.Assign:
            self.assign(step, assignment, fixed)
        elif type(assignment) is tree.Write:
            self.write(step, assignment, fixed)
        elif type(assignment) is tree.New:
            self.new(step, assignment, fixed)
        else:
            self.call(step, assignment, fixed)
        return step

    def target(self, rule: str, name: str, fixed: Label) -> Label:
        """Γ(x), for a variable that may be assigned."""
        if name == "xdelta":
            self.forbid(f"{rule}.not-xdelta")
        elif fixed and mentions_variable(fixed, name):
            self.forbid(f"{rule}.not-in-pc")
        return VARIABLE_TYPES[self.types[name]]

    def assign(self, step: Step, assign: tree.Assign, fixed: Label) -> None:
        target = self.target("assign", assign.target, fixed)
        self.demand(step, "assign.value", self.label(assign.value), target)
        self.demand(step, "assign.pc", step.pc, target)

    def write(self, step: Step, write: tree.Write, fixed: Label) -> None:
        if write.name == "fdelta":
            self.forbid("write.not-fdelta")
        elif fixed and mentions_field(fixed, write.name):
            self.forbid("write.not-in-pc")
        target = self.field_label(self.path(write.owner), write.name)
        self.demand(step, "write.owner", self.label(write.owner), target)
        self.demand(step, "write.value", self.label(write.value), target)
        self.demand(step, "write.pc", step.pc, target)

    def new(self, step: Step, new: tree.New, fixed: Label) -> None:
        self.demand(step, "new.pc", step.pc, self.target("new", new.target, fixed))
        domain, *arguments = new.arguments
        self.demand(step, "new.domain", self.label(domain), BOT)
        for name, argument in zip(self.program.layouts[new.class_name][1:], arguments, strict=True):
            target = self.outside_label(self.program.field_types[name], domain)
            self.demand(step, "new.argument", self.label(argument), target)

    def call(self, step: Step, call: tree.Call, fixed: Label) -> None:
        target = self.target("call", call.target, fixed)
        if fixed:
            self.keep_pc(call, fixed)
        self.path(call.receiver)
        callee = self.program.methods[call.method].signature
        domain, *arguments = call.arguments
        for each in callee.precondition:
            left, right = self.at_call(each.left, call), self.at_call(each.right, call)
            self.demand(step, "call.precondition", left, right)
        self.demand(step, "call.callee-pc", step.pc, self.callee_pc(callee, call))
        this = self.outside_label(callee.this_type, domain)
        self.demand(step, "call.receiver", self.label(call.receiver), this)
        self.demand(step, "call.domain", self.label(domain), BOT)
        for slot, argument in zip(callee.parameters[1:], arguments, strict=True):
            parameter = self.outside_label(slot.type, domain)
            self.demand(step, "call.argument", self.label(argument), parameter)
        self.demand(step, "call.result", self.outside_label(callee.return_type, domain), target)
        self.demand(step, "call.pc", step.pc, target)
        if callee.postcondition:
            step.promises = self.promises(callee, call)

    def keep_pc(self, call: tree.Call, fixed: Label) -> None:
        if mentions_mutable_field(fixed):
            self.forbid("call.stable-pc")

    def outside_label(self, security_type: str, domain: Expression) -> Label:
        """Γ* and Φ*: a dependent type is read as the first argument."""
        if security_type in ("XDELTA", "FDELTA"):
            return require_label(domain)
        return VARIABLE_TYPES[security_type]

    def binding(self, call: tree.Call) -> Substitution:
        """θ"""
        parameters = self.program.methods[call.method].signature.parameters
        names: list[Path] = [("this",), *[(slot.name,) for slot in parameters]]
        return dict(zip(names, (call.receiver, *call.arguments), strict=True))

    def at_call(self, label: Label, call: tree.Call) -> Label:
        """A label of the callee as the caller sees it: all of θ at once."""
        return label and substitute(label, self.binding(call))

    def callee_pc(self, callee: Signature, call: tree.Call) -> Label:
        return self.at_call(callee.pc, call)

    def promises(self, callee: Signature, call: tree.Call) -> list[Flow]:
        """`post_m[x/ret]`"""
        result: Substitution = {("ret",): tree.Variable(call.target)}
        flows = flows_of(callee.postcondition)
        return [outside for flow in flows for outside in substitute_flow(flow, result)]

    # What must hold before an assignment, for a flow to hold after it

    def affected(self, assignment: Assignment, flows: Mentions) -> int:
        """Those that `before` may change or refuse. Inference lets the others pass unasked."""
        if type(assignment) is tree.Write:
            return flows.with_field[assignment.name]
        if type(assignment) is tree.Call:
            return flows.with_variable[assignment.target] | flows.with_mutable_field
        return flows.with_variable[assignment.target]

    def before(self, assignment: Assignment, flow: Flow) -> list[Flow]:
        if type(assignment) is tree.Assign:
            return self.before_assign(assignment, flow)
        if type(assignment) is tree.Write:
            return self.before_write(assignment, flow)
        if type(assignment) is tree.New:
            return self.before_new(assignment, flow)
        return self.before_call(assignment, flow)

    def before_assign(self, assign: tree.Assign, flow: Flow) -> list[Flow]:
        """`Q[e/x]`"""
        if not mentions_variable(atoms_of(flow), assign.target):
            return [flow]
        return substitute_flow(flow, {(assign.target,): assign.value})

    def before_write(self, write: tree.Write, flow: Flow) -> list[Flow]:
        """`Q[e/π.f]`"""
        if not mentions_field(atoms_of(flow), write.name):
            return [flow]
        owner = self.path(write.owner)
        if write.name in owner[1:]:
            # On a cyclic heap the write can change which object π itself names.
            self.forbid("write.no-cycle")
        flows = substitute_flow(flow, self.written(owner, write))
        if any(mentions_field(atoms_of(each), write.name) for each in flows):
            self.forbid("write.no-alias")
        return flows

    def written(self, owner: Path, write: tree.Write) -> Substitution:
        return {(*owner, write.name): write.value}

    def before_new(self, new: tree.New, flow: Flow) -> list[Flow]:
        """`Q[ē/x.f̄]`"""
        if not mentions_variable(atoms_of(flow), new.target):
            return [flow]
        flows = substitute_flow(flow, self.initialised(new))
        if any(mentions_variable(atoms_of(each), new.target) for each in flows):
            self.forbid("new.fresh")
        return flows

    def initialised(self, new: tree.New) -> Substitution:
        fields = zip(self.program.layouts[new.class_name], new.arguments, strict=True)
        return {(new.target, name): argument for name, argument in fields}

    def before_call(self, call: tree.Call, flow: Flow) -> list[Flow]:
        """The frame F: what the call cannot change."""
        atoms = atoms_of(flow)
        if mentions_variable(atoms, call.target):
            self.forbid("call.frame-variable")
        if mentions_mutable_field(atoms):
            self.forbid("call.frame-fields")
        return [flow]
