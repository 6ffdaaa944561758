"""Asks the checker which methods could be where a leak starts."""

import time
from collections.abc import Iterable
from typing import Any

from dsd_core.ir.translator import NoIrError
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_fuzz.leaks.usage import Usage
from dsd_oracles.user_case import is_caller

_LONGEST_TO_CHECK = 2000


def _beyond_the_rules(usage: Usage) -> set[str]:
    """The methods whose runs may dispatch or change a domain.

    The sound rules count on neither, so such a method can leak though it is well typed, and though
    none of its callees leaks.
    """
    dispatching = [
        each for called in usage.program.overrides for each in usage.callers.get(called, ())
    ]
    pending = list(found := {*dispatching, *usage.domain_writers})
    while pending:
        new = set(usage.callers.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


class Vouching:
    """A well-typed method can only pass on the leak of one that it calls."""

    def __init__(self, program: Program[Any], usage: Usage) -> None:
        self._program, self._bytecode = program, usage.program
        self._toolchain = Toolchain()
        self._answers = dict.fromkeys(_beyond_the_rules(usage), False)

    def suspects(self, names: Iterable[str], deadline: float) -> set[str]:
        """As far as there is time to ask."""
        return {name for name in names if time.monotonic() < deadline and not self._vouches(name)}

    def covers(self, names: Iterable[str], deadline: float) -> bool:
        return all(time.monotonic() < deadline and self._vouches(name) for name in names)

    def _vouches(self, name: str) -> bool:
        if name not in self._answers:
            self._answers[name] = self._is_accepted(name)
        return self._answers[name]

    def _is_accepted(self, name: str) -> bool:
        program, toolchain, method = self._program, self._toolchain, self._program.methods[name]
        if is_caller(name) or len(self._bytecode.methods[name].body or ()) > _LONGEST_TO_CHECK:
            return False
        if program is not self._bytecode:
            return toolchain.for_source(program, method).check(1).accepted
        try:
            translated = toolchain.translator(program).method(method)
        except NoIrError:
            return False
        return toolchain.for_ir(program, translated).check(1).accepted
