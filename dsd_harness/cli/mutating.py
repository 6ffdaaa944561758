"""`dsd mutants`: its options."""

from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import InputError
from dsd_harness.cli.options import available_cores, parse_duration
from dsd_harness.cli.workers import Scheduler, Staffing, WaitForWorkers, Workers


def mutants(
    calculus: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The language to test: a name, FILE.py[:NAME] or MODULE:NAME."
        ),
    ] = "dsd",
    rules: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Only the mutants of these rules. With --edits, search under them."
        ),
    ] = None,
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
    only: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Search with only this one. May repeat."),
    ] = None,
    by_property: Annotated[
        bool,
        typer.Option("--by-property", help="Also search with each property alone, and compare."),
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The first trial's seed.")] = 1,
    workers: Workers = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store the results, and write a report.")
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="Name them, and run none.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    edits: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Edit this Python source mechanically. May repeat."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Only N edits, picked by --seed.")
    ] = None,
    skip: Annotated[
        int, typer.Option(min=0, metavar="N", help="Start the sample after N edits that you know.")
    ] = 0,
    part: Annotated[
        str | None, typer.Option(metavar="K/N", help="Only part K of N of the edits.")
    ] = None,
    scheduler: Scheduler = None,
    wait_for_workers: WaitForWorkers = None,
    hang_after: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="How long a worker may be silent; 10s to 30s."),
    ] = None,
) -> None:
    """Measure the harness: put known bugs into the toolchain, and time the search for each.

    Exits 1 if a mutant survives a trial, or if a control or an equivalent mutant is killed.
    With --edits, exits 1 if an edit changes a verdict or a result and the search does not notice.
    """
    if only_list and out is not None:
        raise InputError.about("--out", "--list runs no mutant, so there is nothing to store")
    if skip and sample is None:
        raise InputError.about("--skip", "it moves a sample on, so it needs --sample N")
    if by_property and edits:
        hint = "to search the edits with one property, use --property NAME"
        raise InputError.about("--by-property", "it compares on mutants, and not on edits", hint)
    properties = tuple(dict.fromkeys(only or ()))
    if duration is None:
        duration = "10s" if edits else "60s"
    seconds = parse_duration(duration)
    staffing = Staffing.parse(workers, scheduler, hang_after, wait_for_workers)
    if edits:
        from dsd_harness.cli.editing import Choice, list_edits, search_edits

        if scheduler or hang_after:
            option = "--scheduler" if scheduler else "--hang-after"
            raise InputError.about(option, "edits run on this machine, and time their own hangs")
        choice = Choice(edits, patterns or (), part, sample, seed, skip)
        if only_list:
            list_edits(choice, as_json)
        else:
            cores = workers or available_cores()
            search_edits(
                choice, calculus, trials or 1, seconds, cores, out, as_json, properties, rules
            )
        return
    if sample is not None or part is not None:
        option = "--part" if sample is None else "--sample"
        raise InputError.about(option, "it chooses among edits, so it needs --edits PATH")
    from dsd_harness.cli.measuring import Catalogue

    catalogue = Catalogue(calculus, patterns or (), properties, by_property, rules)
    if only_list:
        catalogue.show(staffing, as_json)
    else:
        seeds = range(seed, seed + (trials or 5))
        raise typer.Exit(catalogue.measure(seeds, seconds, staffing, out, as_json))
