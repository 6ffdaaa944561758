"""index.html: fills the templates."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from dsd_reports import charts, features, tables, text, verdicts
from dsd_reports.folder import SIGNATURE
from dsd_reports.hasse import hasse_diagram
from dsd_reports.highlight import highlighted
from dsd_reports.nights import Night, newest_campaign, newest_mutants


def render_page(nights: Sequence[Night], folder: Path, skipped: Sequence[str] = ()) -> str:
    night, mutants = newest_campaign(nights), newest_mutants(nights)
    record = night.campaign if night else None
    headlines = [verdicts.campaign_headline(record)] if record else []
    if mutants:
        headlines.append(verdicts.mutants_headline(mutants))
    template = _environment().get_template("page.html")
    return template.render(
        signature=Markup(SIGNATURE),
        folder=folder,
        skipped=skipped,
        night=night,
        record=record,
        mutants=mutants,
        headlines=headlines,
        trend=tables.trend_table(nights).records() if len(nights) > 1 else [],
    )


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("dsd_reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.globals.update(charts=charts, features=features, tables=tables, verdicts=verdicts)
    environment.filters.update(
        counted=text.counted,
        duration=text.duration,
        hasse_diagram=hasse_diagram,
        highlighted=highlighted,
        moment=text.moment,
        number=lambda number: "–" if number is None else f"{number:,.0f}",
        share=text.share,
        shortened=text.shortened,
    )
    return environment


def _printable(value: Any) -> Any:
    is_plain_text = isinstance(value, str) and not isinstance(value, Markup)
    return text.printable_lines(value) if is_plain_text else value
