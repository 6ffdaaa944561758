"""What a report is about: one or more folders, each with a campaign, a mutant run, or both."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Group, Record
from dsd_engine.campaign.store import DATABASE, is_campaign, read_record
from dsd_reports.mutant_record import FILE_NAME, MutantRecord, holds_mutants, read_mutants


@dataclass(frozen=True, slots=True)
class Night:
    folder: Path
    campaign: Record | None = None
    mutants: MutantRecord | None = None

    @property
    def name(self) -> str:
        return self.folder.resolve().name

    @property
    def started(self) -> str:
        return min(part.started for part in (self.campaign, self.mutants) if part)

    @property
    def groups(self) -> list[Group]:
        """Smallest first."""
        groups = self.campaign.groups.values() if self.campaign else ()
        return sorted(groups, key=lambda each: (each.finding.size, each.finding.group))

    def replay_command(self, group: Group, within: Path | None = None) -> str:
        """To be run `within` a folder, or else where the night's folder was named."""
        path = str(self.folder / group.path)
        if within is not None and within.resolve().drive == self.folder.resolve().drive:
            path = os.path.relpath(self.folder.resolve() / group.path, within.resolve())
        return shlex.join(["dsd", "replay", f"./{path}" if path.startswith("-") else path])


def read_nights(folders: Sequence[Path]) -> list[Night]:
    """Oldest first, and each folder once. Raises InputError."""
    distinct = {night.folder.resolve(): night for night in map(_read_night, folders)}
    return sorted(distinct.values(), key=lambda night: night.started)


def _read_night(folder: Path) -> Night:
    campaign = read_record(folder) if is_campaign(folder) else None
    mutants = read_mutants(folder) if holds_mutants(folder) else None
    if campaign or mutants:
        return Night(folder, campaign, mutants)
    try:
        next(folder.iterdir(), None)
    except OSError as error:
        raise InputError.about(str(folder), f"cannot read the folder: {error.strerror}") from None
    raise InputError.about(
        str(folder),
        f"there is nothing to report: the folder has neither {DATABASE} nor {FILE_NAME}",
        "`dsd fuzz --out DIR` and `dsd mutants --out DIR` make them",
    )


def newest_campaign(nights: Sequence[Night]) -> Night | None:
    return next((night for night in reversed(nights) if night.campaign), None)


def newest_mutants(nights: Sequence[Night]) -> MutantRecord | None:
    runs = [night.mutants for night in reversed(nights) if night.mutants]
    return max(runs, key=lambda run: run.started, default=None)
