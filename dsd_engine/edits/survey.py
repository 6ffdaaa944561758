"""Searches the control and then each edit, and sorts the survivors."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.edits.comparison import contrast
from dsd_engine.edits.edit import Edit
from dsd_engine.edits.protocol import Job
from dsd_engine.edits.results import EditResult, Outcome
from dsd_engine.edits.supervision import Children, Transcript
from dsd_engine.search import NO_DEATH, NO_HANG
from dsd_engine.target import Target

# An edit hangs if one program takes this many times the control's slowest, and at least this long.
_SLOWDOWN = 10
_LEAST_PATIENCE = 2.0


def survey(
    target: Target,
    paths: Sequence[Path],
    edits: Sequence[Edit],
    seeds: Sequence[int],
    seconds: float,
    workers: int,
    report: Callable[[EditResult], None],
) -> None:
    """Reports each edit as it ends. Raises InputError if the control fails or a path is unused."""
    cache = TemporaryDirectory(prefix="dsd-edits-", ignore_cleanup_errors=True)
    children, pool = Children(cache.name), ThreadPoolExecutor(workers)
    try:
        job = Job(target.location, target.rules, HANG_SECONDS, HANG_SECONDS, seconds=seconds)
        trials = _Trials(children, replace(job, seeds=tuple(seeds), properties=target.properties))
        for path in paths:
            trials.require_imported(path)
        for future in as_completed([pool.submit(trials.examine, each) for each in edits]):
            report(future.result())
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        children.close()
        pool.shutdown()
        cache.cleanup()


def _noticed(run: Transcript) -> tuple[Outcome, str | None, str] | None:
    """The outcome, the killing property and the evidence, unless the search found nothing."""
    if "loaded" not in run.said:
        return Outcome.DOES_NOT_LOAD, None, run.said.get("not loaded", f"the import {run.ending}")
    if "killed" in run.said:
        killer, evidence = run.said["killed"]
        return Outcome.KILLED, killer, evidence
    if "no verdict" in run.said:
        return Outcome.NO_VERDICT, None, run.said["no verdict"]
    if "survived" not in run.said:
        return Outcome.KILLED, NO_HANG if run.hung else NO_DEATH, f"the search {run.ending}"
    return None


def _require_sound(control: Transcript) -> None:
    if noticed := _noticed(control):
        outcome, killer, evidence = noticed
        message = f"the control, which has no edit, fails ({killer or outcome}): {evidence}"
        hint = "edits tell something only if the search passes without them; see `dsd fuzz`"
        raise InputError.about("--edits", message, hint)
    failures = [each.failure for each in control.observed.values()]
    if "done" not in control.said or all(failures):
        why = failures[-1] if failures else control.said.get("not encoded", control.ending)
        message = f"the control, which has no edit, fails on its own cases: {why}"
        raise InputError.about("--edits", message, "check `encode`, `decode` and `behaviour`")


class _Trials:
    """Making one runs the control, which gives the corpus and says how long a program may take."""

    def __init__(self, children: Children, job: Job) -> None:
        self.children = children
        control = children.run(job)
        _require_sound(control)
        self.corpus = control.observed
        self.imported = {Path(each) for each in control.said["done"]}
        _, slowest = control.said["survived"]
        patience = min(max(_LEAST_PATIENCE, _SLOWDOWN * slowest), HANG_SECONDS)
        load_patience = patience + _SLOWDOWN * control.said["loaded"]
        self.job = replace(job, patience=patience, load_patience=load_patience)

    def require_imported(self, path: Path) -> None:
        if not any(each.is_relative_to(path.resolve()) for each in self.imported):
            message = f"the calculus ({self.job.location}) never imports it"
            hint = "check --calculus, and that this is the copy that Python imports"
            raise InputError.about(str(path), message, hint)

    def examine(self, edit: Edit) -> EditResult:
        if edit.path not in self.imported:
            return EditResult(edit, Outcome.NEVER_REACHED, evidence="the file is never imported")
        texts = {str(edit.path): edit.edited_text()}
        run = self.children.run(replace(self.job, texts=texts, cases=tuple(self.corpus)))
        if noticed := _noticed(run):
            outcome, killer, evidence = noticed
            spent = run.progress.seconds + self.job.patience * (killer == NO_HANG)
            return EditResult(edit, outcome, run.progress._replace(seconds=spent), killer, evidence)
        reached, _ = run.said["survived"]
        if not reached:
            return EditResult(edit, Outcome.NEVER_REACHED, run.progress)
        unedited = self.corpus
        if new := tuple(case for case in run.observed if case not in unedited):
            unedited = unedited | self.children.run(replace(self.job, seeds=(), cases=new)).observed
        found = contrast(unedited, run.observed)
        if not found.differences:
            outcome = Outcome.UNCHANGED
        elif all(each.is_stricter for each in found.differences):
            outcome = Outcome.STRICTER
        else:
            outcome = Outcome.UNNOTICED
        return EditResult(edit, outcome, run.progress, contrast=found)
