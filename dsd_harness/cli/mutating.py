"""`dsd mutants`"""

import json
from datetime import UTC, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.options import available_cores, parse_duration
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result

if TYPE_CHECKING:
    from dsd_engine.trials import MutantResult


def mutants(
    calculus: Annotated[str, typer.Option(metavar="NAME", help="The language to test.")] = "dsd",
    trials: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Seeds for each mutant: 5, or 1 with --edits."),
    ] = None,
    duration: Annotated[
        str | None,
        typer.Option(
            "--time", metavar="PER_TRIAL", help="CPU time for one trial: 60s, or 10s with --edits."
        ),
    ] = None,
    patterns: Annotated[
        list[str] | None,
        typer.Option("--mutant", metavar="PATTERN", help="Such as E1 or 'drop.*'. May repeat."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The first trial's seed.")] = 1,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="By default, one a core.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store the results, and write a report.")
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="Name them, and run none.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON list.")] = False,
    edits: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Edit this Python source mechanically. May repeat."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Only N edits, picked by --seed.")
    ] = None,
    part: Annotated[
        str | None, typer.Option(metavar="K/N", help="Only part K of N of the edits.")
    ] = None,
) -> None:
    """Measure the harness: put known bugs into the toolchain, and time the search for each.

    Exits 1 if a mutant survives a trial, or if the control or an equivalent mutant is killed.
    With --edits, exits 1 if an edit changes a verdict or a result and the search does not notice.
    """
    from dsd_engine.target import Target, require_known
    from dsd_engine.trials import MutantResult, measure
    from dsd_engine.witnesses import tally, witnessed
    from dsd_harness.calculi import locate
    from dsd_harness.cli.progress import progress_bar

    if only_list and out is not None:
        raise InputError.about("--out", "--list runs no mutant, so there is nothing to store")
    if duration is None:
        duration = "10s" if edits else "60s"
    seconds, workers = parse_duration(duration), workers or available_cores()
    if edits:
        from dsd_harness.cli.editing import Choice, list_edits, search_edits

        choice = Choice(edits, patterns or (), part, sample, seed)
        if only_list:
            list_edits(choice, as_json)
        else:
            search_edits(choice, calculus, trials or 1, seconds, workers, out, as_json)
        return
    if sample is not None or part is not None:
        option = "--part" if sample is None else "--sample"
        raise InputError.about(option, "it chooses among edits, so it needs --edits PATH")
    location = locate(calculus)
    chosen = list(Target(location).calculus.mutants())
    names = [each.name for each in chosen]
    for pattern in patterns or ():
        if not any(fnmatchcase(name, pattern) for name in names):
            require_known("mutant", pattern, names)
    chosen = [m for m in chosen if any(fnmatchcase(m.name, each) for each in patterns or ["*"])]
    if only_list:
        real = [each.name for each in chosen if not each.equivalent]
        shown = {name: witnessed(Target(location, mutant=name)) for name in real}
        listed = [
            {"name": m.name, "description": m.description, "equivalent": m.equivalent}
            | {"witness": shown.get(m.name)}
            for m in chosen
        ]
        lines = [f"{m.name}{' (equivalent)' * bool(m.equivalent)}: {m.description}" for m in chosen]
        print_result(json.dumps(listed) if as_json else "\n".join(lines))
        if not as_json and (summary := tally(shown.values())):
            print_diagnostic(f"{len(shown)} mutants are real. {summary}")
        return
    if out is not None:
        _prepare(out)
    started = datetime.now(UTC).isoformat(timespec="seconds")
    results: list[MutantResult] = []
    with progress_bar() as show:
        seeds = range(seed, seed + (trials or 5))
        for result in measure(location, chosen, seeds, seconds, workers):
            results.append(result)
            show(len(results) / (len(chosen) + 1), result.name)
    text = json.dumps([each.to_json() for each in results]) if as_json else table(results)
    try:
        print_result(text)
    finally:
        # A closed pipe must not cost the results of a long run.
        if out is not None:
            _store(out, Target(location).calculus.name, started, seconds, results)
    if not all(each.as_expected for each in results):
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT)


def _prepare(out: Path) -> None:
    from dsd_reports.folder import require_room
    from dsd_reports.mutant_record import prepare_for_mutants

    require_room(out)
    prepare_for_mutants(out)


def _store(
    out: Path, calculus: str, started: str, seconds: float, results: "list[MutantResult]"
) -> None:
    from dsd_engine.campaign.beginning import current_versions
    from dsd_reports.mutant_record import MutantRecord, save_mutants
    from dsd_reports.write import write_report

    save_mutants(MutantRecord(calculus, started, seconds, current_versions(), tuple(results)), out)
    print_diagnostic(printable(f"report: {write_report([out], out)}"))


def table(results: "list[MutantResult]") -> str:
    from dsd_engine.trials import geometric_mean_seconds
    from dsd_engine.witnesses import tally

    width = max(len(each.name) for each in results)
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
    real = [each for each in results if each.must_die]
    lines.append(
        f"\n{sum(each.as_expected for each in real)} of {len(real)} mutants were killed in every"
        f" trial; geometric mean time to failure {1000 * geometric_mean_seconds(real):,.1f} ms"
    )
    return "\n".join([*lines, tally(each.witness for each in real)]).rstrip()
