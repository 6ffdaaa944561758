"""Names the code that a verdict is about, so that counts from other code are never taken for it.

That is the calculus's file or package and what its import statements name, read from the text. So
every process gets the same answer, whatever it happens to have imported.
"""

import hashlib
import json
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

from dsd_engine.locations import file_of
from dsd_engine.sources import files_under, imports_in
from dsd_engine.target import Target

_OURS = frozenset(["dsd_base", "dsd_calculi", "dsd_core", "dsd_engine", "dsd_fuzz", "dsd_oracles"])
# These drive a search or show its results, and judge nothing.
_AROUND_IT = frozenset(["dsd_harness", "dsd_reports", "hypothesis", "pytest"])
_FURTHER_FILES = "files under test"
_LONE_FILE = "the calculus's file"
_SUFFIXES = (".py", *EXTENSION_SUFFIXES)
_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class Code:
    """By package, a digest of each file."""

    packages: Mapping[str, Mapping[str, str]]

    @property
    def digest(self) -> str:
        return _digest_of(self.packages)

    def summary(self) -> dict[str, str]:
        """A digest for each package: small enough to go with every task."""
        return {name: _digest_of(files) for name, files in self.packages.items()}

    def matches(self, summary: Mapping[str, str]) -> bool:
        """A package that one side lacks is not in use there, or else loading would have failed."""
        return all(summary.get(name, own) == own for name, own in self.summary().items())

    def differences(self, other: "Code") -> str:
        """The files that differ, in words; empty if there are none."""
        differing = {
            name
            for package in self.packages.keys() & other.packages.keys()
            for name, _ in self.packages[package].items() ^ other.packages[package].items()
        }
        names = sorted(differing)
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        return ", ".join(names[:_MOST_NAMED]) + more


@cache
def code_under_test(location: str) -> Code:
    """As it was when this process first asked, which is just after it loaded the calculus."""
    calculus = Target(location).calculus
    packages = {_FURTHER_FILES: dict(_digests(list(map(Path, calculus.files_under_test)), ("",)))}
    packages[_FURTHER_FILES] |= {f"--{k}": _digest_of(v) for k, v in calculus.commands.items()}
    if (file := file_of(location)) is None:
        own = re.split(r"[.:]", location)[0]
        pending = [own, "dsd_engine"]
    else:
        # Read by its path, since its name may be another module's.
        own, named = file.top.name if file.top.is_dir() else _LONE_FILE, dict[str, None]()
        packages[own] = dict(_digests([file.top], _SUFFIXES, named))
        pending = [*named, "dsd_engine"]
    for name in pending:
        if name in packages or name in sys.stdlib_module_names or name in _AROUND_IT:
            continue
        files, imported, is_library = _read_package(name)
        if files:
            packages[name] = files
            # What a library imports is often optional, and differs from machine to machine.
            if name in _OURS:
                pending += _OURS.intersection(imported)
            elif name == own or not is_library:
                pending += imported
    return Code(packages)


@cache
def _read_package(name: str) -> tuple[dict[str, str], list[str], bool]:
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        spec = None
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    roots = [Path(place) for place in places if place]
    imported: dict[str, None] = {}
    is_library = any(root.parent.name in ("site-packages", "dist-packages") for root in roots)
    # A library's compiled parts differ by platform, and its Python changes with its version.
    files = dict(_digests(roots, (".py",) if is_library else _SUFFIXES, imported))
    return files, list(imported), is_library


def _digests(
    roots: list[Path], suffixes: tuple[str, ...], imported: dict[str, None] | None = None
) -> Iterator[tuple[str, str]]:
    for root in roots:
        for path in files_under(root):
            if path.name.endswith(suffixes):
                try:
                    content = path.read_bytes().replace(b"\r\n", b"\n")
                except OSError:
                    continue
                if imported is not None and path.suffix == ".py":
                    imported |= dict.fromkeys(imports_in(content))
                yield path.relative_to(root.parent).as_posix(), _digest(content)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _digest_of(data: object) -> str:
    return _digest(json.dumps(data, sort_keys=True).encode())
