"""The trusted part: checks a type mapping edge by edge, in one pass, and infers nothing."""

from collections.abc import Iterable
from typing import Any

from dsd_base.diagnostics import Diagnostic
from dsd_core.certificates.mapping import AddressType, Certificate, Constraints, MethodCertificate
from dsd_core.ir import instructions as ir
from dsd_core.ir.regions import Context, Region, Regions
from dsd_core.labels.entailment import Entailment, FlowTable
from dsd_core.labels.label import Flow, show_flow, sorted_flows
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.overriding import override_problems
from dsd_core.rules.premises import PREMISES, RefusalError
from dsd_core.syntax.program import Method, flows_of
from dsd_core.syntax.tree import Call


class BadCertificateError(Exception):
    pass


class Verifier:
    """Definitions 5.8 and 5.9 of the thesis. Each check has a name, as premises do."""

    def __init__(
        self,
        program: ir.IrProgram,
        rules: type[Rules] = Rules,
        regions: type[Regions] = Regions,
        entailment: Entailment = Entailment(),  # noqa: B008 (it has no state)
    ) -> None:
        self.program = program
        self.make_rules, self.make_regions = rules, regions
        self.entailment = entailment

    def problems(self, certificate: Certificate) -> list[Diagnostic]:
        """The first thing wrong in each method; empty if the certificate is good."""
        methods = {name: each for name, each in self.program.methods.items() if each.body}
        found = [
            Diagnostic(f"there is a type mapping for '{name}', and no such method with a body")
            for name in certificate
            if name not in methods
        ]
        found += override_problems(self.make_rules, self.program)
        for name, method in methods.items():
            self.place = method.place
            try:
                if name not in certificate:
                    raise BadCertificateError("there is no type mapping")
                self.method(method, certificate[name])
            except BadCertificateError as error:
                found.append(Diagnostic(f"in '{name}': {error}", self.place, method=name))
            except RefusalError as refusal:
                why = refusal.detail or PREMISES[refusal.premise].statement
                found.append(Diagnostic(f"in '{name}': {why}", self.place, method=name))
        return found

    def require(self, check: str, holds: bool, complaint: str) -> None:
        if not holds:
            raise BadCertificateError(complaint)

    def implies(self, check: str, known: Iterable[Flow], wanted: Iterable[Flow], what: str) -> None:
        # Most of what is wanted is known to the letter.
        if known is wanted or not (others := frozenset(wanted) - (known := frozenset(known))):
            return
        table = FlowTable(known)
        if failing := [flow for flow in others if not self.entailment.holds(flow, table)]:
            flow = show_flow(sorted_flows(failing)[0])
            self.require(check, False, f"{what} needs {flow}, which does not follow")

    def method(self, method: Method[Any], claimed: MethodCertificate) -> None:
        code: ir.IrCode = method.body or ir.IrCode((), (), ())
        typed = claimed.temporaries.keys()
        self.require("temporaries", typed <= set(code.temporaries), "a type is for no temporary")
        if not typed >= set(code.temporaries):
            raise BadCertificateError("a temporary has no type")
        self.rules = self.rules_for({**method.variable_types(), **claimed.temporaries})
        self.regions, self.mapping = self.make_regions(self.rules), claimed.mapping
        self.stacks: dict[int | None, Region | None] = {None: None}
        for number, stack in enumerate(claimed.stacks):
            self.stacks[number] = self.regions.region(
                stack.address, stack.pc, self.stacks[stack.below]
            )
        signature = method.signature
        outermost = Context(signature.pc, None)
        self.edge("entry", flows_of(signature.precondition), 0, outermost)
        for address, before in claimed.mapping.items():
            if address == len(code.instructions):
                good = self.context(before) == outermost
                self.require("exit.context", good, "the exit has a raised pc, or an open region")
                wanted = flows_of(signature.postcondition)
                self.implies("exit.constraints", before.constraints, wanted, "the postcondition")
            elif address > len(code.instructions) or not (
                instruction := code.instructions[address]
            ):
                raise BadCertificateError(f"address {address} has a type, and is never reached")
            else:
                self.place = instruction.place
                self.instruction(address, instruction, before)

    def rules_for(self, types: dict[str, str]) -> Rules:
        return self.make_rules(self.program, types)

    def context(self, claimed: AddressType) -> Context:
        return Context(claimed.pc, self.stacks[claimed.stack])

    def instruction(self, address: int, instruction: ir.IrInstruction, before: AddressType) -> None:
        context, known = self.context(before), before.constraints
        assignments = instruction.assignments if isinstance(instruction, ir.Block) else ()
        if len(assignments) != len(before.after):
            raise BadCertificateError(
                f"address {address} has {len(assignments)} assignments to type"
            )
        for assignment, after in zip(assignments, before.after, strict=True):
            step = self.rules.step(assignment, context.pc, self.regions.fixed_atoms(context))
            self.assignment(step, known, after)
            known = after
        for target, there, assumed in self.regions.successors(address, instruction, context):
            self.edge("edge", known.union(assumed) if assumed else known, target, there)

    def edge(self, kind: str, known: Iterable[Flow], target: int, context: Context) -> None:
        claimed = self.mapping.get(target)
        self.require(f"{kind}.typed", claimed is not None, f"address {target} has no type")
        if claimed is not None:
            pc, stack = self.context(claimed)
            where = f"address {target}"
            self.require(f"{kind}.pc", pc == context.pc, f"{where} is reached with another pc")
            same = stack is context.confluence_stack
            self.require(f"{kind}.stack", same, f"{where} is reached with other regions open")
            self.implies(f"{kind}.constraints", known, claimed.constraints, where)

    def assignment(self, step: Step, before: Constraints, after: Constraints) -> None:
        for premise, left, right in step.demands:
            self.implies("assignment.demands", before, [(atom, right) for atom in left], premise)
        what = "what is claimed after this"
        if isinstance(step.assignment, Call):
            kept = [*self.frame(step.assignment, before, after), *step.promises]
            self.implies("call.constraints", kept, after, what)
        else:
            needed = [each for flow in after for each in self.rules.before(step.assignment, flow)]
            self.implies("assignment.constraints", before, needed, what)

    def frame(self, call: Call, before: Constraints, after: Constraints) -> list[Flow]:
        """F: the flows in play that hold before a call, and that it cannot change."""
        table = FlowTable(before)
        holding = [flow for flow in before | after if self.entailment.holds(flow, table)]
        return [flow for flow in holding if self.survives(call, flow)]

    def survives(self, call: Call, flow: Flow) -> bool:
        try:
            self.rules.before(call, flow)
        except RefusalError:
            return False
        return True
