"""Replays stored findings."""

from contextlib import closing
from dataclasses import replace

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.supervision import HANG_SECONDS, Workers
from dsd_engine.campaign.tasks import Journal, Replay, Result, perform
from dsd_engine.finding import Finding, replay
from dsd_engine.search import FATAL
from dsd_engine.target import Target
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.properties import PROMISES
from dsd_harness.calculi import DEFAULT_CALCULUS, locate
from dsd_harness.externals import ExternalsOption, bind_externals
from dsd_oracles.user_case import UserCase, with_stand_ins


def replay_finding(
    finding: Finding,
    rules: str | None,
    name: str,
    patience: float = HANG_SECONDS,
    externals: ExternalsOption = None,
) -> Result:
    """The verdict and, if it is a violation, the finding as it looks today."""
    mutant = finding.mutant if rules is None else None
    target = Target(locate(finding.calculus), rules or finding.rules, mutant).validated()
    if finding.calculus == DEFAULT_CALCULUS and finding.property in PROMISES and finding.case:
        return _replay_leak(finding, target, name, externals)
    if externals is not None:
        raise InputError.about("--externals", "only the findings of `dsd leak` can use it")
    task = Replay(target, finding, name)
    if finding.property in FATAL:
        with closing(Workers()) as workers:
            result = workers.supervise(task, patience)
    else:
        result = perform(task, Journal(lambda *_: None, detailed=False))
    if result.error is not None:
        raise result.error
    return result


def _replay_leak(finding: Finding, target: Target, name: str, externals: ExternalsOption) -> Result:
    """A finding never names a Python file: opening one must not run anybody's code."""
    # This refuses a damaged or invalid case.
    replay(finding, target, name)
    case = target.calculus.decode(finding.case or {})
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
