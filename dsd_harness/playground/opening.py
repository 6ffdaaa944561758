"""Makes a finding into an example for the page.

Only its stored text is used. The calculus, mutant and externals that it names are never loaded.
"""

import json
from typing import Any

from dsd_base.diagnostics import printable, shorten
from dsd_engine.finding import Finding, digest
from dsd_harness.playground.markup import drawing_of


def example_of(finding: Finding) -> dict[str, Any]:
    case = finding.case if isinstance(finding.case, dict) else {}
    listings, policy = finding.exhibit.listings, finding.exhibit.policy
    program = case.get("program")
    text = program if isinstance(program, str) else listings[0].text if listings else ""
    is_dsd = finding.calculus in ("dsd", "dsd-outside") and isinstance(program, str)
    return {
        # Drafts are kept by this name, so each finding has one of its own.
        "name": f"finding-{digest(json.dumps([finding.calculus, text, finding.evidence]))}",
        "title": f"Finding: {printable(shorten(finding.property))}",
        # As a text area would hold it, or it would count as edited.
        "text": text.replace("\r\n", "\n").replace("\r", "\n"),
        "level": "bytecode" if case.get("language") == "bytecode" else "source",
        "rules": finding.rules if finding.rules in ("published", "extended") else "sound",
        "lattice": policy.text if policy else "LOW<HIGH",
        "finding": {
            "property": printable(finding.property),
            "origin": printable(_origin(finding, is_dsd)),
            "is_dsd": is_dsd,
            "drawing": drawing_of(finding),
        },
    }


def _origin(finding: Finding, is_dsd: bool) -> str:
    if not finding.is_of_toolchain:
        return "Violated by this program, as stored in the file."
    under = f"mutant {finding.mutant}" if finding.mutant else f"the {finding.rules} rules"
    caution = " The editor checks without the mutant." if finding.mutant and is_dsd else ""
    return f"Violated in {finding.calculus} under {under}, as stored in the file.{caution}"
