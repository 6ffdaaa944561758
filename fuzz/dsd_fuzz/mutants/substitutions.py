"""Each substitution skipped, or misdirected."""

from dsd_core.labels.label import XDELTA, Flow, Label, Path, atoms_of
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.substitution import Substitution, substitute, substitute_flow
from dsd_core.syntax import tree
from dsd_core.syntax.program import Signature, flows_of
from dsd_fuzz.mutants.parts import mutant


@mutant("substitution.skip-assign")
class AssignSubstitutesNothing(Rules):
    """T-ASSIGN keeps Q, and not Q[e/x]."""

    def before_assign(self, assign: tree.Assign, flow: Flow) -> list[Flow]:
        return [flow]


@mutant("substitution.assign-left-only")
class AssignSubstitutesLeft(Rules):
    """T-ASSIGN substitutes in the left sides of flows only."""

    def before_assign(self, assign: tree.Assign, flow: Flow) -> list[Flow]:
        return [(atom, flow[1]) for atom, _ in super().before_assign(assign, flow)]


@mutant("substitution.assign-right-only")
class AssignSubstitutesRight(Rules):
    """T-ASSIGN substitutes in the right sides of flows only."""

    def before_assign(self, assign: tree.Assign, flow: Flow) -> list[Flow]:
        return [(flow[0], substitute(flow[1], {(assign.target,): assign.value}))]


@mutant("substitution.assign-short-paths-only")
class AssignMissesLongPaths(Rules):
    """T-ASSIGN substitutes in x.fdelta, and not in x.f.fdelta."""

    def before_assign(self, assign: tree.Assign, flow: Flow) -> list[Flow]:
        is_short = max(map(len, atoms_of(flow))) <= 2
        return super().before_assign(assign, flow) if is_short else [flow]


@mutant("substitution.skip-write")
class WriteSubstitutesNothing(Rules):
    """T-PUTF keeps Q, and not Q[e/π.f]."""

    def before_write(self, write: tree.Write, flow: Flow) -> list[Flow]:
        return [flow]


@mutant("substitution.write-owner")
class WriteSubstitutesOwner(Rules):
    """T-PUTF puts π in the place of π.f."""

    def written(self, owner: Path, write: tree.Write) -> Substitution:
        return {(*owner, write.name): write.owner}


@mutant("substitution.write-assumes-alias")
class WriteReachesAllVariables(Rules):
    """T-PUTF substitutes for y.f as well, as if every y were an alias of π."""

    def written(self, owner: Path, write: tree.Write) -> Substitution:
        return {(name, *owner[1:], write.name): write.value for name in self.types}


@mutant("substitution.skip-new")
class NewSubstitutesNothing(Rules):
    """T-NEW keeps Q, and not Q[ē/x.f̄]."""

    def before_new(self, new: tree.New, flow: Flow) -> list[Flow]:
        return [flow]


@mutant("substitution.new-domain-is-xdelta")
class NewObjectHasMethodsDomain(Rules):
    """T-NEW puts xdelta in the place of x.fdelta, whatever the first argument is."""

    def initialised(self, new: tree.New) -> Substitution:
        return {**super().initialised(new), (new.target, "fdelta"): tree.Variable("xdelta")}


@mutant("substitution.skip-new-field-types")
class FieldTypesNotInstantiated(Rules):
    """T-NEW reads FDELTA as xdelta, and not as the first argument."""

    def outside_label(self, security_type: str, domain: tree.Expression) -> Label:
        return XDELTA if security_type == "FDELTA" else super().outside_label(security_type, domain)


@mutant("substitution.skip-call-types")
class CalleeTypesNotInstantiated(Rules):
    """T-CALL reads the callee's XDELTA as the caller's xdelta."""

    def outside_label(self, security_type: str, domain: tree.Expression) -> Label:
        return XDELTA if security_type == "XDELTA" else super().outside_label(security_type, domain)


@mutant("substitution.skip-receiver")
class ReceiverNotSubstituted(Rules):
    """T-CALL reads the callee's this as the caller's."""

    def binding(self, call: tree.Call) -> Substitution:
        return {path: e for path, e in super().binding(call).items() if path != ("this",)}


@mutant("substitution.skip-domain-argument")
class DomainNotSubstituted(Rules):
    """T-CALL reads xdelta in the callee's precondition and pc as the caller's."""

    def binding(self, call: tree.Call) -> Substitution:
        return {path: e for path, e in super().binding(call).items() if path != ("xdelta",)}


@mutant("substitution.skip-arguments")
class ArgumentsNotSubstituted(Rules):
    """T-CALL reads a parameter as the caller's variable of that name, if there is one."""

    def binding(self, call: tree.Call) -> Substitution:
        kept = {(name,) for name in self.types} - {("this",), ("xdelta",)}
        return {path: e for path, e in super().binding(call).items() if path not in kept}


@mutant("substitution.one-by-one")
class ArgumentsCapture(Rules):
    """T-CALL substitutes the receiver and each argument in turn, so later ones capture."""

    def at_call(self, label: Label, call: tree.Call) -> Label:
        for path, argument in self.binding(call).items():
            label = substitute(label, {path: argument})
        return label


@mutant("substitution.skip-callee-pc")
class CalleePcNotSubstituted(Rules):
    """T-CALL reads xdelta and this in the callee's pc as the caller's."""

    def callee_pc(self, callee: Signature, call: tree.Call) -> Label:
        own = frozenset(atom for atom in callee.pc if atom[0] in ("xdelta", "this"))
        return own | self.at_call(callee.pc - own, call)


@mutant("substitution.skip-postcondition")
class PostconditionOfCallersResult(Rules):
    """T-CALL assumes the callee's postcondition of the caller's ret, and not of x."""

    def promises(self, callee: Signature, call: tree.Call) -> list[Flow]:
        return flows_of(callee.postcondition)


@mutant("substitution.postcondition-of-receiver")
class PostconditionOfReceiver(Rules):
    """T-CALL assumes the callee's postcondition of the receiver, and not of x."""

    def promises(self, callee: Signature, call: tree.Call) -> list[Flow]:
        flows = flows_of(callee.postcondition)
        return [f for flow in flows for f in substitute_flow(flow, {("ret",): call.receiver})]


@mutant("substitution.precondition-reversed")
class PreconditionReversed(Rules):
    """T-CALL demands each flow of the callee's precondition backward."""

    def demand(self, step: Step, premise: str, left: Label, right: Label) -> None:
        sides = (right, left) if premise == "call.precondition" else (left, right)
        super().demand(step, premise, *sides)
