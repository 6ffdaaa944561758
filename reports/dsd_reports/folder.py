"""The files of a report, and the folders that may take them."""

import os
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.store import is_campaign
from dsd_reports.mutant_record import holds_mutants

SIGNATURE = '<meta name="generator" content="dsd report">'
"""Tells our pages from other people's."""
PAGE = "index.html"
# All are written every time, so that none is left over from an earlier report.
FILE_NAMES = (
    PAGE, "junit.xml", "summary.md",
    "findings.csv", "counts.csv", "progress.csv", "mutants.csv", "trend.csv",
)  # fmt: skip


def require_room(folder: Path) -> None:
    """Raises InputError if a report in `folder` would overwrite files that are not a report's."""
    taken = [name for name in FILE_NAMES if os.path.lexists(folder / name)]
    if taken and not (is_campaign(folder) or holds_mutants(folder) or _holds_report(folder)):
        message = "the report would overwrite this file, which is no part of an earlier report"
        raise InputError.about(str(folder / taken[0]), message, "choose another folder")


def _holds_report(folder: Path) -> bool:
    try:
        with (folder / PAGE).open("rb") as page:
            return SIGNATURE.encode() in page.read(1024)
    except OSError:
        return False
