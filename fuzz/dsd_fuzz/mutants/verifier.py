"""Verifiers that skip one check, or keep too much across a call."""

from dsd_core.certificates.mapping import Constraints
from dsd_core.certificates.verifier import Verifier
from dsd_core.labels.label import Flow
from dsd_core.syntax.tree import Call
from dsd_fuzz.mutants.parts import mutant, register

_CHECKS = {
    "temporaries": "only temporaries are given types",
    "entry.typed": "the entry has a type",
    "entry.constraints": "the precondition implies the entry's constraints",
    "edge.typed": "each successor has a type",
    "edge.pc": "each edge arrives with its target's pc",
    "edge.constraints": "each edge implies its target's constraints",
    "assignment.demands": "an assignment's premises hold",
    "assignment.constraints": "what is claimed after an assignment follows",
    "call.constraints": "what is claimed after a call follows",
    "exit.constraints": "the exit's constraints imply the postcondition",
}


def skipping(skipped: str, verifier: type[Verifier] = Verifier) -> type[Verifier]:
    class Skipping(verifier):  # type: ignore[valid-type,misc]
        def require(self, check: str, holds: bool, complaint: str) -> None:
            super().require(check, holds or check == skipped, complaint)

    return Skipping


for _check, _claim in _CHECKS.items():
    register(f"verifier.skip.{_check}", f"It is not checked that {_claim}.", skipping(_check))


@mutant("verifier.frame-unproved")
class FrameNeedNotHold(Verifier):
    """A flow that a call cannot change is known after it, even if it was not known before."""

    def frame(self, call: Call, before: Constraints, after: Constraints) -> list[Flow]:
        return [flow for flow in before | after if self.survives(call, flow)]


@mutant("verifier.frame-keeps-all")
class EverythingSurvivesCalls(Verifier):
    """Every flow survives a call, even one about a field that the callee may write."""

    def survives(self, call: Call, flow: Flow) -> bool:
        return True


@mutant("verifier.no-frame")
class NothingSurvivesCalls(Verifier):
    """No flow survives a call."""

    def survives(self, call: Call, flow: Flow) -> bool:
        return False
