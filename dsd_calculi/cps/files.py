"""`.lam` and `.cps` files: their text, and `dsd check`, `run` and `compile` for them."""

from collections.abc import Sequence

from dsd_calculi.cps.source.parser import parse as parse_source
from dsd_calculi.cps.source.printer import SourcePrinter
from dsd_calculi.cps.syntax import Language, Program
from dsd_calculi.cps.target.parser import parse as parse_target
from dsd_calculi.cps.target.printer import TargetPrinter
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.values import value_text
from dsd_calculi.trees import walk
from dsd_engine.plugin import (
    Diagnostic,
    FileSupport,
    InputError,
    RunReport,
    SourceText,
    reserve_stack,
)

# The translator spends several Python frames on each level of the source.
_LEVELS_PER_NODE = 4


def parse(file: SourceText, language: Language) -> Program:
    return parse_source(file) if language == "source" else parse_target(file)


def program_text(program: Program) -> str:
    printer = SourcePrinter if program.language == "source" else TargetPrinter
    return printer(program.lattice).text(program)


def read(file: SourceText) -> Program:
    program = parse(file, "source" if file.name.lower().endswith(".lam") else "target")
    reserve_stack(_LEVELS_PER_NODE * sum(1 for _ in walk(program.body)))
    return program


def _compiled(toolchain: Toolchain, file: SourceText) -> Program:
    program = read(file)
    if (target := toolchain.compile(program)) is None:
        raise InputError(file, toolchain.errors(program)[-1:])
    return target


class Files(FileSupport[Toolchain]):
    suffixes = (".lam", ".cps")

    def check(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool
    ) -> Sequence[Diagnostic]:
        program = read(file)
        return toolchain.errors((compiled and toolchain.compile(program)) or program)

    def run(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool, fuel: int
    ) -> RunReport:
        program = _compiled(toolchain, file) if compiled else read(file)
        runner = toolchain.interpreter if program.language == "source" else toolchain.machine
        outcome = runner(program, program.initial_values, fuel).run()
        if outcome.result is None:
            return RunReport(outcome.status, outcome.reason)
        declared = outcome.memory[: sum(each.is_cell for each in program.inputs)]
        cells = [f"{cell.name} = {value_text(cell.content)}" for cell in declared]
        return RunReport("finished", "\n".join([value_text(outcome.result), *cells]))

    def compile(self, toolchain: Toolchain, file: SourceText) -> str:
        return program_text(_compiled(toolchain, file))
