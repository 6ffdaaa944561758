"""An edit, and all the edits of the files under some paths."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from importlib.util import decode_source
from pathlib import Path
from re import sub
from textwrap import dedent
from typing import Any

from dsd_base.diagnostics import NOWHERE, Diagnostic, InputError, Place, SourceText
from dsd_engine.edits import bounds, expressions, statements
from dsd_engine.edits.sites import Change, Module, sites

_OPERATORS = (*expressions.OPERATORS, *statements.OPERATORS, *bounds.OPERATORS)
_DIFF_LINES = 4


@dataclass(frozen=True, slots=True)
class Edit:
    """`path` is the file's real path, and `source` has the name by which people know it."""

    id: str
    path: Path
    source: SourceText
    function: str
    change: Change

    def edited_text(self) -> str:
        """The whole file, as it runs."""
        text, change = self.source.text, self.change
        return text[: change.start] + change.run + text[change.end :]

    def line_and_diff(self) -> tuple[int, str]:
        text, change = self.source.text, self.change
        head = text[text.rfind("\n", 0, change.start) + 1 : change.start]
        tail = text[change.end :].partition("\n")[0]
        old, new = (
            f"{head}{middle}{tail}".split("\n")
            for middle in (text[change.start : change.end], change.shown)
        )
        line = self.source.place_at(change.start).line
        while old and new and old[0] == new[0]:
            old, new, line = old[1:], new[1:], line + 1
        while old and new and old[-1] == new[-1]:
            old, new = old[:-1], new[:-1]
        # A line that is only put in is shown with the one after it.
        context = [] if old else [self.source.line(line)]
        signed = [
            (sign, row)
            for sign, rows in (("-", old), ("+", new), (" ", context))
            for row in _shortened(rows)
        ]
        rows = dedent("\n".join(row for _, row in signed)).split("\n")
        return line, "\n".join(f"{s} {row}" for (s, _), row in zip(signed, rows, strict=False))

    def to_json(self) -> dict[str, Any]:
        line, diff = self.line_and_diff()
        return {
            "id": self.id,
            "file": self.source.name,
            "line": line,
            "function": self.function,
            "operator": self.change.operator,
            "diff": diff,
        }


def _shortened(rows: list[str]) -> list[str]:
    if len(rows) <= _DIFF_LINES:
        return rows
    return [*rows[: _DIFF_LINES - 1], f"{rows[_DIFF_LINES - 1]} ..."]


def edits_under(paths: Sequence[Path]) -> list[Edit]:
    """In the order of the text. Raises InputError."""
    files = {file.resolve(): str(file) for path in paths for file in _python_files(path)}
    occurrences: Counter[str] = Counter()
    edits = []
    for path, name in files.items():
        source, module = _read(path, name)
        file = _importable_name(path)
        for function, change in sorted(_changes(module), key=lambda each: each[1].start):
            old = module.text[change.start : change.end]
            # Without white space, so that an id outlives a new indentation.
            words = "".join((change.subject or f"{old}\0{change.shown}").split())
            stem = f"{file}:{function}:{change.operator}:{sha256(words.encode()).hexdigest()[:6]}"
            occurrences[stem] += 1
            suffix = f"-{occurrences[stem]}" if occurrences[stem] > 1 else ""
            edits.append(Edit(stem + suffix, path, source, function, change))
    return edits


def _changes(module: Module) -> Iterator[tuple[str, Change]]:
    seen = set()
    for site in sites(module):
        for change in (each for operator in _OPERATORS for each in operator(site)):
            if (effect := (change.start, change.end, change.shown)) not in seen:
                seen.add(effect)
                yield site.scope, change


def _python_files(path: Path) -> list[Path]:
    try:
        path.stat()
        if not path.is_dir():
            if path.suffix != ".py" or not path.is_file():
                raise InputError.about(str(path), "--edits takes a .py file or a folder")
            return [path]
    except OSError as error:
        raise InputError.about(str(path), f"cannot read it: {error.strerror}") from None
    files = []
    for folder, folders, names in os.walk(path):
        # Hidden folders hold virtual environments and caches.
        folders[:] = [each for each in folders if not each.startswith(".")]
        files += [Path(folder, n) for n in names if n.endswith(".py") and not n.startswith(".")]
    if not files:
        raise InputError.about(str(path), "this folder has no .py file")
    return sorted(files)


def _read(path: Path, name: str) -> tuple[SourceText, Module]:
    source = SourceText(name)
    try:
        source = SourceText(name, decode_source(path.read_bytes()))
        # The parser alone would let a stray `return` pass.
        compile(source.text, "<edits>", "exec", dont_inherit=True)
        return source, Module(source.text)
    except OSError as error:
        raise InputError.about(name, f"cannot read it: {error.strerror}") from None
    except SyntaxError as error:
        place = Place(error.lineno, error.offset or 1) if error.lineno else NOWHERE
        raise InputError(source, [Diagnostic(f"not valid Python: {error.msg}", place)]) from None
    except (ValueError, RecursionError) as error:
        raise InputError.about(name, f"not valid Python: {error}") from None


def _importable_name(path: Path) -> str:
    """The path from the outermost package down, which is the same wherever the command runs."""
    root = next((each for each in path.parents if not (each / "__init__.py").exists()), path.parent)
    return sub(r"[^\w./-]", "_", path.relative_to(root).as_posix())
