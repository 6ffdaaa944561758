"""`dsd mutants --edits`"""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import typer

from dsd_base.diagnostics import InputError, printable
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign.beginning import current_versions, now
from dsd_engine.edits import selection
from dsd_engine.edits.edit import Edit, edits_under
from dsd_engine.edits.results import EditResult, Outcome
from dsd_engine.edits.survey import survey
from dsd_engine.edits.table import show_edit, show_results
from dsd_engine.target import Target
from dsd_harness.calculi import locate
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.progress import progress_bar
from dsd_harness.cli.signals import stopping_on_signals
from dsd_reports.files import drafted, make_folder, writing

RECORD = "edits.json"
FORMAT = {"format": "dsd-edits", "version": 1}


@dataclass(frozen=True, slots=True)
class Choice:
    """Which edits the options ask for."""

    paths: Sequence[Path]
    patterns: Sequence[str]
    part: str | None
    sample: int | None
    seed: int
    skip: int = 0

    def edits(self) -> list[Edit]:
        edits = edits_under(self.paths)
        if not edits:
            raise InputError.about(str(self.paths[0]), "it has no function or constant to edit")
        for pattern in self.patterns:
            if not any(fnmatchcase(each.id, pattern) for each in edits):
                hint = f"ids look like {edits[0].id}; --list names them, and * matches anything"
                raise InputError.about("--mutant", f"no edit matches '{pattern}'", hint)
        edits = [e for e in edits if any(fnmatchcase(e.id, p) for p in self.patterns or ["*"])]
        if self.part is not None:
            edits = selection.part(edits, *_parse_part(self.part))
            if not edits:
                raise InputError.about("--part", f"no edit falls into part {self.part}")
        if self.skip >= len(edits):
            raise InputError.about("--skip", f"that passes over all {len(edits):,} edits")
        return selection.sample(edits, self.sample, self.seed, self.skip) if self.sample else edits


def _parse_part(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        hint = "write K/N, with K from 1 to N, such as 2/5"
        raise InputError.about("--part", f"'{text}' is not a part", hint)
    return int(found[1]), int(found[2])


def list_edits(choice: Choice, as_json: bool) -> None:
    edits = choice.edits()
    if as_json:
        print_result(json.dumps([each.to_json() for each in edits]))
    else:
        print_result("\n".join(map(show_edit, edits)))
        print_diagnostic(f"{len(edits):,} edit{'s' * (len(edits) != 1)}")


def search_edits(
    choice: Choice,
    calculus: str,
    trials: int,
    seconds: float,
    workers: int,
    out: Path | None,
    as_json: bool,
    properties: tuple[str, ...],
    rules: str | None,
) -> None:
    # The files are read first, so that a syntax error is shown at its place.
    edits, location = choice.edits(), locate(calculus)
    rules = DEFAULT_RULES if rules is None else rules
    target = Target(location, rules, properties=properties).validated()
    name = target.calculus.name
    if out is not None:
        _prepare(out)
    seeds = range(choice.seed, choice.seed + trials)
    started = now()
    done: dict[str, EditResult] = {}
    with stopping_on_signals() as signals:
        try:
            with progress_bar() as show:

                def report(result: EditResult) -> None:
                    done[result.edit.id] = result
                    show(len(done) / len(edits), result.edit.id)

                show(0, "control")
                survey(target, choice.paths, edits, seeds, seconds, workers, report)
        except KeyboardInterrupt:
            pass
        finally:
            signals.hold()
            results = [done[each.id] for each in edits if each.id in done]
            rows = [each.to_json() for each in results]
            about = {
                "calculus": name, "started": started, "versions": current_versions(),
                "paths": list(map(str, choice.paths)), "patterns": list(choice.patterns),
                "part": choice.part, "sample": choice.sample, "seed": choice.seed,
                "skip": choice.skip, "trials": trials, "seconds": seconds,
                "planned": len(edits), "complete": len(rows) == len(edits),
                "properties": list(properties), "rules": rules,
            }  # fmt: skip
            # Stored before it is printed: a closed pipe must not cost the results of a long run.
            if out is not None and rows:
                _store(out, FORMAT | about | {"edits": rows})
    print_result(json.dumps(rows) if as_json else show_results(results, len(edits)))
    if signals.status:
        raise typer.Exit(signals.status)
    if any(each.outcome is Outcome.UNNOTICED for each in results):
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT)


def _prepare(out: Path) -> None:
    """Finds out before the run whether its results can be stored."""
    with writing(out, "the results"):
        make_folder(out)
        if os.path.lexists(out / RECORD):
            message = "this file exists, and the results would overwrite it"
            raise InputError.about(str(out / RECORD), message, "choose another folder")
        with drafted(out / RECORD, ""):
            pass


def _store(out: Path, record: dict[str, Any]) -> None:
    with writing(out, "the results"), drafted(out / RECORD, json.dumps(record, indent=1)) as draft:
        draft.replace(out / RECORD)
    print_diagnostic(printable(f"results: {out / RECORD}"))
