"""The folder in which a suite saves its findings."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.saved import finding_files
from dsd_engine.finding import DEFAULT_FOLDER, Finding, load_finding


@dataclass(frozen=True, slots=True)
class Shelf:
    named: Path
    """As the user knows it, for messages."""
    folder: Path
    """Absolute, since a test may change the current folder."""

    @classmethod
    def from_environment(cls, start: Path) -> "Shelf":
        named = Path(os.environ.get("DSD_FINDINGS") or DEFAULT_FOLDER)
        return cls(named, start / named)

    def shown(self, path: Path) -> str:
        return str(
            self.named / path.relative_to(self.folder) if path.is_relative_to(self.folder) else path
        )

    def files(self) -> list[Path]:
        return finding_files([self.folder]) if self.folder.exists() else []

    def findings(self) -> Iterator[tuple[Path, Finding | None]]:
        """With None for a file that cannot be read."""
        for path in self.files():
            try:
                yield path, read(path)
            except InputError:
                yield path, None


def read(path: Path) -> Finding:
    """Each file is parsed once, however many tests ask. Raises InputError."""
    try:
        status = path.stat()
    except OSError:
        return load_finding(path)
    return _read(path, status.st_mtime_ns, status.st_size)


@cache
def _read(path: Path, *_version: int) -> Finding:
    return load_finding(path)
