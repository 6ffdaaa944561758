"""From a step whose claim is false, to the part of the toolchain that made the claim.

The step oracle finds the step. Each part is then asked about that step alone. If the rule's own
answer justifies the claim, the rule is wrong; if not, whatever applied the rule is.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from dsd_core.certificates.mapping import MethodCertificate
from dsd_core.extended.rules import ExtendedRules
from dsd_core.ir import instructions as ir
from dsd_core.ir.regions import Context, Region
from dsd_core.labels.label import TOP_ATOM, Flow, show_flow, show_label, sorted_flows
from dsd_core.rules.inference import TypeSystem
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_expression
from dsd_core.syntax.program import Method, flows_of
from dsd_engine.blame import Blame
from dsd_fuzz.blame import names
from dsd_fuzz.blame.entailment import follows
from dsd_fuzz.blame.extensions import fault_of_overriding
from dsd_fuzz.blame.names import RULE_OF_FORM, blamed, rule_of
from dsd_oracles.experiment import Build
from dsd_oracles.steps.claims import Branching, Claim, Incoherence, ir_claims, source_claims
from dsd_oracles.steps.doubts import Sketch
from dsd_oracles.steps.judges import RESTS_ON_CALLEE, review_claims
from dsd_oracles.steps.states import Pair
from dsd_oracles.steps.trial import what_goes_wrong


class Inquiry:
    """Into one method's claims. `stage` is what applied the rules to get them."""

    stage = names.INFERENCE
    flow_test = names.FLOW_TEST

    def __init__(self, build: Build, method: Method[Any], system: TypeSystem) -> None:
        self.build, self.program, self.method, self.system = build, build.program, method, system

    def claims(self) -> Iterable[Claim | Incoherence]:
        raise NotImplementedError

    def of_control(self, claim: Claim, false: Flow | None) -> str | None:
        """The rule to blame, if the fault lies in how control or the pc came here."""
        raise NotImplementedError

    def of_incoherence(self, found: Incoherence) -> str:
        return self.stage

    def false_step(self) -> Blame | None:
        for claim in self.claims():
            if isinstance(claim, Incoherence):
                return blamed(self.of_incoherence(claim), claim.evidence, claim.place)
            review = review_claims(self.program, [claim])
            if review.claim and review.pair:
                return self.wrong_label(claim) or self.diagnose(claim, review.claim, review.pair)
        return None

    def trusting_call(self) -> Blame | None:
        """Only a whole run can show such a claim false, so ask this when one has."""
        for claim in self.claims():
            if review_claims(self.program, [claim]).verdict is RESTS_ON_CALLEE:
                assert isinstance(claim, Claim)
                is_misapplied = self.stage == names.VERIFIER and not self.is_allowed(claim)
                rule = self.stage if is_misapplied else RULE_OF_FORM[tree.Call]
                return blamed(rule, "it counts on the callee to leave a field alone", claim.place)
        return None

    def is_allowed(self, claim: Claim) -> bool:
        """Whether the rule for calls itself keeps the pc, and all that is claimed afterwards."""
        call, rules = claim.action, self.system.rules_for(self.program, claim.types)
        assert isinstance(call, tree.Call)
        try:
            promises = rules.step(call, claim.pc, claim.pc).promises
        except RefusalError:
            return False
        kept = [flow for flow in claim.before | claim.after if self.survives(claim, call, flow)]
        return follows(claim.after, [*kept, *promises])

    def wrong_label(self, claim: Claim) -> Blame | None:
        action, rules = claim.action, self.system.rules_for(self.program, claim.types)
        operands = [action.condition] if isinstance(action, Branching) else []
        if action is not None and not isinstance(action, Branching):
            operands = list(tree.operands_of(action))
        if isinstance(action, tree.Write):
            operands.append(tree.Read(action.owner, action.name))
        for node in reversed(list(tree.walk_expressions(operands))):
            try:
                said, true = rules.label(node), Sketch(self.program, claim).read_by(node)
            except RefusalError:
                continue
            if said != true and TOP_ATOM not in said & true and type(node) in RULE_OF_FORM:
                text = f"it gives `{show_expression(node)}` the label {show_label(said)}"
                return blamed(
                    RULE_OF_FORM[type(node)], f"{text}, not {show_label(true)}", claim.place
                )
        return None

    def diagnose(self, claim: Claim, tried: Claim, pair: Pair) -> Blame:
        """`tried` is the claim, but a call in it names the method that runs."""

        def fault(after: Iterable[Flow]) -> str | None:
            return what_goes_wrong(self.program, tried._replace(after=frozenset(after)), pair)

        false, wrong = None, fault(())
        if wrong is None:
            false = next(flow for flow in sorted_flows(claim.after) if fault([flow]))
        rule = self.of_control(claim, false) or self.of_action(claim, false)
        if rule == RULE_OF_FORM[tree.Call] and isinstance(call := claim.action, tree.Call):
            rule = fault_of_overriding(self.program, claim, call) or rule
            if rule == names.METHOD and isinstance(tried.action, tree.Call):
                callee = self.program.methods[tried.action.method]
                text = f"it accepts '{callee.name}', whose signature is not what callers count on"
                return blamed(rule, text, callee.place)
            rules = self.system.rules_for(self.program, claim.types)
            if rule == names.DISPATCH and not isinstance(rules, ExtendedRules):
                text = f"it lets '{call.method}' be overridden, and has no rule for such a call"
                return blamed(names.METHOD, text, claim.place)
        if rule == names.IR_EXIT:
            return blamed(rule, "it does not type the step into the exit", claim.place)
        if false is not None:
            return blamed(
                rule, f"it counts on `{show_flow(false)}`, which can be false", claim.place
            )
        # What follows a colon are the step oracle's values, not those of the runs that are shown.
        return blamed(rule, f"it allows this step, though {str(wrong).split(': ')[0]}", claim.place)

    def of_action(self, claim: Claim, false: Flow | None) -> str:
        action, rules = claim.action, self.system.rules_for(self.program, claim.types)
        if isinstance(action, Branching):
            return self.of_test(claim, action, false) if false else self.stage
        if action is None:
            return self.stage
        try:
            step = rules.step(action, claim.pc, claim.pc)
            needed = [(atom, right) for _, left, right in step.demands for atom in left]
            if false is not None and type(action) is tree.Call:
                kept = [f for f in claim.before | claim.after if self.survives(claim, action, f)]
                is_justified = follows([false], [*kept, *step.promises])
            else:
                is_justified = follows(
                    rules.before(action, false) if false else needed, claim.before
                )
        except RefusalError:
            is_justified = False
        return rule_of(action, rules) if is_justified else self.stage

    def of_test(self, claim: Claim, test: Branching, false: Flow) -> str:
        rules = self.system.rules_for(self.program, claim.types)
        tested, refuted = rules.tested_flows(test.condition), rules.refuted_flows(test.condition)
        if follows([false], [*claim.before, *(tested if test.is_taken else refuted)]):
            return self.flow_test
        looping = rules.looping_flows(test.condition) if type(claim.site) is tree.While else []
        if looping and follows([false], [*claim.before, *looping]):
            return RULE_OF_FORM[tree.While]
        # An arm may have been given what only the other one learns.
        is_mixed_up = follows([false], [*claim.before, *tested, *refuted])
        return self.flow_test if is_mixed_up else self.stage

    def survives(self, claim: Claim, call: tree.Call, flow: Flow) -> bool:
        try:
            needed = self.system.rules_for(self.program, claim.types).before(call, flow)
        except RefusalError:
            return False
        return follows(needed, claim.before)


