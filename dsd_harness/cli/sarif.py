"""What `dsd check` and `dsd leak` find, as a SARIF 2.1.0 log."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from dsd_base.diagnostics import Diagnostic, InputError, printable
from dsd_core.rules.premises import PREMISES
from dsd_harness.calculi import calculus_for_file

if TYPE_CHECKING:
    from dsd_engine.runs import Change, Run
    from dsd_harness.leaks import Leak

Json = dict[str, Any]

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ROOT = "SRCROOT"
_DSD_SUFFIXES = (".dsd", ".dsdbc")
_ANOTHER_NAME = "give --sarif a name of its own, such as results.sarif"


class SarifLog:
    """Raises InputError at once, and not after the work, if `path` will not do."""

    def __init__(self, path: str, inputs: Iterable[str | None]) -> None:
        self.path = path
        self.rules: dict[str, Json] = {}
        self.results: list[Json] = []
        self.notifications: list[Json] = []
        self.artifacts: dict[str, Json] = {}
        try:
            self.root = Path.cwd()
            _require_own_file(path, filter(None, inputs))
            _try_writing(Path(path))
        except OSError as error:
            raise self._unwritable(error) from None

    def add_verdict(
        self,
        file: str,
        verdict: str,
        diagnostics: Sequence[Diagnostic],
        calculus: str | None = None,
    ) -> None:
        self._artifact(file)
        calculus = calculus or (_other_calculus(file) if diagnostics else None)
        for each in diagnostics:
            lines = [each.message, *each.notes, *[f"help: {hint}" for hint in each.hints]]
            place = self._location(file, *each.place)
            result = self._result(*_rule_of(each, verdict, calculus), lines, place, each.method)
            related = [(r.role, self._location(file, *r.place, r.message)) for r in each.related]
            _relate(result, [location for _, location in related])
            if path := [location for role, location in related if role != "target"]:
                path.append(self._location(file, *each.place, each.message))
                steps = [{"location": step, "importance": "essential"} for step in path]
                result["codeFlows"] = [{"threadFlows": [{"locations": steps}]}]

    def add_leak(self, file: str, leak: "Leak", method_line: int) -> None:
        exhibit = leak._finding.exhibit
        where = f"in '{leak.method}'"
        lines = [leak.evidence if where in leak.evidence else f"{where}: {leak.evidence}"]
        if exhibit.policy:
            lines.append(f"lattice: {exhibit.policy.text}; observer: {exhibit.policy.observer}")
        first, *others = leak.lines or (method_line,)
        description = f"Two runs of a method break its promise: {leak.property}."
        place = self._location(file, first)
        result = self._result(f"leak.{leak.property}", description, lines, place, leak.method)
        _relate(result, [self._location(file, n, 0, "it also goes wrong here") for n in others])
        if runs := exhibit.runs:
            sides = {"left": runs.left, "right": runs.right}
            threads = [self._thread(file, side, run, method_line) for side, run in sides.items()]
            result["codeFlows"] = [{"message": _message(leak.evidence), "threadFlows": threads}]

    def add_note(self, text: str, level: str = "note") -> None:
        """About the search, and not about the program."""
        self.notifications.append({"level": level, "message": _message(*text.split("\n"))})

    def write(self, *, is_complete: bool = True) -> None:
        """Raises InputError."""
        driver: Json = {"name": "dsd", "rules": list(self.rules.values())}
        with suppress(PackageNotFoundError):
            driver["version"] = version("dsd-harness")
        invocation = {
            "executionSuccessful": is_complete,
            "toolExecutionNotifications": self.notifications,
        }
        artifacts = {each["uri"]: {"location": each} for each in self.artifacts.values()}
        run = {
            "tool": {"driver": driver},
            "invocations": [invocation],
            "originalUriBaseIds": {_ROOT: {"uri": self.root.as_uri().removesuffix("/") + "/"}},
            "artifacts": list(artifacts.values()),
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r", "\u2028", "\u2029"],
            "results": self.results,
        }
        text = json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)
        try:
            Path(self.path).write_text(f"{text}\n", encoding="utf-8")
        except BrokenPipeError:
            raise
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> InputError:
        return InputError.about(self.path or "--sarif", f"cannot write the file: {error.strerror}")

    def _result(
        self, rule: str, description: str, lines: list[str], place: Json, method: str | None
    ) -> Json:
        self.rules.setdefault(rule, {"id": rule, "shortDescription": _message(description)})
        if method is not None:
            place["logicalLocations"] = [{"name": method, "kind": "function"}]
        result = {
            "ruleId": rule,
            "ruleIndex": list(self.rules).index(rule),
            "level": "error",
            "message": _message(*lines),
            "locations": [place],
        }
        self.results.append(result)
        return result

    def _thread(self, file: str, side: str, run: "Run", line: int) -> Json:
        """The start and the end are steps too, so that even a run of no steps has a flow."""
        steps: list[Json] = []

        def add(text: str, carries: bool, depth: int = 0) -> None:
            importance = "essential" if carries else "unimportant"
            location = self._location(file, line, 0, text)
            steps.append({"location": location, "importance": importance, "nestingLevel": depth})

        secrets = _changes(each for each in run.start if each.carries)
        add(f"the {side} run starts" + (secrets and f" with {secrets}"), bool(secrets))
        for step in filter(None, run.steps):
            # One that stands for many has no line, and stays where the run was.
            line = step.line or line
            effects = "; ".join(filter(None, [step.outcome, _changes(step.changes)]))
            add(step.text + (effects and f" ({effects})"), step.carries, step.depth)
        *_, end = run.states()
        seen = _changes(end[place] for place in run.leaks if place in end)
        add(f"the {side} run ends: {run.ending}" + (seen and f", and shows {seen}"), bool(seen))
        start = {each.place: _message(each.value) for each in run.start if each.value is not None}
        title = _message(f"the {side} run")
        return {"id": side, "message": title, "initialState": start, "locations": steps}

    def _location(self, file: str, line: int, column: int = 0, message: str = "") -> Json:
        physical: Json = {"artifactLocation": self._artifact(file)}
        if line:
            physical["region"] = {"startLine": line} | ({"startColumn": column} if column else {})
        return {"physicalLocation": physical} | ({"message": _message(message)} if message else {})

    def _artifact(self, file: str) -> Json:
        """Relative within the working directory, where code hosts expect the repository's root."""
        if file not in self.artifacts:
            path = self.root / file
            if ".." in path.parts:
                # After a link, `..` does not lead where its spelling suggests.
                path = Path(os.path.realpath(path))
            if path.is_relative_to(self.root):
                uri = quote(os.fsencode(path.relative_to(self.root).as_posix()))
                self.artifacts[file] = {"uri": uri, "uriBaseId": _ROOT}
            else:
                self.artifacts[file] = {"uri": path.as_uri()}
        return self.artifacts[file]


