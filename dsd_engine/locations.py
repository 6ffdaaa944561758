"""A location is a string that says where a calculus is. Loading one runs code, so none is stored.

package.module:NAME              on the import path
/folder/./package/file.py:NAME   in a file; the part after the dot is its path as a module
package.module:NAME {...}        what NAME gives for the JSON object of keyword arguments
<instance 1>                     in this process alone
"""

import json
import os
import re
import sys
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, NamedTuple

from dsd_engine.file_modules import import_file

_ROOT_ENDS = f"{os.sep}.{os.sep}"
_MADE = re.compile(r"([\w.]+:\w+) (\{.*)")
_instances: dict[str, Any] = {}


class ModuleFile(NamedTuple):
    """`root` is an absolute folder, and `relative` goes from there through packages only."""

    root: Path
    relative: Path

    @classmethod
    def at(cls, path: Path) -> "ModuleFile":
        """A file in a package is loaded as part of it, so that relative imports work."""
        top = path = path.parent.resolve() / path.name
        if path.resolve().suffix == ".py":
            top = path = path.resolve()
        while path.stem.isidentifier() and _is_package(top.parent):
            top = top.parent
        return cls(top.parent, path.relative_to(top.parent))

    @property
    def top(self) -> Path:
        """The file, or its outermost package."""
        return self.root / self.relative.parts[0]

    def location(self, attribute: str) -> str:
        return f"{self.root}{_ROOT_ENDS}{self.relative}:{attribute}"

    def load(self) -> ModuleType:
        return import_file(self.root, self.relative)


def _is_package(folder: Path) -> bool:
    return folder.name.isidentifier() and (folder / "__init__.py").is_file()


def file_of(location: str) -> ModuleFile | None:
    """On another machine of a cluster, it may be in the current folder or on the import path."""
    if _MADE.match(location):
        return None
    root, is_file, relative = location.rpartition(":")[0].partition(_ROOT_ENDS)
    if not is_file:
        return None
    folders = (Path(each).absolute() for each in (root, ".", *sys.path))
    found = next((each for each in folders if (each / relative).is_file()), None)
    if found is None:
        raise FileNotFoundError(f"there is no {Path(root, relative)} here")
    return ModuleFile(found, Path(relative))


def hold(calculus: Any) -> str:
    """A new location each time, so that nothing cached outlives a change to the instance."""
    _instances[location := f"<instance {len(_instances) + 1}>"] = calculus
    return location


def made_by(maker: str, **arguments: Any) -> str:
    return f"{maker} {json.dumps(arguments)}"


def load(location: str) -> Any:
    """Raises whatever importing it does."""
    if location not in _instances and (made := _MADE.match(location)):
        _instances[location] = resolve_name(made[1])(**json.loads(made[2]))
    if location not in _instances:
        if (file := file_of(location)) is None:
            return resolve_name(location)
        _instances[location] = attrgetter(location.rpartition(":")[2])(file.load())
    return _instances[location]
