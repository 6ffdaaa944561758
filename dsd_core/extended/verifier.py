"""The verifier under the extended rules. It checks the summaries that it is given."""

from typing import Any

from dsd_base.diagnostics import Diagnostic
from dsd_core.certificates.mapping import ANY_FIELD, NO_SUMMARY, Certificate, MethodCertificate
from dsd_core.certificates.verifier import Verifier
from dsd_core.extended.effects import effects_of
from dsd_core.extended.rules import ExtendedRules
from dsd_core.rules.assignments import Rules
from dsd_core.syntax.program import Method


def covers(summary: frozenset[str], name: str) -> bool:
    return name in summary or (name != "fdelta" and ANY_FIELD in summary)


class ExtendedVerifier(Verifier):
    """A summary covers the method's own writes and its callees' summaries. So it covers any run."""

    def problems(self, certificate: Certificate) -> list[Diagnostic]:
        self.certificate = certificate
        self.of_call: dict[str, frozenset[str]] = {}
        return super().problems(certificate)

    def summary_of(self, method: Method[Any]) -> frozenset[str]:
        """Nothing that is claimed of an external method can be checked."""
        claimed = self.certificate.get(method.name)
        return NO_SUMMARY if method.body is None or claimed is None else claimed.writes

    def summary_of_call(self, called: str) -> frozenset[str]:
        if called not in self.of_call:
            summaries = map(self.summary_of, self.program.implementations(called))
            self.of_call[called] = frozenset().union(*summaries)
        return self.of_call[called]

    def rules_for(self, types: dict[str, str]) -> Rules:
        assert issubclass(self.make_rules, ExtendedRules)
        return self.make_rules(
            self.program, types, lambda called, name: covers(self.summary_of_call(called), name)
        )

    def method(self, method: Method[Any], claimed: MethodCertificate) -> None:
        for effect, name in dict.fromkeys(effects_of(method.body)):
            written = {name} if effect == "writes" else self.summary_of_call(name)
            if missing := sorted(each for each in written if not covers(claimed.writes, each)):
                field = "any field" if missing[0] == ANY_FIELD else missing[0]
                writer = "it writes" if effect == "writes" else f"'{name}' may write"
                self.require(
                    f"summary.{effect}", False, f"its summary leaves out that {writer} {field}"
                )
        super().method(method, claimed)
