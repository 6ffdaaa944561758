"""A campaign's folder: one SQLite file, and each finding also as a file of its own.

Counts and the ranges of programs that they cover are saved in one transaction, so a campaign that
is killed at any moment loses a little work and never counts any twice.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Configuration, Era, Group, Progress, Record
from dsd_engine.code import Code
from dsd_engine.finding import Finding, commands_from
from dsd_engine.statistics import Statistics

VERSION = 3
# Version 1 lacks the configuration's `size`, whose default is right for it.
_READABLE = (1, 2, VERSION)
_BEFORE_VERSION_3: dict[str, Any] = {"code": None, "history": [], "replayed": [], "abandoned": None}
DATABASE = "campaign.sqlite"

_LOCK = ".lock"
_DRAFT = ".campaign.partial"
_APPLICATION_ID = int.from_bytes(b"DSDC")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
CREATE TABLE campaign (key TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE findings (
    "group" TEXT PRIMARY KEY, count INTEGER, first_seen REAL, inherited INTEGER, json TEXT NOT NULL
);
CREATE TABLE progress (
    seconds REAL PRIMARY KEY, programs INTEGER, pairs INTEGER, conclusive_pairs INTEGER,
    findings INTEGER
);
"""
_PLAIN_FIELDS = {
    "started": str, "versions": dict, "features": dict, "statements": dict, "incidents": list,
    "seconds": float, "cpu_seconds": float, "finished": bool, "to_replay": list, "replayed": list,
}  # fmt: skip


def is_campaign(folder: Path) -> bool:
    try:
        return (folder / DATABASE).is_file()
    except OSError:
        return False


