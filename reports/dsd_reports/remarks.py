"""What a run noted that is no finding, such as where an outside checker is stricter than ours."""

from typing import NamedTuple

from dsd_engine.campaign.record import Record
from dsd_engine.statistics import REMARKS
from dsd_reports.text import counted, printable_lines


class Remark(NamedTuple):
    name: str
    programs: int
    evidence: str
    example: str

    @property
    def heading(self) -> str:
        return f"{self.name}, in {counted(self.programs, 'program')} (no finding); {self.evidence}"


def remarks_of(record: Record) -> list[Remark]:
    counts = record.statistics.group(REMARKS)
    return [
        Remark(name, counts.get(name, 1), each.evidence, printable_lines(listing.text))
        for name, each in sorted(record.remarks.items())
        for listing in each.exhibit.listings[:1]
    ]
