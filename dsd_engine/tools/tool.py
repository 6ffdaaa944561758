"""An outside command as a function: a line of JSON for each request, or a run for each file."""

import json
import shlex
from collections.abc import Collection, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dsd_base.diagnostics import Diagnostic, SourceText, printable, shorten
from dsd_engine.tools.errors import Failure, ToolError, ToolStartError
from dsd_engine.tools.process import MOST_OUTPUT, Process, Wait, ending

PATIENCE = 10.0
_PLACEHOLDER = "{}"
_MOST_LINES = 20


class Tool:
    """`command` is split as a shell would, and no shell runs it. `name` is for messages.

    It has `patience` seconds for each answer. It starts at the first request, starts again after a
    failure, and ends with this process, together with whatever it has started.
    `requests` counts the calls of `ask`.
    """

    def __init__(self, command: str, name: str = "tool", patience: float = PATIENCE) -> None:
        self.command, self.name, self.patience = command, name, patience
        try:
            self._words = shlex.split(command)
        except ValueError as error:
            raise self.start_error(f"its command cannot be split: {str(error).lower()}") from None
        if not self._words:
            raise self.start_error("its command is empty")
        self._process: Process | None = None
        self.requests = 0
        self._has_answered = False

    @property
    def takes_files(self) -> bool:
        """Whether the command has `{}` in it, for `run` to fill in."""
        return any(_PLACEHOLDER in word for word in self._words)

    def ask(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Sends one JSON object, with an `id`, and returns the answer that has it too."""
        process = self._process = self._process or self._started(self._words)
        self.requests += 1
        line = json.dumps({"id": self.requests, **request}).encode() + b"\n"
        try:
            outcome = process.wait(self.patience, line)
        except BaseException:
            # Its late answer would be taken for the next one.
            self.close()
            raise
        if outcome == "exit" and process.has_unread_input and not self._has_answered:
            self.close()
            why = f"it {ending(process.status or 0)} before it read a request"
            raise self.start_error(why, process.stderr)
        if outcome != "line":
            raise self._failure(process, outcome)
        text = process.output.strip().decode("utf-8-sig", "replace")
        process.output.clear()
        try:
            answer = json.loads(text)
        except (ValueError, RecursionError):
            how = f"answered {_quoted(text)}, which is not one line of JSON"
            raise self.nonsense(how) from None
        if not isinstance(answer, dict) or answer.pop("id", None) != self.requests:
            raise self.nonsense(f"answered {_quoted(text)}, without the request's id")
        self._has_answered = True
        return answer

    def run(self, text: str, suffix: str = "", statuses: Collection[int] = (0,)) -> tuple[int, str]:
        """Runs it on a file with this text. Gives its exit status, one of these, and its output."""
        with TemporaryDirectory(prefix="dsd-") as folder:
            path = Path(folder, f"program{suffix}")
            path.write_text(text, encoding="utf-8")
            words = [word.replace(_PLACEHOLDER, str(path)) for word in self._words]
            process = self._process = self._started(words, folder)
            try:
                process.end_input()
                outcome = process.wait(self.patience)
                if outcome != "exit" or (status := process.status) not in statuses:
                    raise self._failure(process, outcome)
            finally:
                self.close()
        self._has_answered = True
        return status or 0, process.output.decode("utf-8-sig", "replace")

    def nonsense(self, how: str) -> ToolError:
        """For an answer that you cannot use. `how` goes on from "it", as in "gave no verdict"."""
        return self._stopped("nonsense", how)

    def close(self) -> None:
        """Stops it, until the next request."""
        if self._process is not None:
            self._process.stop()
        self._process = None

    def start_error(self, why: str, stderr: str = "") -> ToolStartError:
        said = [f"| {line}" for line in stderr.splitlines()[-_MOST_LINES:]]
        diagnostic = Diagnostic(f"the {self.name} does not start: {why}", notes=tuple(said))
        return ToolStartError(SourceText(self.command or self.name, ""), [diagnostic])

    def _started(self, words: list[str], scratch: str = "") -> Process:
        try:
            return Process(words, scratch)
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", None) or error
            raise self.start_error(f"'{words[0]}' cannot be run: {why}") from None

    def _failure(self, process: Process, outcome: Wait) -> ToolError:
        if outcome == "hang":
            return self._stopped("hang", f"gave no answer in {self.patience:g} s")
        if outcome == "flood":
            return self._stopped("flood", f"wrote more than {MOST_OUTPUT // 2**20} MiB")
        return self._stopped("crash", ending(process.status or 0))

    def _stopped(self, kind: Failure, how: str) -> ToolError:
        error = ToolError(self.name, kind, how, self._process.stderr if self._process else "")
        self.close()
        return error


def _quoted(text: str) -> str:
    return f"`{printable(shorten(text))}`"
