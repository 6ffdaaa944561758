"""Makes a program into proof-carrying bytecode."""

from dsd_base.diagnostics import InputError
from dsd_core.certificates.bundle import Bundle, bundle_to_text
from dsd_core.certificates.certifier import certificate_of
from dsd_core.toolchain import Toolchain
from dsd_harness.checking import check
from dsd_harness.compiling import compile, ir_of
from dsd_harness.programs import Program, tree_of


class RejectedError(InputError):
    """A well-formed program that is not well typed, and so has no certificate."""


def certify(program: Program) -> str:
    """The text of a bundle for a source or bytecode program. Raises RejectedError."""
    if not (result := check(program)):
        raise RejectedError(tree_of(program).source, result.diagnostics)
    bytecode = compile(program)
    ir, certificate = ir_of(bytecode), {}
    for name, method in ir.methods.items():
        if method.body is not None:
            checker = Toolchain().for_ir(ir, method)
            if not (typing := checker.check(1)).accepted:
                raise RuntimeError(f"'{name}' is well typed, and its IR is not")
            certificate[name] = certificate_of(checker, typing)
    return bundle_to_text(Bundle(tree_of(bytecode), certificate))
