"""The thing under test, as a value."""

from dataclasses import dataclass

from dsd_calculi.talc.compiler import Compiler
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.checker import SourceChecker
from dsd_calculi.talc.source.interpreter import Interpreter
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import TargetChecker
from dsd_calculi.talc.target.erasure import Eraser
from dsd_calculi.talc.target.machine import Machine


@dataclass(frozen=True)
class Toolchain:
    source_checker: type[SourceChecker] = SourceChecker
    interpreter: type[Interpreter] = Interpreter
    compiler: type[Compiler] = Compiler
    target_checker: type[TargetChecker] = TargetChecker
    machine: type[Machine] = Machine
    eraser: type[Eraser] = Eraser

    def compile(self, program: s.Program) -> t.Program:
        return self.compiler(self.source_checker(program).derive().program).program()

    def checker_for(self, program: t.Program) -> TargetChecker:
        return self.target_checker(program.lattice, program.heap_types())

    def erased_machine(self, program: t.Program, state: t.State) -> Machine:
        eraser = self.eraser()
        return self.machine(eraser.program(program), eraser.state(state))
