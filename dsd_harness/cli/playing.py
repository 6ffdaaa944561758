"""`dsd playground`"""

import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from dsd_harness.cli.output import print_diagnostic, print_result


def playground(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[FINDING]", help="A finding's JSON file, to open in the page."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help="By default 8373, or a free one if that is taken."
        ),
    ] = None,
    open_browser: Annotated[
        bool, typer.Option("--open/--no-open", help="Open a browser, if run from a terminal.")
    ] = True,
) -> None:
    """Serve an editor page to this machine alone, and print its URL.

    Ctrl-C or SIGTERM stops it, with status 0.
    """
    from dsd_engine.finding import load_finding
    from dsd_harness.playground.server import listen

    finding = None if path is None else load_finding(path)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), listen(port, finding) as server:
        print_result(server.url)
        print_diagnostic("The playground is running. Press Ctrl-C to stop it.")
        if open_browser and sys.stdout is not None and sys.stdout.isatty():
            _open_in_background(server.url)
        server.serve_forever()


def _open_in_background(url: str) -> None:
    """Some browsers return only when they are closed, and need the page before that."""
    import webbrowser

    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
