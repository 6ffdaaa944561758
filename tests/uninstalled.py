"""A calculus that no package installs, for tests that work in a user's folder."""

from pathlib import Path

from tests.support import DATA

SUMS = DATA / "uninstalled" / "sums.py"


def write(name, text):
    (path := Path(name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def write_sums(name="sums.py", *, ending=""):
    return write(name, SUMS.read_text(encoding="utf-8") + ending)
