"""Tables as CSV."""

import csv
import io

from dsd_reports.tables import Table
from dsd_reports.text import printable_lines

_FORMULA_STARTS = ("=", "+", "-", "@")


def render_csv(table: Table) -> str:
    file = io.StringIO()
    csv.writer(file).writerows([table.columns, *[map(_cell, row) for row in table.rows]])
    return file.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return value
    text = printable_lines(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
