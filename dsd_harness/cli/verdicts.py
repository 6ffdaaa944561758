"""The work of `dsd check`, apart from reading its arguments."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import dsd_harness
from dsd_base.diagnostics import Diagnostic, InputError, SourceText, printable
from dsd_harness.cli.options import CheckLevel, Rules
from dsd_harness.cli.other_calculi import calculus_with_files, open_other
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result

if TYPE_CHECKING:
    from dsd_engine.calculus import Calculus
    from dsd_harness.cli.sarif import SarifLog

_STATUSES = {
    "accept": ExitStatus.OK,
    "reject": ExitStatus.NEGATIVE_VERDICT,
    "malformed": ExitStatus.BAD_INPUT,
}


def print_verdicts(
    files: Sequence[str],
    level: CheckLevel,
    rules: Rules,
    as_json: bool,
    sarif: str | None = None,
    given: str | None = None,
) -> ExitStatus:
    """Go through all the files, and return the worst status. `given` is `--calculus`."""
    calculus = calculus_with_files(given)
    if sarif is None:
        return _print_each(files, level, rules, calculus, as_json, None)
    from dsd_harness.cli.sarif import SarifLog

    log, worst = SarifLog(sarif, files), None
    try:
        worst = _print_each(files, level, rules, calculus, as_json, log)
    finally:
        log.write(is_complete=worst is not None)
    return worst


def _print_each(
    files: Sequence[str],
    level: CheckLevel,
    rules: Rules,
    calculus: "Calculus[Any, Any] | None",
    as_json: bool,
    log: "SarifLog | None",
) -> ExitStatus:
    worst = ExitStatus.OK
    other = calculus.name if calculus and calculus.files else None
    for file in files:
        verdict, diagnostics, source = _judge(file, level, rules, calculus)
        if as_json:
            details = [diagnostic.to_json(source) for diagnostic in diagnostics]
            print_result(json.dumps({"file": file, "verdict": verdict, "diagnostics": details}))
        else:
            for diagnostic in diagnostics:
                print_diagnostic(diagnostic.render(source))
            print_result(f"{printable(file)}: {verdict}")
        worst = max(worst, _STATUSES[verdict])
        if log:
            log.add_verdict(file, verdict, diagnostics, other)
    return worst


def _judge(
    file: str, level: CheckLevel, rules: Rules, calculus: "Calculus[Any, Any] | None"
) -> tuple[str, Sequence[Diagnostic], SourceText]:
    from dsd_harness.programs import tree_of

    compiled = level is not CheckLevel.SOURCE
    try:
        if other := open_other(file, rules.value, calculus):
            found = other.support.check(other.toolchain, other.source, compiled=compiled)
            return "reject" if found else "accept", found, other.source
        program = dsd_harness.load(file)
    except InputError as error:
        return "malformed", error.diagnostics, error.source
    result = dsd_harness.check(program, level="ir" if compiled else "source", rules=rules.value)
    return result.verdict, result.diagnostics, tree_of(program).source
