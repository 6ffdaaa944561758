"""A progress bar on stderr, shown only to a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Yields `show(share_done, text)`."""
    console = Console(stderr=True)
    text = TextColumn("{task.description}", markup=False)
    # No refreshing thread: workers are forked while the bar is up.
    with Progress(
        BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), text,
        console=console, transient=True, auto_refresh=False, disable=not console.is_terminal,
        redirect_stdout=False,
    ) as progress:  # fmt: skip
        task = progress.add_task("starting", total=1)
        yield lambda done, text: progress.update(
            task, completed=done, description=text, refresh=True
        )
