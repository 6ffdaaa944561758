"""`dsd mutants`: lists a calculus's own mutants, or measures the search for them."""

import json
from collections.abc import Sequence
from contextlib import closing
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path
from typing import Any

from dsd_base.diagnostics import InputError, printable
from dsd_engine.by_property import columns_of
from dsd_engine.calculus import DEFAULT_RULES, Mutant
from dsd_engine.campaign.beginning import current_versions, now
from dsd_engine.campaign.measuring import Measurement
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.code import code_under_test
from dsd_engine.target import Target, require_known
from dsd_engine.terminal import wrapped
from dsd_engine.trials import MutantResult, geometric_mean_seconds
from dsd_engine.witnesses import tally
from dsd_harness.calculi import locate
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.progress import progress_bar
from dsd_harness.cli.signals import stopping_on_signals
from dsd_harness.cli.workers import Staffing
from dsd_reports.folder import require_room
from dsd_reports.mutant_record import MutantRecord, prepare_for_mutants, save_mutants
from dsd_reports.property_table import property_table, table_text
from dsd_reports.text import printable_lines
from dsd_reports.verdicts import mutant_outcome

# Short trials need not wait long for a hang, but a large program on a busy machine takes seconds.
_LEAST_PATIENCE = 10.0


def _choose(
    mutants: Sequence[Mutant[Any]], patterns: Sequence[str], rules: str | None
) -> list[Mutant[Any]]:
    """Raises InputError for a pattern, or for rules, that would add nothing."""
    for pattern in patterns:
        owners = dict.fromkeys(each.rules for each in mutants if fnmatchcase(each.name, pattern))
        if not owners:
            require_known("mutant", pattern, [each.name for each in mutants])
        elif rules is not None and rules not in owners:
            message = f"'{pattern}' matches no mutant of the {rules} rules"
            hint = f"leave out --rules, or give --rules {' or '.join(owners)}"
            raise InputError.about("--mutant", message, hint)
    ours = [each for each in mutants if rules in (None, each.rules)]
    if not ours and rules not in (None, DEFAULT_RULES):
        hint = "search them with `dsd fuzz`, or make mutants with --edits PATH"
        raise InputError.about("--rules", f"the {rules} rules have no mutants", hint)
    return [each for each in ours if any(fnmatchcase(each.name, p) for p in patterns or ["*"])]


