"""The entry point, and the list of commands."""

import atexit
import gc
import sys
from typing import TYPE_CHECKING

from dsd_harness.cli.guard import error_guard
from dsd_harness.cli.output import tolerate_any_encoding
from dsd_harness.cli.quick_check import read_check_request
from dsd_harness.cli.verdicts import print_verdicts

if TYPE_CHECKING:
    import typer

# These build one large tree and end, so going over what has survived once would only cost time.
_SHORT_LIVED = frozenset(["check", "compile", "run", "certify", "verify"])
_YOUNG_OBJECTS_ONLY = (200_000, 10**6)


def build_app() -> "typer.Typer":
    from dsd_harness.cli import (
        certifying,
        checking,
        compiling,
        conformance,
        examples,
        fuzzing,
        leaking,
        mutating,
        playing,
        proving,
        replaying,
        reporting,
        running,
    )
    from dsd_harness.cli.app import empty_app

    app = empty_app()
    app.command()(checking.check)
    app.command()(running.run)
    app.command()(compiling.compile)
    app.command()(leaking.leak)
    app.command()(proving.prove)
    app.command()(certifying.certify)
    app.command()(certifying.verify)
    app.command()(playing.playground)
    app.command()(fuzzing.fuzz)
    app.command()(mutating.mutants)
    app.command()(replaying.replay)
    app.command()(reporting.report)
    app.command()(conformance.suite)
    app.command()(examples.examples)
    return app


def _collect_garbage_rarely() -> None:
    """Start-up and parsing make many objects and few cycles, and at exit none of them matters."""
    if _SHORT_LIVED.intersection(sys.argv[1:2]):
        gc.set_threshold(*_YOUNG_OBJECTS_ONLY)
    atexit.register(gc.freeze)


def main() -> None:
    with error_guard():
        _collect_garbage_rarely()
        tolerate_any_encoding()
        if request := read_check_request(sys.argv[1:]):
            sys.exit(print_verdicts(*request))
        build_app()(prog_name="dsd")
