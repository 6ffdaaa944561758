"""Replays stored findings."""

from dataclasses import replace

from dsd_harness.calculi import locate
from fuzz.engine.finding import Finding, describe, replay
from fuzz.engine.search import Counterexample
from fuzz.engine.target import Target
from oracles.verdict import Verdict


def replay_finding(
    finding: Finding, rules: str | None = None, name: str = "finding"
) -> tuple[Verdict, Finding | None]:
    """The verdict and, if it is a violation, the finding as it looks today."""
    mutant = finding.mutant if rules is None else None
    target = Target(locate(finding.calculus), rules or finding.rules, mutant).validated()
    verdict = replay(finding, target, name)
    if verdict.status != "violated":
        return verdict, None
    case = finding.case and target.calculus.decode(finding.case)
    today = describe(target, Counterexample(finding.property, case, verdict.reason))
    return verdict, replace(today, origin=finding.origin)
