"""What a child process is asked, and how it answers. It is loaded before the import hook is set,
so it imports nothing that could be edited."""

import os
import pickle
import struct
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

_PROGRESS = struct.Struct("dqq")


@dataclass(frozen=True, slots=True)
class Job:
    """Load the calculus with `texts` for its files, search each seed, then observe cases.

    `patience` is the CPU time after which one program counts as a hang. Cases travel as JSON text.
    """

    location: str
    rules: str
    patience: float
    load_patience: float
    texts: dict[str, str] = field(default_factory=dict)
    seeds: tuple[int, ...] = ()
    seconds: float = 0.0
    cases: tuple[str, ...] = ()
    properties: tuple[str, ...] = ()


class Progress(NamedTuple):
    seconds: float = 0.0
    programs: int = 0
    cases: int = 0


class Observation(NamedTuple):
    """A `Behaviour` as plain data, or the `failure` that came in its place."""

    verdicts: dict[str, bool]
    results: dict[str, str]
    failure: str | None = None


class Answers:
    """The child's end of a file that outlives it: its progress, and then its messages."""

    def __init__(self, descriptor: int) -> None:
        self._file = os.fdopen(descriptor, "wb")
        self._file.seek(_PROGRESS.size)

    def progress(self, seconds: float, programs: int, cases: int) -> None:
        os.pwrite(self._file.fileno(), _PROGRESS.pack(seconds, programs, cases), 0)

    def send(self, kind: str, value: Any) -> None:
        self._file.write(pickle.dumps((kind, value)))
        self._file.flush()


def read_answers(file: IO[bytes]) -> tuple[Progress, list[tuple[str, Any]]]:
    file.seek(0)
    progress = Progress(*_PROGRESS.unpack(file.read(_PROGRESS.size).ljust(_PROGRESS.size, b"\0")))
    messages = []
    # A child may die in the middle of a message.
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.append(pickle.load(file))
    return progress, messages
