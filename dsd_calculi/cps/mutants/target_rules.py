"""Bugs in the target checker."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsd_calculi.cps import published
from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.mutants import CATALOGUE, drop_each_premise
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.checker import Context, TargetChecker
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_engine.plugin import Domain

drop_each_premise(TargetChecker, redundant={})

CATALOGUE.add(
    "published.allocation",
    "TE2 asks only that the pc flows to the join of the two labels.",
    published.AllocatesUnderTheJoin,
)
CATALOGUE.add(
    "published.recursion",
    "Within its body, a continuation's name has the continuation's label, stamps and all.",
    published.TypesItselfWithItsLabel,
    published.BindsItselfWithItsStamps,
)


@CATALOGUE.mutant("target.copy-without-pc")
class CopyWithoutPc(TargetChecker):
    """TP1 leaves the pc out of a copied value's type."""

    def copy(self, node: s.Node, context: Context) -> s.Type:
        return self.value(node, context)


@CATALOGUE.mutant("target.operator-without-right")
class OperatorWithoutRight(TargetChecker):
    """TP2 ignores the label of the right operand."""

    def binary(self, node: s.Binary, context: Context) -> s.Type:
        return super().binary(replace(node, right=node.left), context)


@CATALOGUE.mutant("target.deref-without-reference")
class DerefWithoutReference(TargetChecker):
    """TP3 ignores the label of the reference."""

    def deref(self, node: s.Deref, context: Context) -> s.Type:
        cell = self.expect("TP3", s.RefType, self.value(node.reference, context), node)
        return s.raised(cell.content, context.pc)


@CATALOGUE.mutant("target.branch-without-condition")
class BranchWithoutCondition(TargetChecker):
    """TE4 does not raise the pc."""

    def branch_pc(self, pc: Domain, condition: Domain) -> Domain:
        return pc


@CATALOGUE.mutant("target.branch-without-pc")
class BranchWithoutPc(TargetChecker):
    """TE4 replaces the pc with the condition's label."""

    def branch_pc(self, pc: Domain, condition: Domain) -> Domain:
        return condition


@CATALOGUE.mutant("target.body-without-pc")
class BodyWithoutPc(TargetChecker):
    """TV5 checks a continuation's body under the least pc."""

    def body_context(
        self, code: tgt.Continuation, label: Domain, names: Mapping[str, Any]
    ) -> Context:
        return super().body_context(code, label, names)._replace(pc=self.bottom)


@CATALOGUE.mutant("target.linear-body-without-pc")
class LinearBodyWithoutPc(TargetChecker):
    """TL2 checks a linear continuation's body under the least pc."""

    def linear_context(
        self, code: tgt.Linear, names: Mapping[str, Any], top: OpenLinear
    ) -> Context:
        return super().linear_context(code, names, top)._replace(pc=self.bottom)
