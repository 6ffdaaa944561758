"""Replays stored findings."""

from dataclasses import replace

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.saved import judge_again
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.campaign.tasks import Replay, Result
from dsd_engine.finding import Finding, case_of, require_calculus
from dsd_engine.target import Target
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.properties import PROMISES
from dsd_harness.calculi import DEFAULT_CALCULUS, locate_stored
from dsd_harness.externals import ExternalsOption, bind_externals
from dsd_oracles.user_case import UserCase, with_stand_ins


def takes_externals(finding: Finding) -> bool:
    """Whether it comes from `dsd leak`."""
    is_of_dsd = finding.calculus == DEFAULT_CALCULUS
    return is_of_dsd and finding.property in PROMISES and bool(finding.case)


def replay_finding(
    finding: Finding,
    rules: str | None,
    name: str,
    patience: float = HANG_SECONDS,
    externals: ExternalsOption = None,
    location: str | None = None,
) -> Result:
    """The verdict and, if it is a violation, the finding as it looks today.

    Without a `location`, the finding's calculus must be an installed one.
    """
    location = location or locate_stored(finding.calculus, finding.given_as, name)
    require_calculus(finding, Target(location), name)
    mutant = finding.mutant if rules is None else None
    target = Target(location, rules or finding.rules, mutant).validated()
    if takes_externals(finding):
        return _replay_leak(finding, target, name, externals)
    if externals is not None:
        raise InputError.about("--externals", "only the findings of `dsd leak` can use it")
    return judge_again(Replay(target, finding, name), patience)


def _replay_leak(finding: Finding, target: Target, name: str, externals: ExternalsOption) -> Result:
    """A finding never names a Python file: opening one must not run anybody's code."""
    case = case_of(finding, target, name)
    if not isinstance(case, UserCase):
        raise InputError.about(name, "the finding is damaged: it lacks 'externals'")
    supplied = bind_externals(case.program, externals)
    if missing := [f"'{each}'" for each in case.supplied if each not in supplied]:
        message = f"the finding needs Python for {', '.join(missing)}"
        raise InputError.about(name, message, "name the file that defines it with --externals")
    implemented = with_stand_ins(case.program, supplied)
    case = replace(case, externals=implemented, supplied=tuple(sorted(supplied)))
    verdict, again = confirm(finding.property, case, target)
    return Result(verdict=verdict, finding=again)
