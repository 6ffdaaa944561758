"""Turns a leak into a finding, once the program as written has confirmed it."""

from dataclasses import replace

from dsd_engine.explaining import describe
from dsd_engine.finding import Finding
from dsd_engine.search import Counterexample
from dsd_engine.target import Target
from dsd_engine.verdict import Verdict
from dsd_fuzz.leaks.properties import PROMISES
from dsd_oracles.case import Case
from dsd_oracles.leaks import judge_as_written
from dsd_oracles.user_case import reachable_part, subject_of

_DSD = Target("dsd_fuzz.calculus:DSD")
# The group is part of a file's name.
_LONGEST_GROUP = 40


def confirm(name: str, case: Case, target: Target = _DSD) -> tuple[Verdict, Finding | None]:
    """The search's own generator and interpreter have no say in this."""
    case = replace(case, program=reachable_part(case.program, case.method))
    verdict = judge_as_written(PROMISES[name], target.toolchain, case)
    if verdict.status != "violated":
        return verdict, None
    finding = describe(target, Counterexample(name, case, verdict.reason))
    return verdict, replace(finding, group=subject_of(case.method)[:_LONGEST_GROUP])
