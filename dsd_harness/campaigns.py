"""Stored campaigns and mutant runs, as DataFrames and as reports."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from dsd_engine.campaign.record import Record
from dsd_engine.campaign.store import read_record
from dsd_reports import tables
from dsd_reports.mutant_record import MutantRecord, read_mutants
from dsd_reports.nights import Night, read_nights

if TYPE_CHECKING:
    from pandas import DataFrame

_Folder = str | os.PathLike[str]


class Campaign:
    """What `dsd fuzz --out` had stored in `folder` when `load_campaign` read it.

    `verdict` is "no verdict" if it found nothing and showed too little. It has `finished` if it
    spent its whole budget.
    """

    def __init__(self, folder: Path, record: Record) -> None:
        self.folder = folder
        self._record = record

    @property
    def verdict(self) -> Literal["findings", "no verdict", "clean"]:
        return self._record.verdict

    @property
    def finished(self) -> bool:
        return self._record.finished

    def findings(self) -> "DataFrame":
        """A row for each group of duplicates, smallest first."""
        return _frame(tables.findings_table(Night(self.folder, self._record)))

    def counts(self) -> "DataFrame":
        """Every statistic by group and name, with 0 for a feature that was never exercised."""
        return _frame(tables.counts_table(self._record))

    def progress(self) -> "DataFrame":
        """Running totals over time."""
        return _frame(tables.progress_table(self._record))

    def __repr__(self) -> str:
        return f"<Campaign {str(self.folder)!r}: {self.verdict}>"


class MutantRun:
    """What `dsd mutants --out` stored in `folder`. `load_mutant_run` makes one."""

    def __init__(self, folder: Path, record: MutantRecord) -> None:
        self.folder = folder
        self._record = record

    def mutants(self) -> "DataFrame":
        """A row for each mutant, and one for each control."""
        return _frame(tables.mutants_table(self._record))

    def __repr__(self) -> str:
        return f"<MutantRun {str(self.folder)!r}>"


def load_campaign(folder: _Folder) -> Campaign:
    """Safe while the campaign runs. Raises InputError."""
    return Campaign(Path(folder), read_record(Path(folder)))


def load_mutant_run(folder: _Folder) -> MutantRun:
    """Raises InputError."""
    return MutantRun(Path(folder), read_mutants(Path(folder)))


def load_trend(
    folders: _Folder | Iterable[_Folder], *, skip_unreadable: bool = False
) -> "DataFrame":
    """A row for each folder, oldest first. Raises InputError, or skips with a warning."""
    import pandas

    on_skip = (lambda error: _warn(f"skipped: {error}")) if skip_unreadable else None
    trend = _frame(tables.trend_table(read_nights(_paths(folders), on_skip)))
    started = pandas.to_datetime(trend["started"], utc=True, format="ISO8601", errors="coerce")
    return trend.assign(started=started)


def write_report(
    folders: _Folder | Iterable[_Folder],
    *,
    out: _Folder | None = None,
    skip_unreadable: bool = False,
) -> Path:
    """Write what `dsd report` does, and return the page's path. Raises InputError."""
    from dsd_reports import write

    if not (paths := _paths(folders)):
        raise ValueError("a report needs at least one folder")
    folder = None if out is None else Path(out)
    return write.write_report(paths, folder, _warn if skip_unreadable else None)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def _paths(folders: _Folder | Iterable[_Folder]) -> list[Path]:
    return [Path(folders)] if isinstance(folders, str | os.PathLike) else list(map(Path, folders))


def _frame(table: tables.Table) -> "DataFrame":
    import pandas

    # Arrow's strings, which pandas prefers, cannot hold a lone surrogate.
    rows = [
        [cell.encode(errors="replace").decode() if isinstance(cell, str) else cell for cell in row]
        for row in table.rows
    ]
    return pandas.DataFrame(rows, columns=list(table.columns)).astype(table.columns)
