"""The options that name an outside checker and compiler, for `dsd fuzz` and `dsd replay`."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import typer

from dsd_base.diagnostics import InputError

CheckerCommand = Annotated[
    str | None, typer.Option("--checker", metavar="CMD", help="Another checker of DSD, to test.")
]
CompilerCommand = Annotated[
    str | None, typer.Option("--compiler", metavar="CMD", help="Another compiler of DSD, to test.")
]


@dataclass(frozen=True, slots=True)
class Tools:
    """What this command line gave. A stored file's commands never get here."""

    commands: dict[str, str]
    patience: float | None

    @classmethod
    def parse(cls, checker: str | None, compiler: str | None, patience: float | None) -> "Tools":
        given = {"checker": checker, "compiler": compiler}
        return cls({role: each for role, each in given.items() if each is not None}, patience)

    @property
    def worker_patience(self) -> float:
        """What a worker gets on top, so that a tool that hangs is noticed well before it."""
        from dsd_engine.tools.tool import PATIENCE

        return 3 * (self.patience or PATIENCE)

    def locate(self, *, run_here: bool = True) -> str:
        """The calculus that tests them. Raises InputError for one that does not start."""
        from dsd_engine.locations import load, made_by
        from dsd_engine.tools.tool import PATIENCE
        from dsd_fuzz.outside.calculus import MAKER

        location = made_by(MAKER, commands=self.commands, patience=self.patience or PATIENCE)
        calculus = load(location)
        if run_here:
            calculus.require_start()
        return location

    def require(self, stored: Mapping[str, str], where: str) -> None:
        from dsd_engine.finding import options_for

        if missing := {role: each for role, each in stored.items() if role not in self.commands}:
            roles = " and the ".join(missing)
            message = f"the {roles} must be given again: a command from a stored file is never run"
            hint = f"if you trust it, add {shlex.join(options_for(missing))}"
            raise InputError.about(where, message, hint)
