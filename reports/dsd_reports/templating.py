"""The templates, with what both the report and the playground need to fill them."""

import re
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from dsd_reports import heap, moments, text
from dsd_reports.hasse import hasse_diagram
from dsd_reports.highlight import excerpt, highlighted

_QUOTED = re.compile(r"(?<!`)`([^`\n]+)`(?!`)")
_MEANINGS = {
    "leak": "Two runs that differ only in secrets end visibly apart.",
    "broken postcondition": "A run ends without what its postcondition promises.",
    "wrong result": "Compiled code ends otherwise than its source.",
    "disagreement": "One checker refuses what another vouched for.",
    "broken lemma": "A step of the proof fails, though these runs show no leak.",
}


def environment() -> Environment:
    made = Environment(
        loader=PackageLoader("dsd_reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    made.globals.update(heap=heap, moments=moments, meanings=_MEANINGS)
    made.filters.update(
        counted=text.counted,
        duration=text.duration,
        excerpt=excerpt,
        hasse_diagram=hasse_diagram,
        highlighted=highlighted,
        moment=text.moment,
        number=lambda number: "–" if number is None else f"{number:,.0f}",
        prose=prose,
        share=text.share,
    )
    return made


def prose(plain: str, width: int | None = None) -> Markup:
    """Escaped, with what stands in backticks as code. A `width` cuts it to one short line."""
    if width is not None:
        plain = text.shortened(plain, width)
        if plain.endswith("…") and plain.count("`") % 2:
            plain += "`"
    return Markup(_QUOTED.sub(r"<code>\1</code>", str(escape(text.printable_lines(plain)))))


def _printable(value: Any) -> Any:
    is_plain_text = isinstance(value, str) and not isinstance(value, Markup)
    return text.printable_lines(value) if is_plain_text else value
