"""How a calculus serves `dsd check`, `dsd run` and `dsd compile` for its own files."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from dsd_base.diagnostics import Diagnostic, SourceText

Tools = TypeVar("Tools")


@dataclass(frozen=True, slots=True)
class RunReport:
    """How a run ended: its `status`, and as `text` its result, or why it did not finish."""

    status: Literal["finished", "stuck", "out of fuel"]
    text: str


class FileSupport(ABC, Generic[Tools]):
    """The name of a SourceText ends in one of `suffixes`, which tells source from target code.

    Every method raises InputError for malformed text. With `compiled`, source is compiled first
    and the work is done on its target code; target code is taken as it is.
    """

    suffixes: Sequence[str]

    @abstractmethod
    def check(self, toolchain: Tools, file: SourceText, *, compiled: bool) -> Sequence[Diagnostic]:
        """Why the program is rejected; empty if it is accepted."""

    @abstractmethod
    def run(self, toolchain: Tools, file: SourceText, *, compiled: bool, fuel: int) -> RunReport:
        """Run the program, typed or not, from the initial state that its text gives."""

    @abstractmethod
    def compile(self, toolchain: Tools, file: SourceText) -> str:
        """The text of its target code, which should read back."""
