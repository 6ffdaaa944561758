"""Makes a program into proof-carrying bytecode."""

import json
from typing import Literal

from dsd_base.diagnostics import InputError
from dsd_base.limits import MAX_FILE_BYTES
from dsd_core.certificates.bundle import RULES, Bundle, bundle_from_json, bundle_to_text
from dsd_core.certificates.certifier import certificate_of
from dsd_core.rules.explain import explain
from dsd_harness.checking import check, toolchain_for
from dsd_harness.compiling import compile, ir_of
from dsd_harness.programs import Program, require_one_of, tree_of


class RejectedError(InputError):
    """A well-formed program that is not well typed, and so has no certificate."""


def certify(program: Program, rules: Literal["sound", "extended"] = "sound") -> str:
    """The text of a bundle for a source or bytecode program. The published rules certify nothing.

    Raises RejectedError, or InputError if the bundle would be more than `verify` can read.
    """
    require_one_of("rules", rules, *RULES)
    source, toolchain = tree_of(program).source, toolchain_for(rules)
    if not (result := check(program, rules=rules)):
        raise RejectedError(source, result.diagnostics)
    bytecode = compile(program)
    ir, certificate = ir_of(bytecode), {}
    try:
        for name, method in ir.methods.items():
            if method.body is not None:
                checker = toolchain.for_ir(ir, method)
                if not (typing := checker.check(1)).accepted:
                    raise RejectedError(source, explain(method, typing))
                certificate[name] = certificate_of(checker, typing)
        text = bundle_to_text(Bundle(tree_of(bytecode), certificate, rules))
        _require_readable(text)
    except OverflowError as error:
        message = f"the program is well typed, but its bundle would pass a limit: {error}"
        raise InputError.about(source.name, message, "split it into smaller programs") from None
    return text


def _require_readable(text: str) -> None:
    """Bytecode is longer than its source, and can pass a limit that the source keeps."""
    if len(text.encode()) > MAX_FILE_BYTES:
        raise OverflowError(f"it is larger than {MAX_FILE_BYTES // 2**20} MiB")
    try:
        bundle_from_json(json.loads(text), "bundle")
    except InputError as error:
        raise OverflowError(error.diagnostics[0].message) from None
