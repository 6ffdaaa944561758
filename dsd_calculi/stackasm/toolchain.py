"""The thing under test, as a value."""

from dataclasses import dataclass

from dsd_calculi.stackasm.compiler import Compiler
from dsd_calculi.stackasm.source.checker import SourceChecker
from dsd_calculi.stackasm.source.interpreter import Interpreter
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.checker import Dataflow
from dsd_calculi.stackasm.target.machine import Machine
from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.region_finder import RegionFinder
from dsd_calculi.stackasm.target.syntax import Code, Regions
from dsd_calculi.stackasm.target.transfer import TransferRules
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.values import Memory, Outcome
from dsd_engine.plugin import Diagnostic


@dataclass(frozen=True)
class Toolchain:
    """The defaults are the sound rules."""

    source_checker: type[SourceChecker] = SourceChecker
    interpreter: type[Interpreter] = Interpreter
    compiler: type[Compiler] = Compiler
    region_finder: type[RegionFinder] = RegionFinder
    region_checker: type[RegionChecker] = RegionChecker
    transfer_rules: type[TransferRules] = TransferRules
    dataflow: type[Dataflow] = Dataflow
    machine: type[Machine] = Machine

    def check(self, program: Program | Code) -> list[Diagnostic]:
        """Why the program is rejected; empty if it is accepted."""
        if isinstance(program, Program):
            return self.source_checker(program).check()
        # Code from a compiler has been through no parser.
        if errors := list(target_errors(program)):
            return errors
        regions = self.regions(program)
        if regions and (errors := self.region_checker(program, regions).check()):
            return errors
        return self.analysis(program, regions).check()

    def regions(self, code: Code) -> Regions:
        return self.region_finder(code).regions()

    def analysis(self, code: Code, regions: Regions) -> Dataflow:
        return self.dataflow(code, self.transfer_rules(code, regions))

    def compile(self, program: Program | Code) -> Code:
        """Target code is taken as it is."""
        return self.compiler().compile(program) if isinstance(program, Program) else program

    def run(self, program: Program | Code, memory: Memory, fuel: int) -> Outcome:
        if isinstance(program, Program):
            return self.interpreter(program, memory, fuel).run()
        return self.machine(program, memory, fuel).run()
