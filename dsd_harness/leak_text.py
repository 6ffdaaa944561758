"""The parts of what `dsd leak` prints."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dsd_base.diagnostics import printable
from dsd_core.syntax.program import Program
from dsd_engine.exhibit import Listing
from dsd_engine.finding import Finding
from dsd_fuzz.leaks.search import MOST_FINDINGS, Harvest
from dsd_oracles.leaks import UNREPEATABLE
from dsd_oracles.stand_ins import stand_ins

_MOST_NAMES = 100
_LONGEST_LISTING = 300
_LINES_OF_CONTEXT = 8


def show_findings(findings: Sequence[Finding]) -> list[str]:
    """The program is listed once. Of a long one, each finding quotes its own part."""
    blocks: list[str] = []
    for finding in findings:
        listing = finding.exhibit.listings[0]
        if listing.text.count("\n") > _LONGEST_LISTING:
            listings: tuple[Listing, ...] = (_excerpt(listing),)
        else:
            listings = () if blocks else (listing,)
        exhibit = replace(finding.exhibit, listings=listings)
        blocks.append(replace(finding, exhibit=exhibit).to_text())
    return blocks


def _excerpt(listing: Listing) -> Listing:
    centre = min(listing.marked_lines, default=1)
    first = max(1, centre - _LINES_OF_CONTEXT)
    near = listing.text.split("\n")[first - 1 : centre + _LINES_OF_CONTEXT]
    return replace(listing, text="\n".join(near), first_line=first)


def show_doubts(reasons: Mapping[str, str]) -> list[str]:
    methods: dict[str, list[str]] = defaultdict(list)
    for name, reason in reasons.items():
        methods[reason].append(name)
    return [
        printable(f"no pair was conclusive in {_listed(names)}: {reason}")
        for reason, names in methods.items()
    ]


def show_gaps(unreached_lines: Sequence[int], runs_out_of_fuel: int) -> list[str]:
    lines = ", ".join(map(str, unreached_lines[:_MOST_NAMES]))
    if (more := len(unreached_lines) - _MOST_NAMES) > 0:
        lines += f" and {more:,} more"
    reach = f"no finished run reached line{'s' * (len(unreached_lines) > 1)} {lines}"
    fuel = f"{runs_out_of_fuel:,} run{'s' * (runs_out_of_fuel != 1)} ran out of fuel"
    return [f"{reach if lines else 'finished runs reached every line'}; {fuel}"]


def notes_on(
    program: Program[Any], methods: Sequence[str], supplied: Collection[str], harvest: Harvest
) -> list[str]:
    absent = [n for n, each in program.methods.items() if each.body is None and n not in supplied]
    replaced = stand_ins(program)
    notes = []
    if not methods:
        notes.append("the program has no method with a body")
    if names := [name for name in absent if name in replaced]:
        notes.append(
            f"not supplied with --externals: {_listed(names)}. The stand-in returns the sum of"
            " the numbers that the signature lets it tell"
        )
    if names := [name for name in absent if name not in replaced]:
        notes.append(
            f"not supplied with --externals: {_listed(names)}. No stand-in can keep a"
            " postcondition, so a pair that makes such a call is inconclusive"
        )
    if count := harvest.wasted[UNREPEATABLE.reason]:
        notes.append(f"{count:,} pairs were inconclusive because {UNREPEATABLE.reason}")
    if harvest.proved:
        notes.append(f"the solver has proved {_listed(harvest.proved)}, as `dsd prove` would")
    if harvest.rest_is_typed:
        notes.append("the other methods are well typed, so they can only pass these leaks on")
    if harvest.was_interrupted:
        notes.append("the search was interrupted")
    if len(harvest.findings) >= MOST_FINDINGS:
        notes.append(f"the search stops at {MOST_FINDINGS} findings")
    return [printable(f"note: {note}.") for note in notes]


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(f"'{name}'" for name in names[:_MOST_NAMES])
    return shown + (f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else "")
