"""The extended rules with wrong summaries, or with overriding gone wrong."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dsd_core.bytecode.interpreter import BytecodeInterpreter
from dsd_core.certificates.mapping import ANY_FIELD, MethodCertificate
from dsd_core.extended.effects import effects_of
from dsd_core.extended.rules import ExtendedRules
from dsd_core.extended.summaries import Summaries
from dsd_core.extended.verifier import ExtendedVerifier
from dsd_core.ir.interpreter import IrInterpreter
from dsd_core.source.interpreter import SourceInterpreter
from dsd_core.syntax.program import Method, Signature, Slot
from dsd_fuzz.mutants.parts import OF_EXTENDED
from dsd_fuzz.mutants.verifier import skipping

mutant = OF_EXTENDED.mutant


@mutant("extended.summary.own-writes-only")
class CalleesForgotten(Summaries):
    """A summary has what the method writes itself, and not what its callees do."""

    def newly_affected(self, method: Method[Any], fields: int) -> Iterable[Method[Any]]:
        super().newly_affected(method, fields)
        return ()


@mutant("extended.summary.no-overrides")
class OverridesForgotten(Summaries):
    """A call is taken to write only what the overridden method does."""

    def newly_affected(self, method: Method[Any], fields: int) -> Iterable[Method[Any]]:
        return super().newly_affected(method, fields) if method.name == method.called_as else ()


@mutant("extended.summary.one-pass")
class NoFixedPoint(Summaries):
    """Each summary is handed on once, so what an override or a recursion adds later is lost."""

    def newly_affected(self, method: Method[Any], fields: int) -> Iterable[Method[Any]]:
        is_first = not self.of_call[method.called_as]
        callers = super().newly_affected(method, fields)
        return callers if is_first else ()


@mutant("extended.summary.external-writes-nothing")
class HarmlessExternals(Summaries):
    """An external method is taken to write nothing."""

    def of_external(self) -> int:
        return 0


@mutant("extended.summary.external-raises")
class RaisingExternals(Summaries):
    """An external method is taken to raise domains, which the sound rules know it cannot."""

    def of_external(self) -> int:
        return self.bits[ANY_FIELD] | self.bits["fdelta"]


@mutant("extended.summary.no-domains")
class RaisesForgotten(Summaries):
    """A raise is not counted as a write."""

    def read(self, method: Method[Any]) -> int:
        return super().read(method) & ~self.bits["fdelta"]


for _check, _claim in (("writes", "own writes"), ("calls", "callees' summaries")):
    OF_EXTENDED.add(
        f"extended.verifier.skip.summary.{_check}",
        f"It is not checked that a summary covers the method's {_claim}.",
        skipping(f"summary.{_check}", ExtendedVerifier),
    )


@mutant("extended.verifier.no-overrides")
class OverridesUnverified(ExtendedVerifier):
    """The verifier takes a call to write only what the overridden method does."""

    def summary_of_call(self, called: str) -> frozenset[str]:
        return self.summary_of(self.program.methods[called])


@mutant("extended.verifier.any-is-a-name")
class AnyFieldIsAName(ExtendedVerifier):
    """A summary has to list what the method writes, even if it says "any field"."""

    def method(self, method: Method[Any], claimed: MethodCertificate) -> None:
        written = {name for effect, name in effects_of(method.body) if effect == "writes"}
        self.require("summary.writes", written <= claimed.writes, "its summary leaves out a field")
        super().method(method, claimed)


def _ignoring(part: str) -> type[ExtendedRules]:
    class Ignoring(ExtendedRules):
        def contract(self, signature: Signature) -> dict[str, object]:
            return super().contract(signature) | {part: None}

    return Ignoring


for _part in ("precondition", "pc", "receiver", "parameters", "result", "postcondition"):
    _description = f"A method that overrides may differ from the other in its {_part}."
    OF_EXTENDED.add(f"extended.override.any-{_part}", _description, _ignoring(_part))


@mutant("extended.override.by-name")
class ComparedByName(ExtendedRules):
    """Two signatures are compared by the names in their flows, whichever parameters those are."""

    def contract(self, signature: Signature) -> dict[str, object]:
        nameless = tuple([Slot("", each.type) for each in signature.parameters])
        return super().contract(replace(signature, parameters=nameless))


@mutant("extended.run.source.static-calls")
class SourceCallsStatically(SourceInterpreter):
    """A call always runs the overridden method."""

    def dispatch(self, called: str, class_name: str) -> Method[Any]:
        return self.program.methods[called]


@mutant("extended.run.bytecode.overrides-not-inherited")
class BytecodeLooksAtOneClass(BytecodeInterpreter):
    """A class that declares no override of its own gets the first method, and not its parent's."""

    def dispatch(self, called: str, class_name: str) -> Method[Any]:
        return self.program.methods.get(f"{class_name}.{called}") or self.program.methods[called]


@mutant("extended.run.ir.last-override")
class IrTakesTheLastOverride(IrInterpreter):
    """A call runs the method that is declared last, whatever the receiver."""

    def dispatch(self, called: str, class_name: str) -> Method[Any]:
        return self.program.implementations(called)[-1]
