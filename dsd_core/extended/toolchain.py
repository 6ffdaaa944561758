"""The toolchain of `--rules extended`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dsd_core.extended.rules import ExtendedRules
from dsd_core.extended.summaries import Summaries
from dsd_core.extended.verifier import ExtendedVerifier
from dsd_core.rules.assignments import Rules
from dsd_core.rules.inference import TypeSystem
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain

EXTENDED = "extended"


@dataclass(frozen=True, slots=True)
class ExtendedTypes(TypeSystem):
    rules: type[ExtendedRules] = ExtendedRules
    summaries: type[Summaries] = Summaries

    def _summaries_of(self, program: Program[Any]) -> Summaries:
        if self.summaries not in program.derived:
            program.derived[self.summaries] = self.summaries(program)
        found: Summaries = program.derived[self.summaries]
        return found

    def rules_for(self, program: Program[Any], types: Mapping[str, str]) -> Rules:
        def may_write(called: str, name: str) -> bool:
            return self._summaries_of(program).may_write(called, name)

        return self.rules(program, types, may_write)

    def summary(self, program: Program[Any], method: str) -> frozenset[str]:
        return self._summaries_of(program).written_by(method)


def extended() -> Toolchain:
    types = ExtendedTypes()
    return Toolchain(types, types, verifier=ExtendedVerifier, rules_name=EXTENDED)
