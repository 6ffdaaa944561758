"""The rules as the paper has them, where the default rules differ. See docs/cps.md."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Scope, SourceChecker
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.checker import TargetChecker
from dsd_calculi.cps.target.machine import Machine
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.values import Value
from dsd_engine.plugin import Domain


class AllocatesUnderTheJoin(TargetChecker):
    def allocation_pc(self, node: tgt.LetRef, pc: Domain) -> None:
        self.flows("TE2.content", pc, node.label.join(node.content.label), node)


class TypesItselfWithItsLabel(TargetChecker):
    def own_label(self, label: Domain) -> Domain:
        return label


class BindsItselfWithItsStamps(Machine):
    def itself(self, target: Value) -> Value:
        return target


class CallsWithAnyResult(SourceChecker):
    def call_result(self, code: s.CodeType, scope: Scope, node: src.Apply) -> None:
        """Figure 11 has no such premise."""


class PublishedTargetChecker(AllocatesUnderTheJoin, TypesItselfWithItsLabel):
    """Both departures at once."""


def published() -> Toolchain:
    return Toolchain(
        source_checker=CallsWithAnyResult,
        target_checker=PublishedTargetChecker,
        machine=BindsItselfWithItsStamps,
    )
