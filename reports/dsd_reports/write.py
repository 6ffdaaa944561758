"""Writes the page and its exports."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_reports import tables
from dsd_reports.files import drafted, make_folder, writing
from dsd_reports.folder import FILE_NAMES, PAGE, require_room
from dsd_reports.junit import render_junit
from dsd_reports.markdown import render_markdown
from dsd_reports.nights import Night, newest_campaign, newest_mutants, read_nights
from dsd_reports.page import render_page
from dsd_reports.spreadsheets import render_csv


def write_report(
    folders: Sequence[Path], out: Path | None, warn: Callable[[str], None] | None = None
) -> Path:
    """Returns the page's path, by default in the last folder that was read. Raises InputError.

    With `warn`, a folder that cannot be read is left out, and the report says so.
    """
    errors: list[InputError] = []
    nights = read_nights(folders, errors.append if warn else None)
    skipped = [f"{each.source.name}: {each.diagnostics[0].message}" for each in errors]
    if warn is not None:
        for each in errors:
            warn(f"{each.source.name}: warning: skipped: {each.diagnostics[0].message}")
    read = {night.folder for night in nights}
    out = out or next(folder for folder in reversed(folders) if folder in read)
    require_room(out)
    with writing(out, "the report"):
        make_folder(out)
    files = dict(
        zip((out / name for name in FILE_NAMES), _texts(nights, out, skipped), strict=True)
    )
    # Every draft comes before any move, so that a full disk leaves the old report whole.
    with writing(out, "the report"), ExitStack() as stack:
        drafts = {path: stack.enter_context(drafted(path, text)) for path, text in files.items()}
        for path, draft in drafts.items():
            with writing(path, "the report"):
                draft.replace(path)
    return out / PAGE


def _texts(nights: Sequence[Night], out: Path, skipped: Sequence[str]) -> list[str]:
    """In the order of FILE_NAMES."""
    night = newest_campaign(nights)
    record = night.campaign if night else None
    return [
        render_page(nights, out, skipped),
        render_junit(nights),
        render_markdown(nights, skipped),
        render_csv(tables.findings_table(night)),
        render_csv(tables.counts_table(record)),
        render_csv(tables.progress_table(record)),
        render_csv(tables.mutants_table(newest_mutants(nights))),
        render_csv(tables.trend_table(nights)),
    ]
