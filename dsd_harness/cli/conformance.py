"""`dsd suite`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.output import print_result


def suite(
    out: Annotated[Path, typer.Option("-o", "--out", metavar="DIR", help="A new or empty folder.")],
    programs: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many, of the three kinds together.")
    ] = 300,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same files.")] = 1,
) -> None:
    """Write a conformance suite: programs to reject, programs to accept, and runs with results."""
    from dsd_fuzz.outside.conformance import FORMAT, README, VERSION, entries
    from dsd_harness.cli.progress import progress_bar

    index = []
    try:
        if out.exists() and (not out.is_dir() or any(out.iterdir())):
            hint = "a suite needs a new or empty folder; nothing was changed"
            raise InputError.about(str(out), "this is a file, or a folder that is not empty", hint)
        with progress_bar() as show:
            for entry, files in entries(seed, programs):
                for name, text in files.items():
                    (out / name).parent.mkdir(parents=True, exist_ok=True)
                    (out / name).write_text(text, encoding="utf-8")
                index.append(entry)
                show(len(index) / programs, f"{len(index):,} programs")
        (out / "README.txt").write_text(README, encoding="utf-8")
        # The index comes last, so a suite that has one is whole.
        whole = {"format": FORMAT, "version": VERSION, "seed": seed, "tests": index}
        (out / "index.json").write_text(json.dumps(whole, indent=1) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError.about(str(out), f"cannot write the suite: {error.strerror}") from None
    reject, accept, run = (sum(e["kind"] == k for e in index) for k in ("reject", "accept", "run"))
    counts = f"{reject:,} to reject, {accept:,} to accept and {run:,} to run"
    print_result(printable(f"{counts}; see {out / 'README.txt'}"))