def read_record(folder: Path) -> Record:
    """Safe while the campaign runs. Raises InputError."""
    if not is_campaign(folder):
        hint = f"`dsd fuzz --out {folder}` starts one"
        raise InputError.about(str(folder), f"this is no campaign: it has no {DATABASE}", hint)
    try:
        with closing(sqlite3.connect(folder / DATABASE, timeout=30)) as database:
            database.execute("BEGIN")
            return _read(database, str(folder / DATABASE))
    except (sqlite3.Error, LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError.about(
            str(folder / DATABASE),
            f"the campaign is damaged: {error}",
            "nothing was changed, and the files in findings/ still replay on their own",
        ) from None


def _read(database: sqlite3.Connection, name: str) -> Record:
    def pragma(which: str) -> Any:
        return database.execute(f"PRAGMA {which}").fetchone()[0]

    if pragma("application_id") != _APPLICATION_ID:
        raise ValueError("the file is not a campaign's database")
    if (version := pragma("user_version")) not in _READABLE:
        message = f"the campaign has format version {version}; this release reads up to {VERSION}"
        raise InputError.about(name, message, "a later release may have written it")
    if (health := pragma("quick_check")) != "ok":
        raise ValueError(health.splitlines()[-1])
    values = {key: json.loads(text) for key, text in database.execute("SELECT * FROM campaign")}
    values = values if version >= 3 else _BEFORE_VERSION_3 | values
    stored, code = values["configuration"], values["code"]
    findings = database.execute("SELECT * FROM findings ORDER BY first_seen, 1")
    return Record(
        Configuration(**stored | {"properties": tuple(stored["properties"])}),
        statistics=Statistics.from_json(values["statistics"]),
        groups={group: _group(json.loads(text), rest, name) for group, *rest, text in findings},
        code=None if code is None else Code({key: dict(files) for key, files in code.items()}),
        history=[_era(each, name) for each in values["history"]],
        abandoned=values["abandoned"] and str(values["abandoned"]),
        given_as=str(values["given_as"]) if values.get("given_as") else None,
        commands=commands_from(values),
        remarks={key: Finding.from_json(f, name) for key, f in values.get("remarks", {}).items()},
        progress=[Progress(*row) for row in database.execute("SELECT * FROM progress ORDER BY 1")],
        done=[(int(start), int(stop)) for start, stop in values["done"]],
        **{key: kind(values[key]) for key, kind in _PLAIN_FIELDS.items()},
    )


def _group(finding: Any, tally: Sequence[Any], name: str) -> Group:
    count, first_seen, inherited = tally
    return Group(Finding.from_json(finding, name), int(count), float(first_seen), bool(inherited))


def _era(data: dict[str, Any], name: str) -> Era:
    return Era(
        data["code"] and str(data["code"]),
        str(data["change"]),
        str(data["ended"]),
        float(data["seconds"]),
        float(data["cpu_seconds"]),
        Statistics.from_json(data["statistics"]),
        {key: _group(finding, tally, name) for key, (finding, *tally) in data["groups"].items()},
        [Progress(*point) for point in data["progress"]],
        list(map(str, data["incidents"])),
    )


def _era_to_json(era: Era) -> dict[str, Any]:
    groups = {
        key: (each.finding.to_json(), each.count, each.first_seen, each.inherited)
        for key, each in era.groups.items()
    }
    plain = {key: getattr(era, key) for key in era.__slots__}
    return plain | {"statistics": era.statistics.to_json(), "groups": groups}


class Store:
    """Holds the folder against other campaigns until it is closed, or its process ends."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._database: sqlite3.Connection | None = None
        self._lock: sqlite3.Connection | None = None
        self._saved_progress = 0
        self._saved_eras: int | None = None

    def create(self, record: Record) -> None:
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError.about(str(self.folder), "this is a file, and --out needs a folder")
        with self._writing():
            self.folder.mkdir(parents=True, exist_ok=True)
            if is_campaign(self.folder):
                self._hold()
            self._require_empty()
            self._hold()
            self._require_empty()
            draft = self.folder / _DRAFT
            for leftover in self.folder.glob(f"{_DRAFT}*"):
                leftover.unlink()
            with closing(sqlite3.connect(draft)) as database:
                database.executescript(_SCHEMA)
                self._write(database, record, ())
            draft.replace(self.folder / DATABASE)

    def reopen(self) -> Record:
        if is_campaign(self.folder):
            with self._writing():
                self._hold()
        record = read_record(self.folder)
        self._saved_progress, self._saved_eras = len(record.progress), len(record.history)
        return record

    def restore_findings(self, record: Record) -> None:
        """Write any file that a kill prevented, or that was deleted."""
        with self._writing():
            for group in record.groups.values():
                group.finding.save(self.folder / group.path)

    def _require_empty(self) -> None:
        if is_campaign(self.folder):
            hint = "go on with it by --resume, or choose another folder"
            raise InputError.about(str(self.folder), "the folder already holds a campaign", hint)
        if any(not each.name.startswith((_LOCK, _DRAFT)) for each in self.folder.iterdir()):
            hint = "a campaign needs a new or empty folder; nothing was changed"
            raise InputError.about(str(self.folder), "the folder is not empty", hint)

    def _hold(self) -> None:
        """SQLite's lock works on every platform, and the system frees it if we are killed."""
        self._lock = sqlite3.connect(self.folder / _LOCK, timeout=0, isolation_level=None)
        try:
            self._lock.execute("PRAGMA journal_mode = OFF")
            self._lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            message = "another campaign is running in this folder"
            raise InputError.about(str(self.folder), message, "let it end, or stop it") from None

    def save(self, record: Record, changed_groups: Iterable[str]) -> None:
        """The database comes first, since the files can be restored from it."""
        groups = [record.groups[name] for name in changed_groups]
        with self._writing():
            self._database = self._database or sqlite3.connect(self.folder / DATABASE, timeout=30)
            self._write(self._database, record, groups)
            for group in groups:
                group.finding.save(self.folder / group.path)

    def _write(self, database: sqlite3.Connection, record: Record, groups: Iterable[Group]) -> None:
        values = {key: getattr(record, key) for key in (*_PLAIN_FIELDS, "done", "abandoned")}
        values |= {"given_as": record.given_as, "commands": record.commands}
        values["remarks"] = {name: each.to_json() for name, each in record.remarks.items()}
        values["configuration"] = asdict(record.configuration)
        values["statistics"] = record.statistics.to_json()
        with database:
            if len(record.history) != self._saved_eras:
                values["code"] = record.code and record.code.packages
                values["history"] = list(map(_era_to_json, record.history))
                database.execute("DELETE FROM findings")
                database.execute("DELETE FROM progress")
                self._saved_progress = 0
            rows = [(key, json.dumps(value)) for key, value in values.items()]
            database.executemany("REPLACE INTO campaign VALUES (?, ?)", rows)
            database.execute(f"PRAGMA user_version = {VERSION}")
            for each in groups:
                text = json.dumps(each.finding.to_json())
                row = (each.finding.group, each.count, each.first_seen, each.inherited, text)
                database.execute("REPLACE INTO findings VALUES (?, ?, ?, ?, ?)", row)
            points = record.progress[self._saved_progress :]
            database.executemany("REPLACE INTO progress VALUES (?, ?, ?, ?, ?)", points)
        self._saved_progress, self._saved_eras = len(record.progress), len(record.history)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            cause = error.strerror if isinstance(error, OSError) else str(error)
            hints = ["check that the disk is not full, and that the folder can be written"]
            if is_campaign(self.folder):
                hints.append("what was saved is whole; go on from there with --resume")
            message = f"cannot write the campaign: {cause}"
            raise InputError.about(str(self.folder), message, *hints) from None

    def close(self) -> None:
        for connection in (self._database, self._lock):
            if connection is not None:
                connection.close()
