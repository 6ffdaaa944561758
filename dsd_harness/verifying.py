"""Verifies a bundle. Nothing that infers is even imported."""

import os
from dataclasses import dataclass, field
from typing import Literal

from dsd_base.diagnostics import Diagnostic, SourceText
from dsd_core.certificates.bundle import load_bundle
from dsd_core.certificates.verifier import Verifier
from dsd_core.ir.translator import NoIrError, Translator
from dsd_core.syntax.printer import show_signature
from dsd_harness.programs import Program


@dataclass(frozen=True, slots=True)
class VerifyResult:
    """True if the certificate is good, and then `program` is the bytecode that it vouches for.

    Otherwise the `verdict` is "invalid", and `diagnostics` say why. `trusted` gives each external
    method's signature, which was taken on trust.
    """

    diagnostics: tuple[Diagnostic, ...]
    trusted: dict[str, str]
    program: Program | None
    _source: SourceText = field(repr=False)

    @property
    def verdict(self) -> Literal["verified", "invalid"]:
        return "invalid" if self.diagnostics else "verified"

    def __bool__(self) -> bool:
        return not self.diagnostics

    def __str__(self) -> str:
        return "\n".join(diagnostic.render(self._source) for diagnostic in self.diagnostics)


def verify(path: str | os.PathLike[str]) -> VerifyResult:
    """Check the bundle in a file. Raises InputError if the file is no bundle at all."""
    bundle = load_bundle(os.fspath(path))
    bytecode = bundle.program
    try:
        problems = Verifier(Translator(bytecode).program()).problems(bundle.certificate)
    except NoIrError as error:
        problems = list(error.diagnostics)
    trusted = {n: show_signature(m) for n, m in bytecode.methods.items() if m.body is None}
    vouched = None if problems else Program(bytecode, "bytecode")
    return VerifyResult(tuple(problems), trusted, vouched, bytecode.source)
