"""The report's drawing of a finding, as a tree in JSON.

The page's policy lets no script turn text into markup, so the page builds it node by node.
"""

from html.parser import HTMLParser
from typing import Any

from dsd_engine.finding import Finding
from dsd_reports.drawing import render_drawing

# Text, or [tag, attributes, children].
Node = str | list[Any]

_VOID_TAGS = ("br", "input")
# The parser lowers every name, and SVG minds.
_SPELLINGS = {"viewbox": "viewBox"}


class _TreeBuilder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[list[Node]] = [[]]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        children: list[Node] = []
        attributes = {_SPELLINGS.get(name, name): value or "" for name, value in attrs}
        self.open[-1].append([tag, attributes, children])
        if tag not in _VOID_TAGS:
            self.open.append(children)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _VOID_TAGS:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        self.open[-1].append(data)


def drawing_of(finding: Finding, *, brief: bool = False) -> list[Node]:
    builder = _TreeBuilder()
    builder.feed(render_drawing(finding, "finding", brief=brief))
    builder.close()
    return builder.open[0]
