"""Everything that can be fetched. It is read once, so a request's path never meets the disk."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

from dsd_engine.finding import Finding
from dsd_harness.playground.opening import example_of
from dsd_reports.drawing import drawing_style

JSON_TYPE = "application/json"
_TYPES_BY_SUFFIX = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
    "svg": "image/svg+xml",
}
_EXAMPLE_TITLES = {
    "guarded_copy.dsd": "A secure copy",
    "implicit_flow.dsd": "A leak through a branch",
    "file_sync.dsd": "File sync",
    "gcd.dsdbc": "Hand-written bytecode",
    "cyclic_write.dsd": "An erratum in the thesis",
    "extended.dsd": "The extended rules",
    "blank.dsd": "Your own program",
}


class Asset(NamedTuple):
    content_type: str
    body: bytes


def load_assets(finding: Finding | None = None) -> dict[str, Asset]:
    """By the path in the URL. A finding joins the examples."""
    examples = _examples() + ([example_of(finding)] if finding else [])
    assets = {
        "/examples.json": Asset(JSON_TYPE, json.dumps(examples).encode()),
        "/drawing.css": Asset(_TYPES_BY_SUFFIX["css"], drawing_style().encode()),
    }
    for file in (files(__package__) / "static").iterdir():
        if content_type := _TYPES_BY_SUFFIX.get(file.name.rpartition(".")[2]):
            assets[f"/{file.name}"] = Asset(content_type, file.read_bytes())
    return assets | {"/": assets["/index.html"]}


def _examples() -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "title": title,
            "text": (files(__package__) / "examples" / name).read_text(encoding="utf-8"),
            "level": "bytecode" if name.endswith(".dsdbc") else "source",
            "rules": "extended" if name == "extended.dsd" else "sound",
            "lattice": "LOW<MED<HIGH",
        }
        for name, title in _EXAMPLE_TITLES.items()
    ]
