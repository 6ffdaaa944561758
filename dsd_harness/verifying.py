"""Verifies a bundle. Nothing that infers is even imported."""

import os
from dataclasses import dataclass, field, replace
from typing import Literal

from dsd_base.diagnostics import Diagnostic, SourceText
from dsd_core.certificates.bundle import RULES, load_bundle
from dsd_core.certificates.verifier import Verifier
from dsd_core.extended.rules import ExtendedRules
from dsd_core.extended.verifier import ExtendedVerifier
from dsd_core.ir.translator import NoIrError, Translator
from dsd_core.syntax.printer import show_signature
from dsd_harness.programs import Program, require_one_of


@dataclass(frozen=True, slots=True)
class VerifyResult:
    """True if the certificate is good, and then `program` is the bytecode that it vouches for.

    Otherwise the `verdict` is "invalid", and `diagnostics` say why. `trusted` gives each external
    method's signature, which was taken on trust. `rules` names the rules that it was held to.
    """

    diagnostics: tuple[Diagnostic, ...]
    trusted: dict[str, str]
    program: Program | None
    _source: SourceText = field(repr=False)
    rules: str = "sound"

    @property
    def verdict(self) -> Literal["verified", "invalid"]:
        return "invalid" if self.diagnostics else "verified"

    def __bool__(self) -> bool:
        return not self.diagnostics

    def __str__(self) -> str:
        return "\n".join(diagnostic.render(self._source) for diagnostic in self.diagnostics)


def verify(
    path: str | os.PathLike[str], rules: Literal["sound", "extended"] | None = None
) -> VerifyResult:
    """Check the bundle in a file, by default under the rules that it names.

    Raises InputError if the file is no bundle at all.
    """
    if rules is not None:
        require_one_of("rules", rules, *RULES)
    bundle = load_bundle(os.fspath(path))
    bytecode, used = bundle.program, rules or bundle.rules
    try:
        ir = Translator(bytecode).program()
        verifier = Verifier(ir) if used == "sound" else ExtendedVerifier(ir, ExtendedRules)
        problems = verifier.problems(bundle.certificate)
    except NoIrError as error:
        problems = list(error.diagnostics)
    if problems and used != bundle.rules:
        note = f"the bundle was made for the {bundle.rules} rules, and is held to the {used} ones"
        problems[0] = replace(problems[0], notes=(*problems[0].notes, note))
    trusted = {n: show_signature(m) for n, m in bytecode.methods.items() if m.body is None}
    vouched = None if problems else Program(bytecode, "bytecode")
    return VerifyResult(tuple(problems), trusted, vouched, bytecode.source, used)
