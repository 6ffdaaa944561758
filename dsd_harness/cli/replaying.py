"""`dsd replay`"""

from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.options import parse_duration
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.running import ExternalsFile
from dsd_harness.cli.tools import CheckerCommand, CompilerCommand, Tools

# Gravest first, as in `dsd check`.
_OUTCOMES = {
    ExitStatus.BAD_INPUT: "could not be replayed",
    ExitStatus.NEGATIVE_VERDICT: "reproduced",
    ExitStatus.NO_VERDICT: "had no verdict",
    ExitStatus.OK: "not reproduced",
}


def replay(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FINDING...", help="JSON files, folders of them, or campaigns."),
    ],
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Try these rules, and no mutant, instead of its own."),
    ] = None,
    hang_after: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="For a hang, how long to wait: 30s, or 10s for a CMD."),
    ] = None,
    externals: ExternalsFile = None,
    calculus: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.py", help="Or MODULE:NAME. For findings of one that is not installed."
        ),
    ] = None,
    checker: CheckerCommand = None,
    compiler: CompilerCommand = None,
) -> None:
    """Judge the cases of findings again.

    Exits 2 if any cannot be read, or else 1 while any reproduces, or else 3 if the runs of any no
    longer finish.
    """
    from dsd_engine.campaign.saved import finding_files
    from dsd_harness.calculi import locate

    patience = None if hang_after is None else parse_duration(hang_after, "--hang-after")
    tools = Tools.parse(checker, compiler, patience)
    # A missing file is reported in its turn, and does not keep the others from theirs.
    files = [f for path in paths for f in (finding_files([path]) if path.is_dir() else [path])]
    if not files:
        raise InputError.about(str(paths[0]), "there is no finding here to replay")
    location = None if calculus is None else locate(calculus)
    statuses, is_one_file = [], files == paths[:1]
    for file in dict.fromkeys(files):
        if not is_one_file:
            print_result(printable(f"== {file}"))
        try:
            statuses.append(_replay(str(file), rules, tools, externals, location, is_one_file))
        except InputError as error:
            print_diagnostic(str(error))
            statuses.append(ExitStatus.BAD_INPUT)
    met = [status for status in _OUTCOMES if status in statuses]
    if not is_one_file:
        print_result("\n" + ", ".join(f"{statuses.count(s):,} {_OUTCOMES[s]}" for s in met))
    raise typer.Exit(met[0])


def _replay(
    file: str,
    rules: str | None,
    tools: Tools,
    externals: str | None,
    location: str | None,
    is_alone: bool,
) -> ExitStatus:
    from dsd_engine.campaign.supervision import HANG_SECONDS
    from dsd_engine.finding import load_finding
    from dsd_engine.target import Target
    from dsd_engine.terminal import wrapped
    from dsd_harness.findings import replay_finding, takes_externals

    finding = load_finding(file)
    externals = externals if is_alone or takes_externals(finding) else None
    # A folder may also hold findings of installed calculi.
    if location and not is_alone and Target(location).calculus.name != finding.calculus:
        location = None
    patience = tools.patience or HANG_SECONDS
    if finding.commands:
        # Of two tools, a finding names the one at fault in its property or its kind of failure.
        about = f"{finding.property} {finding.evidence.partition(':')[0]}"
        at_fault = {role: each for role, each in finding.commands.items() if role in about}
        tools.require(at_fault or finding.commands, file)
        location, patience = tools.locate(), patience + tools.worker_patience
    elif tools.commands and is_alone:
        raise InputError.about(file, "the finding is about no outside tool", "leave the option out")
    result = replay_finding(finding, rules, file, patience, externals, location)
    verdict, name = result.verdict, printable(finding.property)
    if result.finding is not None:
        print_result(result.finding.to_text())
        return ExitStatus.NEGATIVE_VERDICT
    if verdict.status == "inconclusive":
        print_result(f"no verdict on {name}: {printable(verdict.reason)}")
        return ExitStatus.NO_VERDICT
    outcome = "holds" if verdict.status == "holds" else "does not apply: the program is rejected"
    print_result(wrapped(f"not reproduced: {name} {outcome}\n{verdict.reason}".rstrip()))
    return ExitStatus.OK
