"""Faults that only the extensions can have: in overriding, in summaries and in raising xdelta."""

from dataclasses import replace
from typing import Any

from dsd_base.diagnostics import Place
from dsd_core.certificates.mapping import ANY_FIELD
from dsd_core.extended.rules import ExtendedRules
from dsd_core.extended.verifier import covers
from dsd_core.rules.premises import PREMISES
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program
from dsd_engine.blame import Blame
from dsd_fuzz.blame import names
from dsd_fuzz.blame.names import blamed
from dsd_oracles.calls import CallGraph
from dsd_oracles.experiment import Build
from dsd_oracles.steps.claims import Claim
from dsd_oracles.steps.judges import review_claims


def wrong_override(program: Program[Any]) -> Blame | None:
    """With no step to judge, the step oracle judges only the flows of the overrides."""
    if (claim := review_claims(program, []).claim) is None:
        return None
    text = f"it accepts an override, though the flows at {claim.site} are not what callers count on"
    return blamed(names.METHOD, text, claim.place)


def fault_of_overriding(program: Program[Any], claim: Claim, call: tree.Call) -> str | None:
    """For a false claim about a call. None if it is false even where nothing overrides."""

    def is_false_of(callee: Method[Any]) -> bool:
        classes = [
            replace(c, methods=tuple(m for m in c.methods if m is callee or m not in family))
            for c in program.classes
        ]
        return review_claims(Program(classes), [claim]).pair is not None

    family = program.implementations(call.method)
    if len(family) == 1 or is_false_of(family[0]):
        return None
    return names.METHOD if any(map(is_false_of, family[1:])) else names.DISPATCH


def wrong_summary(build: Build, *, is_too_long: bool = False) -> Blame | None:
    """Holds the summaries of calls, and those of methods, against the definition."""
    program, tools = build.program, build.toolchain
    system = tools.source_types if build.is_source else tools.ir_types
    rules = system.rules_for(program, {})
    if not isinstance(rules, ExtendedRules):
        return None
    calls = CallGraph(program)
    for method in program.methods.values():
        for called, place in _operands(method, "call"):
            true = calls.writable_by(calls.may_run(called))
            for field in program.field_types:
                if rules.may_write(called, field) == is_too_long != (field in true):
                    how = "wrongly says" if is_too_long else "leaves out"
                    claim = f"it {how} that a call of '{called}' may write {field}"
                    return blamed(names.SUMMARIES, claim, place)
    for name in () if is_too_long else build.types:
        summary, method = system.summary(program, name), program.methods[name]
        # A summary must say "any field" of an external, even where it lists all that there are.
        of_externals = {ANY_FIELD for each in calls.reached_from([method]) if each.body is None}
        for field in sorted(calls.writable_by([method]) | of_externals):
            if not covers(summary, field):
                what = "any field" if field == ANY_FIELD else field
                claim = f"the summary of '{name}' leaves out that it may write {what}"
                return blamed(names.SUMMARIES, claim, method.place)
    return None


def short_summary(build: Build, *, is_claimed: bool) -> Blame:
    if is_claimed:
        return blamed(names.VERIFIER, "it accepts a summary that leaves out a field")
    return wrong_summary(build) or blamed(names.SUMMARIES, "a summary leaves out a field")


def needless_rejection(build: Build) -> Blame:
    """Of what the sound rules accept."""
    if found := wrong_summary(build, is_too_long=True):
        return found
    for typing in (*build.source_typings.values(), *build.ir_typings.values()):
        for failure in typing.failures:
            premise, place = failure.cause
            claim = f"{premise} rejects what the sound rules accept"
            return blamed(PREMISES[premise].rule, claim, place)
    return blamed(names.VERIFIER, "it refuses a certificate of the sound rules")


def raised_result(build: Build) -> Blame | None:
    """No single step is wrong here: the caller and the callee read XDELTA as two domains."""
    for method in build.program.methods.values():
        for variable, place in _operands(method, "store"):
            if variable == "xdelta" and method.signature.return_type == "XDELTA":
                claim = "it lets xdelta rise, though callers read the result as the old domain"
                return blamed(names.RAISE_VARIABLE, claim, place)
    return None


def _operands(method: Method[Any], opcode: str) -> list[tuple[str, Place]]:
    """What a body calls, or assigns to."""
    if isinstance(method.body, Code):
        return [(each.operand, each.place) for each in method.body if each.opcode == opcode]
    statements = list(tree.walk_statements(method.body or ()))
    if opcode == "call":
        return [(each.method, each.place) for each in statements if type(each) is tree.Call]
    return [(each.target, each.place) for each in statements if type(each) is tree.Assign]
