"""Replays stored findings."""

from contextlib import closing

from dsd_harness.calculi import locate
from fuzz.campaign.supervision import HANG_SECONDS, Workers
from fuzz.campaign.tasks import Journal, Replay, Result, perform
from fuzz.engine.finding import Finding
from fuzz.engine.search import FATAL
from fuzz.engine.target import Target


def replay_finding(
    finding: Finding, rules: str | None, name: str, patience: float = HANG_SECONDS
) -> Result:
    """The verdict and, if it is a violation, the finding as it looks today."""
    mutant = finding.mutant if rules is None else None
    target = Target(locate(finding.calculus), rules or finding.rules, mutant).validated()
    task = Replay(target, finding, name)
    if finding.property in FATAL:
        with closing(Workers()) as workers:
            result = workers.supervise(task, patience)
    else:
        result = perform(task, Journal(lambda *_: None, detailed=False))
    if result.error is not None:
        raise result.error
    return result
