"""What a report is about: one or more folders, each with a campaign, a mutant run, or both."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Group, Record
from dsd_engine.campaign.store import DATABASE, is_campaign, read_record
from dsd_engine.finding import command_for
from dsd_reports.mutant_record import FILE_NAME, MutantRecord, holds_mutants, read_mutants

_Part = TypeVar("_Part")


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
        """Leaks first: the gravest, and of those the smallest."""
        groups = self.campaign.groups.values() if self.campaign else ()
        return sorted(groups, key=lambda each: (each.finding.rank, each.finding.group))

    def command(self, verb: str, group: Group, within: Path | None = None) -> str:
        """To be run `within` a folder, or else where the night's folder was named."""
        path = str(self.folder / group.path)
        given_as = self.campaign.given_as if self.campaign and verb == "replay" else None
        if within is not None and within.resolve().drive == self.folder.resolve().drive:
            path = os.path.relpath(self.folder.resolve() / group.path, within.resolve())
            if given_as and given_as.partition(":")[0].endswith(".py"):
                given_as = os.path.relpath(given_as, within.resolve())
        commands = group.finding.commands if verb == "replay" else None
        path = f"./{path}" if path.startswith("-") else path
        return command_for(verb, path, given_as=given_as, commands=commands)


def read_nights(
    folders: Sequence[Path], on_skip: Callable[[InputError], None] | None = None
) -> list[Night]:
    """Oldest first, and each folder once. Raises InputError.

    With `on_skip`, what cannot be read goes there instead, as long as something else can.
    """
    errors: list[InputError] = []
    nights = [night for folder in folders if (night := _read_night(folder, errors))]
    if errors and not (nights and on_skip):
        raise errors[0]
    if on_skip is not None:
        for error in errors:
            on_skip(error)
    distinct = {night.folder.resolve(): night for night in nights}
    return sorted(distinct.values(), key=lambda night: night.started)


def _read_night(folder: Path, errors: list[InputError]) -> Night | None:
    def attempt(read: Callable[[Path], _Part]) -> _Part | None:
        try:
            return read(folder)
        except InputError as error:
            errors.append(error)
            return None

    if not (is_campaign(folder) or holds_mutants(folder)):
        errors.append(_why_empty(folder))
        return None
    campaign = attempt(read_record) if is_campaign(folder) else None
    mutants = attempt(read_mutants) if holds_mutants(folder) else None
    return Night(folder, campaign, mutants) if campaign or mutants else None


def _why_empty(folder: Path) -> InputError:
    try:
        next(folder.iterdir(), None)
    except OSError as error:
        return InputError.about(str(folder), f"cannot read the folder: {error.strerror}")
    return InputError.about(
        str(folder),
        f"there is nothing to report: the folder has neither {DATABASE} nor {FILE_NAME}",
        "`dsd fuzz --out DIR` and `dsd mutants --out DIR` make them",
    )


def newest_campaign(nights: Sequence[Night]) -> Night | None:
    return next((night for night in reversed(nights) if night.campaign), None)


def newest_mutants(nights: Sequence[Night]) -> MutantRecord | None:
    runs = [night.mutants for night in reversed(nights) if night.mutants]
    return max(runs, key=lambda run: run.started, default=None)
