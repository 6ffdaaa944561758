"""`dsd check`, `run` and `compile` for `.while` and `.stack` files."""

from collections.abc import Sequence

from dsd_calculi.stackasm.source.parser import parse_source
from dsd_calculi.stackasm.source.printer import print_source
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.parser import parse_target
from dsd_calculi.stackasm.target.printer import print_target
from dsd_calculi.stackasm.target.syntax import Code
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Diagnostic, FileSupport, RunReport, SourceText

SOURCE_SUFFIX, TARGET_SUFFIX = ".while", ".stack"


def read(file: SourceText) -> Program | Code:
    """Raises InputError."""
    return parse_source(file) if file.name.lower().endswith(SOURCE_SUFFIX) else parse_target(file)


def text_of(program: Program | Code) -> str:
    return print_source(program) if isinstance(program, Program) else print_target(program)


class Files(FileSupport[Toolchain]):
    suffixes = (SOURCE_SUFFIX, TARGET_SUFFIX)

    def check(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool
    ) -> Sequence[Diagnostic]:
        program = read(file)
        return toolchain.check(toolchain.compile(program) if compiled else program)

    def run(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool, fuel: int
    ) -> RunReport:
        program = toolchain.compile(read(file)) if compiled else read(file)
        memory = {each.name: each.initial for each in program.registers}
        outcome = toolchain.run(program, memory, fuel)
        if outcome.status != "finished":
            return RunReport(outcome.status, outcome.reason)
        lines = [f"{name} = {value}" for name, value in outcome.memory.items()]
        return RunReport("finished", "\n".join(lines))

    def compile(self, toolchain: Toolchain, file: SourceText) -> str:
        return print_target(toolchain.compile(read(file)))