class SourceInquiry(Inquiry):
    def __init__(self, build: Build, name: str) -> None:
        super().__init__(build, build.program.methods[name], build.toolchain.source_types)
        self.typing = build.source_typings[name]

    def claims(self) -> Iterable[Claim]:
        return reversed(source_claims(self.method, self.typing))

    def of_control(self, claim: Claim, false: Flow | None) -> str | None:
        graph = self.typing.graph
        if false is not None:
            is_promise = false in flows_of(self.method.signature.postcondition)
            at_exit = () if graph.exit is None else self.typing.constraints(graph.exit)
            return names.METHOD if is_promise and not follows([false], at_exit) else None
        if isinstance(claim.action, Branching):
            return RULE_OF_FORM[type(claim.site)]
        if not claim.pc <= graph.sites[id(claim.site)][1] and (lost := self.lost_pc()):
            return lost.rule
        return None

    def lost_pc(self) -> Blame | None:
        """A block that is not typed, or under less than the pc around it and its condition."""
        graph, body = self.typing.graph, self.method.body or ()
        blocks = [(names.METHOD, self.method.place, self.method.signature.pc, body)]
        for rule, place, outer, block in blocks:
            for each in block:
                if id(each) not in graph.sites:
                    return blamed(rule, "it leaves a statement within it unchecked", place)
                if lost := outer - (pc := graph.sites[id(each)][1]):
                    return blamed(rule, f"the pc within it lacks {show_label(lost)}", place)
                if isinstance(each, tree.If | tree.While):
                    inner, form = pc | graph.rules.label(each.condition), RULE_OF_FORM[type(each)]
                    blocks += [(form, each.place, inner, arm) for arm in tree.blocks_of(each)]
        return None


