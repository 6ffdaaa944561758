"""Writes the page and its exports."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from dsd_core.diagnostics import InputError
from fuzz.campaign.store import is_campaign
from reports import tables
from reports.files import drafted, make_folder, writing
from reports.junit import render_junit
from reports.markdown import render_markdown
from reports.mutant_record import holds_mutants
from reports.nights import Night, newest_campaign, newest_mutants, read_nights
from reports.page import SIGNATURE, render_page
from reports.spreadsheets import render_csv

PAGE = "index.html"
# All are written every time, so that none is left over from an earlier report.
FILE_NAMES = (
    PAGE, "junit.xml", "summary.md",
    "findings.csv", "counts.csv", "progress.csv", "mutants.csv", "trend.csv",
)  # fmt: skip


def write_report(folders: Sequence[Path], out: Path) -> Path:
    """Returns the page's path. Raises InputError."""
    nights = read_nights(folders)
    require_room(out)
    with writing(out, "the report"):
        make_folder(out)
    files = dict(zip((out / name for name in FILE_NAMES), _texts(nights, out), strict=True))
    # Every draft comes before any move, so that a full disk leaves the old report whole.
    with writing(out, "the report"), ExitStack() as stack:
        drafts = {path: stack.enter_context(drafted(path, text)) for path, text in files.items()}
        for path, draft in drafts.items():
            with writing(path, "the report"):
                draft.replace(path)
    return out / PAGE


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


def _texts(nights: Sequence[Night], out: Path) -> list[str]:
    """In the order of FILE_NAMES."""
    night = newest_campaign(nights)
    record = night.campaign if night else None
    return [
        render_page(nights, out),
        render_junit(nights),
        render_markdown(nights),
        render_csv(tables.findings_table(night)),
        render_csv(tables.counts_table(record)),
        render_csv(tables.progress_table(record)),
        render_csv(tables.mutants_table(newest_mutants(nights))),
        render_csv(tables.trend_table(nights)),
    ]
