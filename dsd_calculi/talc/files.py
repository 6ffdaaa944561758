"""`dsd check`, `run` and `compile`, for `.imp` and `.tal` files."""

from collections.abc import Sequence
from dataclasses import replace

from dsd_calculi.talc.compiler import compiled_state
from dsd_calculi.talc.source.parser import parse_source
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.parser import parse_target
from dsd_calculi.talc.target.printer import show_all, show_target
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Diagnostic, FileSupport, RunReport, SourceText

_OUT_OF_FUEL = RunReport("out of fuel", "the run did not finish within its fuel and stack")


class TalcFiles(FileSupport[Toolchain]):
    suffixes = (".imp", ".tal")

    def check(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool
    ) -> Sequence[Diagnostic]:
        if _is_source(file) and not compiled:
            return toolchain.source_checker(parse_source(file)[0]).derive().errors
        program, state = _target(toolchain, file)
        checker = toolchain.checker_for(program)
        places = {each.name: each.place for each in program.data}
        errors = [
            replace(error, place=places.get(error.method or "", program.start.place))
            for error in checker.state_errors(program.state_types(), state)
        ]
        errors += checker.code_errors(program)
        if _is_source(file):
            return [
                replace(e, message=f"in the compiled block {e.method}: {e.message}") for e in errors
            ]
        return errors

    def run(
        self, toolchain: Toolchain, file: SourceText, *, compiled: bool, fuel: int
    ) -> RunReport:
        if _is_source(file) and not compiled:
            interpreter = toolchain.interpreter(*parse_source(file))
            if interpreter.run(fuel) != "finished":
                return _OUT_OF_FUEL
            lines = [f"{name} = {value}" for name, value in interpreter.store.items()]
            return RunReport("finished", "\n".join(lines))
        # Erased, since the annotations of a recursive run grow with every call.
        machine = toolchain.erased_machine(*_target(toolchain, file))
        if machine.run(fuel) != "finished":
            return RunReport("stuck", machine.why_stuck) if machine.why_stuck else _OUT_OF_FUEL
        final = machine.state()
        lines = [f"{name} = {show_all(final[name])}" for name in (*machine.heap, t.RESULT_REGISTER)]
        return RunReport("finished", "\n".join(lines))

    def compile(self, toolchain: Toolchain, file: SourceText) -> str:
        return show_target(*_target(toolchain, file))


def _is_source(file: SourceText) -> bool:
    return file.name.lower().endswith(".imp")


def _target(toolchain: Toolchain, file: SourceText) -> tuple[t.Program, t.State]:
    if not _is_source(file):
        return parse_target(file)
    program, store = parse_source(file)
    return toolchain.compile(program), compiled_state(store)
