"""The work that oracles share: checking and compiling once a program, running once a case."""

from functools import cached_property
from typing import Any, Literal

from dsd_base.diagnostics import Diagnostic
from dsd_core.certificates.certifier import certificate_of
from dsd_core.certificates.mapping import Certificate
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.instructions import IrProgram
from dsd_core.ir.translator import NoIrError
from dsd_core.rules.inference import Inference
from dsd_core.runtime.outcome import Externals, Interpreter, Outcome, Watcher
from dsd_core.syntax.instructions import BytecodeProgram, is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_oracles.case import Case
from dsd_oracles.stand_ins import stand_ins

Level = Literal["source", "bytecode", "ir"]


class Build:
    """One program, through one toolchain."""

    def __init__(
        self, toolchain: Toolchain, program: Program[Any], externals: Externals | None
    ) -> None:
        self.toolchain = toolchain
        self.program = program
        self.given_externals = externals
        self.is_source = not is_bytecode(program)
        self.own_level: Level = "source" if self.is_source else "ir"
        self.types = {
            name: method.variable_types()
            for name, method in program.methods.items()
            if method.body is not None
        }
        self._accepted: dict[Level, bool] = {}
        self.interpreters: dict[Level, Interpreter] = {}
        self._verified: tuple[Certificate, bool] | None = None
        # For oracles to keep what they derive from the program alone.
        self.notes: dict[str, Any] = {}

    @cached_property
    def externals(self) -> Externals:
        return stand_ins(self.program) if self.given_externals is None else self.given_externals

    @cached_property
    def bytecode(self) -> BytecodeProgram:
        return self.toolchain.compile(self.program) if self.is_source else self.program

    @cached_property
    def _translation(self) -> tuple[IrProgram | None, Diagnostic | None]:
        try:
            return self.toolchain.translate(self.bytecode), None
        except NoIrError as error:
            return None, error.diagnostics[0]

    @cached_property
    def ir(self) -> IrProgram | None:
        return self._translation[0]

    @property
    def why_no_ir(self) -> Diagnostic | None:
        return self._translation[1]

    @cached_property
    def source_typings(self) -> dict[str, Inference]:
        program, names = self.program, self.types if self.is_source else ()
        return {n: self.toolchain.for_source(program, program.methods[n]).check(1) for n in names}

    @cached_property
    def ir_checkers(self) -> dict[str, IrChecker]:
        """They hold their type mappings once `ir_typings` has been read."""
        ir = self.ir
        return (
            {} if ir is None else {n: self.toolchain.for_ir(ir, ir.methods[n]) for n in self.types}
        )

    @cached_property
    def ir_typings(self) -> dict[str, Inference]:
        return {name: checker.check(1) for name, checker in self.ir_checkers.items()}

    @property
    def own_typings(self) -> dict[str, Inference]:
        """The typings at the level that the program was written for."""
        return self.source_typings if self.is_source else self.ir_typings

    def is_typed(self, level: Level) -> bool:
        """Whether the checker of the source, or of the IR, has a typing for each method."""
        overrides = self.program.overrides
        if overrides and self.toolchain.check_overrides(self.program, is_source=level == "source"):
            return False
        if level == "source":
            return self.is_source and all(t.accepted for t in self.source_typings.values())
        return self.ir is not None and all(t.accepted for t in self.ir_typings.values())

    def is_accepted(self, level: Level) -> bool:
        """Whether a level is vouched for, by its typings or by `dsd check`."""
        if level == "bytecode":
            return self.is_accepted("source") or self.is_accepted("ir")
        if level not in self._accepted:
            self._accepted[level] = self.is_typed(level) or self.passes_check(level)
        return self._accepted[level]

    def passes_check(self, level: Level) -> bool:
        """The verdict of `dsd check`."""
        if level == "source":
            return self.is_source and not self.toolchain.check_source(self.program)
        return not self.toolchain.check_bytecode(self.bytecode)

    @cached_property
    def certificate(self) -> Certificate:
        """The honest one, if the IR is typed."""
        return {n: certificate_of(self.ir_checkers[n], t) for n, t in self.ir_typings.items()}

    def verifies(self, certificate: Certificate) -> bool:
        if self._verified is None or self._verified[0] is not certificate:
            is_good = self.ir is not None and not self.toolchain.verify(self.ir, certificate)
            self._verified = certificate, is_good
        return self._verified[1]

    @cached_property
    def branching_or_calling(self) -> set[str]:
        return {
            name
            for name, method in self.bytecode.methods.items()
            if not {"bnz", "call"}.isdisjoint([each.opcode for each in method.body or ()])
        }

    def load(self, level: Level, watcher: Watcher | None = None) -> Interpreter:
        if level == "source":
            return self.toolchain.source_interpreter(self.program, self.externals, watcher)
        if level == "bytecode":
            return self.toolchain.bytecode_interpreter(self.bytecode, self.externals, watcher)
        assert self.ir is not None
        return self.toolchain.ir_interpreter(self.ir, self.externals, watcher)

    def interpreter(self, level: Level) -> Interpreter:
        if level not in self.interpreters:
            self.interpreters[level] = self.load(level)
        return self.interpreters[level]


class Experiment:
    """One case, through one toolchain."""

    __slots__ = ("_runs", "build", "case", "notes")

    def __init__(self, build: Build, case: Case) -> None:
        self.build = build
        self.case = case
        self._runs: dict[Level, tuple[Outcome, Outcome]] = {}
        self.notes: dict[str, Any] = {}

    def runs(self, level: Level) -> tuple[Outcome, Outcome]:
        """How the left and the right run end."""
        outcomes = self._runs.get(level)
        if outcomes is None:
            run, case = self.build.interpreter(level).run, self.case
            outcomes = self._runs[level] = (
                run(case.method, case.left, case.lattice, case.fuel),
                run(case.method, case.right, case.lattice, case.fuel),
            )
        return outcomes


_latest: Experiment | None = None


def experiment(toolchain: Toolchain, case: Case) -> Experiment:
    """Cases come program by program, and properties case by case: the latest is all to keep."""
    global _latest
    latest = _latest
    if latest is not None and (build := latest.build).toolchain is toolchain:
        if latest.case is case:
            return latest
        if build.program is case.program and build.given_externals is case.externals:
            latest = _latest = Experiment(build, case)
            return latest
    latest = _latest = Experiment(Build(toolchain, case.program, case.externals), case)
    return latest
