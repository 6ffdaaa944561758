"""Writes the page and its exports."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from reports import tables
from reports.files import drafted, make_folder, writing
from reports.folder import FILE_NAMES, PAGE, require_room
from reports.junit import render_junit
from reports.markdown import render_markdown
from reports.nights import Night, newest_campaign, newest_mutants, read_nights
from reports.page import render_page
from reports.spreadsheets import render_csv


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
