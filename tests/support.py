"""What the tests share: data files and their annotations, small programs, and the command."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import pytest

import dsd_harness as dsd

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "examples"
IMPORT_PATH = os.pathsep.join(str(ROOT / each) for each in (".", "fuzz", "oracles", "reports"))
LEVELS = ("source", "bytecode", "ir")
DSD_COMMAND = (sys.executable, "-m", "dsd_harness")


def data_files(*folders: str) -> list[Path]:
    return [path for folder in folders for path in sorted((DATA / folder).glob("*.dsd*"))]


def each_file(paths: Iterable[Path]) -> pytest.MarkDecorator:
    return pytest.mark.parametrize("path", list(paths), ids=lambda p: f"{p.parent.name}/{p.name}")


def headers(path: Path) -> dict[str, str]:
    """The `// key: value` lines: `check`, `published`, `extended`, `leak` and `run LATTICE`."""
    pattern = r"^// (check|published|extended|leak|run [^:\n]+): (.*)$"
    return dict(re.findall(pattern, path.read_text(encoding="utf-8"), re.MULTILINE))


def expected_errors(path: Path) -> list[tuple[int, str]]:
    """The line and the text of each `// error: text` comment."""
    lines = enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
    return [(number, line.split("// error: ")[1]) for number, line in lines if "// error: " in line]


def assert_errors_as_annotated(path: Path, diagnostics: Iterable[dsd.Diagnostic]) -> None:
    """One error for each annotation, on its line, that mentions each comma-separated part."""
    found, expected = list(diagnostics), expected_errors(path)
    assert [each.place.line for each in found] == [line for line, _ in expected], found
    for diagnostic, (line, annotation) in zip(found, expected, strict=True):
        said = " ".join([diagnostic.message, *diagnostic.notes, *diagnostic.hints])
        for part in annotation.split(", "):
            assert part in said, f"line {line}"


BODY_LINE = 6
"""The line on which `with_main` puts the body."""


def with_main(body: str, *, members: str = "") -> str:
    """A source or bytecode program whose main has the public variables p and n."""
    return (
        "class Empty { fdelta : BOT; }\n"
        "class Cell { fdelta : BOT; v : FDELTA;\n"
        f"  {members}\n"
        "  [] (BOT) BOT main(xdelta: BOT) : BOT {\n"
        "    var p : BOT; var n : BOT;\n"
        f"{body}\n"
        "  } []\n"
        "}\n"
    )


def command_environment(**extra: str) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name != "DSD_DEBUG"}
    return inherited | {"PYTHONPATH": IMPORT_PATH, "PYTHONIOENCODING": "utf-8"} | extra


def run_process(*command: str | Path, **environment: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        capture_output=True,
        encoding="utf-8",
        env=command_environment(**environment),
        timeout=120,
    )


def run_dsd(*arguments: str | Path, **environment: str) -> subprocess.CompletedProcess[str]:
    """The real command, in a process of its own."""
    return run_process(*DSD_COMMAND, *arguments, **environment)
