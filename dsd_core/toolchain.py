"""The thing under test, as a value: replace one part and you have a mutant."""

from dataclasses import dataclass, field
from typing import Any

from dsd_base.diagnostics import Diagnostic
from dsd_core.bytecode.compiler import Compiler
from dsd_core.bytecode.interpreter import BytecodeInterpreter
from dsd_core.certificates.mapping import Certificate
from dsd_core.certificates.verifier import Verifier
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.instructions import IrCode, IrProgram
from dsd_core.ir.interpreter import IrInterpreter
from dsd_core.ir.regions import Regions
from dsd_core.ir.translator import NoIrError, Translator
from dsd_core.rules.explain import explain
from dsd_core.rules.inference import TypeSystem
from dsd_core.rules.overriding import override_problems
from dsd_core.source.checker import SourceChecker
from dsd_core.source.interpreter import SourceInterpreter
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_core.syntax.program import Method, Program, SourceProgram
from dsd_core.syntax.tree import Statements
from dsd_core.syntax.wellformed import Review, problems_of


@dataclass(frozen=True, slots=True)
class Toolchain:
    source_types: TypeSystem = field(default_factory=TypeSystem)
    ir_types: TypeSystem = field(default_factory=TypeSystem)
    source_checker: type[SourceChecker] = SourceChecker
    ir_checker: type[IrChecker] = IrChecker
    regions: type[Regions] = Regions
    compiler: type[Compiler] = Compiler
    translator: type[Translator] = Translator
    source_interpreter: type[SourceInterpreter] = SourceInterpreter
    bytecode_interpreter: type[BytecodeInterpreter] = BytecodeInterpreter
    ir_interpreter: type[IrInterpreter] = IrInterpreter
    verifier: type[Verifier] = Verifier
    review: type[Review] = Review
    rules_name: str = "sound"
    """What its bundles say that they were certified under."""

    def problems(self, program: Program[Any]) -> list[Diagnostic]:
        """What keeps a program from being well formed."""
        return problems_of(program, self.review)

    def parse(self, text: str, name: str = "<text>", *, is_bytecode: bool) -> Program[Any]:
        """Raises InputError."""
        return (parse_bytecode if is_bytecode else parse_source)(text, name, self.problems)

    def for_source(self, program: Program[Any], method: Method[Statements]) -> SourceChecker:
        """A checker for one method, which takes only declarations from `program`."""
        return self.source_checker(self.source_types, program, method)

    def for_ir(self, program: Program[Any], method: Method[IrCode]) -> IrChecker:
        return self.ir_checker(self.ir_types, program, method, self.regions)

    def compile(self, program: SourceProgram) -> BytecodeProgram:
        return self.compiler().program(program)

    def translate(self, program: BytecodeProgram) -> IrProgram:
        """Raises NoIrError."""
        return self.translator(program).program()

    def verify(self, program: IrProgram, certificate: Certificate) -> list[Diagnostic]:
        types = self.ir_types
        verifier = self.verifier(program, types.rules, self.regions, types.entailment)
        return verifier.problems(certificate)

    def check_overrides(self, program: Program[Any], *, is_source: bool) -> list[Diagnostic]:
        """What is wrong beyond the typing of any one body."""
        return override_problems((self.source_types if is_source else self.ir_types).rules, program)

    def check_source(self, program: SourceProgram) -> list[Diagnostic]:
        """Why each failing method fails; empty for a well-typed program."""
        return self.check_overrides(program, is_source=True) + [
            diagnostic
            for method in program.methods.values()
            if method.body is not None
            for diagnostic in explain(method, self.for_source(program, method).check())
        ]

    def check_bytecode(self, program: BytecodeProgram) -> list[Diagnostic]:
        """The same for bytecode, through its IR."""
        translator = self.translator(program)
        diagnostics = self.check_overrides(program, is_source=False)
        for method in program.methods.values():
            if method.body is not None:
                try:
                    typing = self.for_ir(program, translator.method(method)).check()
                    diagnostics += explain(method, typing)
                except NoIrError as error:
                    diagnostics += error.diagnostics
        return diagnostics