def _message(*lines: str) -> Json:
    """Braces mark placeholders, and `[text](target)` a link.

    Outside a link a backslash escapes nothing, so a space has to keep one from forming.
    """
    text = "\n".join(map(printable, lines))
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _changes(changes: Iterable["Change"]) -> str:
    return ", ".join(f"{each.place} = {each.value}" for each in changes if each.value is not None)


def _relate(result: Json, locations: list[Json]) -> None:
    if locations:
        result["relatedLocations"] = [{"id": n, **each} for n, each in enumerate(locations, 1)]


def _rule_of(diagnostic: Diagnostic, verdict: str, calculus: str | None) -> tuple[str, str]:
    """An id and a description. Calculi may give their premises the same names."""
    name = diagnostic.premise
    if verdict == "malformed":
        return "malformed", "The file must be a readable, well-formed program."
    if name is None:
        return "rejected", "The checker must be able to type the program."
    if calculus is None and name in PREMISES:
        return name, f"{PREMISES[name].rule}: {PREMISES[name].statement}."
    return f"{calculus}.{name}" if calculus else name, f"The premise {name} must hold."


def _other_calculus(file: str) -> str | None:
    if file.lower().endswith((*_DSD_SUFFIXES, ".sarif")):
        return None
    calculus = calculus_for_file(file)
    return None if calculus is None else calculus.name


def _require_own_file(path: str, inputs: Iterable[str]) -> None:
    for each in inputs:
        is_same = os.path.realpath(each) == os.path.realpath(path)
        with suppress(OSError):
            is_same = is_same or Path(path).samefile(each)
        if is_same:
            raise InputError.about(path, "the output would overwrite an input file", _ANOTHER_NAME)
    # `dsd check --sarif *.dsd` would otherwise destroy the first program.
    if path.lower().endswith(_DSD_SUFFIXES) or _other_calculus(path):
        raise InputError.about(path, "the output has the name of a program", _ANOTHER_NAME)


def _try_writing(path: Path) -> None:
    """Leaves all as it was. A pipe is not tried, since closing it would end its reader."""
    if not path.exists():
        path.open("a").close()
        Path(os.path.realpath(path)).unlink()
    elif path.is_file() or path.is_dir():
        path.open("a").close()
