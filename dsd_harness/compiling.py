"""Takes a program down to bytecode and IR, and prints it at any level."""

from typing import Literal

from dsd_base.diagnostics import InputError
from dsd_core.ir import translator
from dsd_core.ir.instructions import IrProgram
from dsd_core.ir.printer import show_ir
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_harness.checking import RulesName, toolchain_for
from dsd_harness.programs import Program, require_one_of, tree_of

Level = Literal["source", "bytecode", "ir"]


class NoIrError(InputError):
    """Hand-written bytecode that underflows its stack, or keeps values on it across a jump."""


def compile(program: Program) -> Program:
    """The program as bytecode, whether or not it is well typed."""
    tree = tree_of(program)
    if program.level == "bytecode":
        return program
    return Program(Toolchain().compile(tree), "bytecode")


def listing(program: Program, *, level: Level | None = None, rules: RulesName = "sound") -> str:
    """The program's text, by default at its own level. Source and bytecode read back.

    The IR shows the types that `rules` infer for its temporaries.
    Raises NoIrError, and InputError when asked for the source of bytecode.
    """
    level, toolchain = reachable_level(program, level), toolchain_for(rules)
    if level == "ir":
        ir = ir_of(program)
        return show_ir(ir, _temporary_types(ir, toolchain))
    return show_program(tree_of(program if level == "source" else compile(program)))


def reachable_level(program: Program, level: Level | None) -> Level:
    """The level that was asked for, or else the program's own."""
    name = tree_of(program).source.name
    if level is None:
        return program.level
    require_one_of("level", level, "source", "bytecode", "ir")
    if level == "source" and program.level == "bytecode":
        raise InputError.about(name, "bytecode has no source level", "use level bytecode or ir")
    return level


def ir_of(program: Program) -> IrProgram:
    bytecode = tree_of(compile(program))
    try:
        return Toolchain().translate(bytecode)
    except translator.NoIrError as error:
        raise NoIrError(bytecode.source, error.diagnostics) from None


def _temporary_types(ir: IrProgram, toolchain: Toolchain) -> dict[str, dict[str, str]]:
    types = {}
    for method in ir.methods.values():
        if method.body is not None:
            checker = toolchain.for_ir(ir, method)
            checker.check(most_failures=1)
            types[method.name] = checker.temporary_types
    return types