class IrInquiry(Inquiry):
    flow_test = names.IR_FLOW_TEST

    def __init__(
        self, build: Build, name: str, claimed: MethodCertificate, *, forged: bool
    ) -> None:
        assert build.ir is not None
        super().__init__(build, build.ir.methods[name], build.toolchain.ir_types)
        self.claimed, self.forged = claimed, forged
        self.instructions = self.method.body.instructions if self.method.body else ()
        self.stage = names.VERIFIER if forged else names.INFERENCE

    def claims(self) -> Iterator[Claim | Incoherence]:
        return ir_claims(self.method, self.claimed)

    def of_incoherence(self, found: Incoherence) -> str:
        underived = None if found.address is None else self.underived_edge(found.address)
        return underived or (self.stage if found.address is None else names.IR_REGIONS)

    def of_control(self, claim: Claim, false: Flow | None) -> str | None:
        mapping = self.claimed.mapping
        is_constraint = any(false in row.constraints for row in mapping.values())
        if isinstance(claim.site, str):
            is_entry = claim.site != "the exit"
            return None if self.forged or (is_entry and is_constraint) else names.METHOD
        if not isinstance(claim.site, int):
            return self.untyped_block(claim.site)
        if false is not None and is_constraint:
            return None
        own = names.IR_BRANCH if isinstance(claim.action, Branching) else names.IR_REGIONS
        return self.underived_edge(claim.site) or own

    def untyped_block(self, assignment: tree.Statement) -> str | None:
        for address, row in self.claimed.mapping.items():
            block = self.instructions[address] if address < len(self.instructions) else None
            if isinstance(block, ir.Block) and any(
                each is assignment for each in block.assignments
            ):
                return (
                    None if len(row.after) == len(block.assignments) else self.skipper(address + 1)
                )
        return None

    def underived_edge(self, address: int) -> str | None:
        """What to blame, if the toolchain's own rule for an instruction gives other contexts."""
        types = {**self.method.variable_types(), **self.claimed.temporaries}
        regions = self.build.toolchain.regions(self.system.rules_for(self.program, types))
        stacks: dict[int | None, Region | None] = {None: None}
        for number, stack in enumerate(self.claimed.stacks):
            stacks[number] = regions.region(stack.address, stack.pc, stacks[stack.below])
        contexts = {at: Context(r.pc, stacks[r.stack]) for at, r in self.claimed.mapping.items()}
        outermost, instruction = Context(self.method.signature.pc, None), self.instructions[address]
        try:
            edges = (
                regions.successors(address, instruction, contexts[address]) if instruction else []
            )
        except RefusalError:
            # Only a checker that skipped this edge can have got past that.
            return self.skipper(getattr(instruction, "target", address + 1))
        for target, there, _ in edges:
            is_bad_exit = target == len(self.instructions) and there != outermost
            if contexts.get(target) != there or is_bad_exit:
                return self.skipper(target)
        return None

    def skipper(self, target: int) -> str:
        if self.forged:
            return names.VERIFIER
        return names.IR_EXIT if target == len(self.instructions) else names.IR_REGIONS

    def any_underived_edge(self) -> Blame | None:
        for address in self.claimed.mapping:
            instruction = self.instructions[address] if address < len(self.instructions) else None
            if instruction is not None and (rule := self.underived_edge(address)):
                claim = f"it accepts an edge from address {address} that no rule gives"
                return blamed(rule, claim, instruction.place)
        return None
