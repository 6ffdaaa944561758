"""The thing under test: a class for each part."""

from dataclasses import dataclass

from dsd_calculi.cps.compiler import Translator
from dsd_calculi.cps.source.checker import SourceChecker
from dsd_calculi.cps.source.interpreter import Interpreter
from dsd_calculi.cps.subtyping import Subtyping
from dsd_calculi.cps.syntax import Program
from dsd_calculi.cps.target.checker import TargetChecker
from dsd_calculi.cps.target.machine import Machine
from dsd_engine.plugin import Diagnostic, Lattice


@dataclass(frozen=True)
class Toolchain:
    subtyping: type[Subtyping] = Subtyping
    source_checker: type[SourceChecker] = SourceChecker
    target_checker: type[TargetChecker] = TargetChecker
    translator: type[Translator] = Translator
    interpreter: type[Interpreter] = Interpreter
    machine: type[Machine] = Machine

    def for_source(self, lattice: Lattice) -> SourceChecker:
        return self.source_checker(lattice, self.subtyping())

    def for_target(self, lattice: Lattice) -> TargetChecker:
        return self.target_checker(lattice, self.subtyping())

    def errors(self, program: Program) -> list[Diagnostic]:
        checker_for = self.for_source if program.language == "source" else self.for_target
        checker = checker_for(program.lattice)
        checker.check(program)
        return checker.errors

    def compile(self, program: Program) -> Program | None:
        """Target code, even if labels are wrong; None if the source has no types to go by."""
        if program.language == "target":
            return program
        whole = self.for_source(program.lattice).check(program)
        return None if whole is None else self.translator(program).translate(whole)
