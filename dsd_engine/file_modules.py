"""Imports a Python file that is not installed, and the neighbours that it imports.

Its folder goes last on `sys.path`, where it hides nothing. Only the neighbours that its import
statements name come before what is installed, so an installed copy is never tested in their place.
"""

import hashlib
import os
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from dsd_engine.sources import imports_under

_NEVER_NEIGHBOURS = sys.stdlib_module_names | {"dsd_base", "dsd_engine", "dsd_harness"}


class _UncachedLoader(SourceFileLoader):
    """A .pyc passes for current after an edit that keeps the file's size, within one second."""

    def path_stats(self, path: str) -> Mapping[str, Any]:
        raise OSError("without a time stamp, no .pyc is read or written")


class _NeighbourFinder:
    def __init__(self) -> None:
        self.places: dict[str, Path] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return _spec(name, self.places[name]) if name in self.places else None


_finder = _NeighbourFinder()


@cache
def import_file(root: Path, relative: Path) -> ModuleType:
    """`relative` leads from `root` through the file's packages, if any. Raises what it raises."""
    top = root / relative.parts[0]
    folders = list(dict.fromkeys([root, (root / relative).parent]))
    invalidate_caches()
    _admit(_neighbours(top, folders))
    name = _free_name(top)
    sys.path += [str(each) for each in folders if str(each) not in sys.path]
    if name not in sys.modules:
        _execute(_spec(name, top))
    inner = [part for part in relative.with_suffix("").parts[1:] if part != "__init__"]
    return import_module(".".join([name, *inner]))


def _neighbours(top: Path, folders: Sequence[Path]) -> dict[str, Path]:
    """What `top` imports from these folders, at any remove."""
    found: dict[str, Path] = {}
    pending = [top]
    for importer in pending:
        for name in set(imports_under(importer)) - _NEVER_NEIGHBOURS - found.keys():
            places = [at for each in folders for at in (each / name, each / f"{name}.py")]
            place = next((each for each in places if _source_of(each).is_file()), None)
            # A file called lark.py that imports lark does not mean itself.
            if place is not None and (place != top or top.is_dir()):
                found[name] = place
                pending.append(place)
    return found


def _admit(neighbours: Mapping[str, Path]) -> None:
    for name, place in sorted(neighbours.items()):
        if (name in sys.modules or name in _finder.places) and _is_taken(name, place):
            raise ImportError(f"another module called '{name}' is in use; rename {place}")
    _finder.places |= neighbours
    if neighbours and _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)


def _free_name(top: Path) -> str:
    """Its own if it can, since a neighbour that imports it must get this very module."""
    if top.stem.isidentifier() and not _is_taken(top.stem, top):
        return top.stem
    return f"_calculus_{hashlib.sha256(os.fsencode(top)).hexdigest()[:12]}"


def _is_taken(name: str, place: Path) -> bool:
    """Whether importing the name gives something other than `place`."""
    try:
        spec = find_spec(name)
    except ValueError:
        return True
    if spec is None:
        return name in sys.stdlib_module_names
    places = spec.submodule_search_locations or [spec.origin or ""]
    return all(Path(each).resolve() != place.resolve() for each in places)


def _source_of(place: Path) -> Path:
    return place if place.suffix == ".py" else place / "__init__.py"


def _spec(name: str, place: Path) -> ModuleSpec:
    source = _source_of(place)
    loader = _UncachedLoader(name, str(source))
    if source.is_file() and (spec := spec_from_file_location(name, source, loader=loader)):
        return spec
    namespace = ModuleSpec(name, None, is_package=True)
    namespace.submodule_search_locations = [str(place)]
    return namespace


def _execute(spec: ModuleSpec) -> None:
    module = sys.modules[spec.name] = module_from_spec(spec)
    try:
        if spec.loader is not None:
            spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[spec.name]
        raise
