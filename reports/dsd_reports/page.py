"""index.html: fills the templates."""

from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup

from dsd_reports import charts, features, property_table, tables, verdicts
from dsd_reports.folder import SIGNATURE
from dsd_reports.nights import Night, newest_campaign, newest_mutants
from dsd_reports.remarks import remarks_of
from dsd_reports.templating import environment


def render_page(nights: Sequence[Night], folder: Path, skipped: Sequence[str] = ()) -> str:
    night, mutants = newest_campaign(nights), newest_mutants(nights)
    record = night.campaign if night else None
    headlines = [verdicts.campaign_headline(record)] if record else []
    if mutants:
        headlines.append(verdicts.mutants_headline(mutants))
    return (
        environment()
        .get_template("page.html")
        .render(
            charts=charts,
            features=features,
            property_table=property_table,
            tables=tables,
            verdicts=verdicts,
            signature=Markup(SIGNATURE),
            folder=folder,
            skipped=skipped,
            night=night,
            record=record,
            remarks=remarks_of(record) if record else [],
            mutants=mutants,
            headlines=headlines,
            trend=tables.trend_table(nights).records() if len(nights) > 1 else [],
        )
    )
