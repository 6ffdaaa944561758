"""Finds saved findings, and judges them again outside a campaign."""

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.store import is_campaign
from dsd_engine.campaign.supervision import HANG_SECONDS, Terms, Workers
from dsd_engine.campaign.tasks import Journal, Replay, Result, perform
from dsd_engine.search import FATAL

# What `dsd mutants --out` leaves in a folder.
_OTHER_RECORDS = ("mutants.json", "edits.json")


def finding_files(paths: Iterable[Path]) -> list[Path]:
    """Each path is a file, a campaign, or a folder of either. Raises InputError."""
    found: list[Path] = []
    for path in paths:
        try:
            if not os.path.lexists(path):
                raise InputError.about(str(path), "there is no such finding or folder to replay")
            found += _in_folder(path) if path.is_dir() else [path]
        except OSError as error:
            raise InputError.about(str(path), f"cannot read it: {error.strerror}") from None
    return list(dict.fromkeys(found))


def _in_folder(folder: Path) -> list[Path]:
    if is_campaign(folder):
        return _in_folder(inner) if (inner := folder / "findings").is_dir() else []
    found = []
    for each in sorted(folder.iterdir()):
        if is_campaign(each):
            found += _in_folder(each)
        elif each.suffix == ".json" and each.name[0] != "." and each.name not in _OTHER_RECORDS:
            found.append(each)
    return found


def judge_again(task: Replay, patience: float = HANG_SECONDS) -> Result:
    """In a child process, if the case once took its own down. Raises InputError."""
    if task.finding.property in FATAL:
        with closing(Workers()) as workers:
            result = workers.supervise(task, Terms(patience))
    else:
        result = perform(task, Journal(lambda *_: None, detailed=False))
    if result.error is not None:
        raise result.error
    return result