class Catalogue:
    """The mutants that match any of the patterns, or all, and the properties to search with.

    With `rules`, only the mutants of those rules.
    """

    def __init__(
        self,
        calculus: str,
        patterns: Sequence[str],
        properties: tuple[str, ...],
        by_property: bool,
        rules: str | None = None,
    ) -> None:
        self.location = locate(calculus)
        named = DEFAULT_RULES if rules is None else rules
        target = Target(self.location, named, properties=properties).validated()
        self.calculus, self.properties = target.calculus.name, properties
        self.alone = (properties or tuple(target.calculus.properties)) if by_property else ()
        self.chosen = _choose(target.calculus.mutants(), patterns, rules)

    def show(self, staffing: Staffing, as_json: bool) -> None:
        pool, attendance = staffing.open(self.location, _LEAST_PATIENCE)
        with closing(pool):
            measurement = Measurement(self.location, self.chosen, pool, attendance)
            measurement.replay_witnesses()
        shown = {m.name: measurement.witnesses.get(m.name) for m in self.chosen if not m.equivalent}
        listed = [
            {"name": m.name, "description": m.description, "equivalent": m.equivalent}
            | {"witness": shown.get(m.name), "rules": m.rules}
            for m in self.chosen
        ]
        lines = [
            f"{m.name}{' (equivalent)' * bool(m.equivalent)}: {m.description}" for m in self.chosen
        ]
        print_result(json.dumps(listed) if as_json else printable_lines("\n".join(lines)))
        if not as_json and (summary := tally(shown.values())):
            print_diagnostic(f"{len(shown)} mutants are real. {summary}")

    def measure(
        self, seeds: range, seconds: float, staffing: Staffing, out: Path | None, as_json: bool
    ) -> int:
        """Returns the exit status."""
        if out is not None:
            require_room(out)
            prepare_for_mutants(out)
        started, patience = now(), min(max(seconds, _LEAST_PATIENCE), HANG_SECONDS)
        pool, attendance = staffing.open(self.location, patience)
        measurement = Measurement(
            self.location, self.chosen, pool, attendance, self.properties, self.alone
        )
        subjects = len(self.chosen) + len(measurement.controls)
        done, planned = count(1), len(seeds) * subjects * len(measurement.searches)
        with stopping_on_signals(lambda: setattr(measurement, "stopping", True)) as signals:
            try:
                with closing(pool), progress_bar() as show:
                    measurement.on_trial = lambda name: show(next(done) / planned, printable(name))
                    measurement.run(seeds, seconds)
            finally:
                # Stored before it is printed: no error or closed pipe may cost a long run.
                if out is not None and measurement.results:
                    self._store(measurement, out, started, seconds)
        results = measurement.results
        for incident in measurement.incidents:
            print_diagnostic(printable(f"note: {incident}"))
        print_result(self._json(results) if as_json else self._text(results))
        if not measurement.is_complete:
            why = measurement.abandoned or "interrupted"
            print_diagnostic(f"{why}: {next(done) - 1:,} of {planned:,} trials had ended")
        if signals.status:
            return signals.status
        if not all(each.as_expected for each in results):
            return ExitStatus.NEGATIVE_VERDICT
        return ExitStatus.OK if measurement.is_complete else ExitStatus.NO_VERDICT

    def _json(self, results: list[MutantResult]) -> str:
        rows = [each.to_json() for each in results]
        comparison = [each.to_json() for each in columns_of(results)]
        return json.dumps({"mutants": rows, "comparison": comparison} if self.alone else rows)

    def _text(self, results: list[MutantResult]) -> str:
        if table := property_table(results):
            unexpected = [each for each in results if not each.as_expected]
            notes = [f"UNEXPECTED: {each.name} {mutant_outcome(each)}" for each in unexpected]
            text = f"{table_text(table)}\n\n{wrapped(_lines(*notes, _totals(results)))}"
        else:
            text = _table(results)
        only = f"searched only with: {', '.join(self.properties)}" if self.properties else ""
        return _lines(text, wrapped(only))

    def _store(self, measurement: Measurement, out: Path, started: str, seconds: float) -> None:
        from dsd_reports.write import write_report

        versions = current_versions() | {"code under test": code_under_test(self.location).digest}
        results, is_complete = tuple(measurement.results), measurement.is_complete
        record = MutantRecord(
            self.calculus, started, seconds, versions, results, is_complete, self.properties
        )
        save_mutants(record, out)
        print_diagnostic(printable(f"report: {write_report([out], out)}"))


def _table(results: list[MutantResult]) -> str:
    width = max([len(each.name) for each in results], default=0)
    lines = [f"{'mutant':{width}}  killed  median s   worst s  median cases  caught by"]
    for each in results:
        row = each.to_json()
        line = f"{each.name:{width}}  {each.killed:>3}/{len(each.trials):<2}"
        worst = max(trial.seconds for trial in each.trials)
        if each.killed:
            line += f"  {row['median_seconds']:8.3f}  {worst:8.3f}  {row['median_cases']:12,.0f}"
            line += f"  {', '.join(row['properties'])}"
        else:
            line += f"  nothing found in {sum(trial.cases for trial in each.trials):,} cases"
        lines.append(line if each.as_expected else f"{line}  <-- UNEXPECTED")
    lines += [
        f"\n{each.name} is equivalent: {each.equivalent}" for each in results if each.equivalent
    ]
    return _lines(*lines, f"\n{_totals(results)}")


def _totals(results: list[MutantResult]) -> str:
    real = [each for each in results if each.must_die]
    return _lines(
        f"{sum(each.as_expected for each in real)} of {len(real)} mutants were killed in every"
        f" trial; geometric mean time to failure {1000 * geometric_mean_seconds(real):,.1f} ms",
        tally(each.witness for each in real),
    )


def _lines(*lines: str) -> str:
    return printable_lines("\n".join(filter(None, lines)))
