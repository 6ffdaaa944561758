"""A calculus in one file: a program adds up variables, and must not read a secret one."""

from __future__ import annotations

import json
import pickle
import typing
from dataclasses import dataclass

from dsd_harness import plugin


@dataclass(frozen=True)
class Case:
    terms: Terms
    secret: int


Terms = tuple[str, ...]


def accepts(terms):
    return "h" not in terms


def total(terms, secret):
    return sum(secret if term == "h" else 1 for term in terms)


def keeps_secret(checker, case):
    if not checker(case.terms):
        return plugin.SKIPPED
    if total(case.terms, 0) != total(case.terms, case.secret):
        return plugin.violated("the total depends on h")
    return plugin.HOLDS


def is_a_real_module(_checker, case):
    """Both need to find this very module in sys.modules."""
    assert typing.get_type_hints(Case)["terms"] == Terms
    assert pickle.loads(pickle.dumps(case)) == case
    return plugin.HOLDS


def cases(choices, _checker):
    yield Case(tuple(choices.pick("llmh") for _ in range(3 + choices.below(3))), 1)


def shorter(_checker, case):
    for at in range(len(case.terms)):
        yield Case(case.terms[:at] + case.terms[at + 1 :], case.secret)


class Files(plugin.FileSupport):
    suffixes = (".sum",)

    def check(self, toolchain, file, *, compiled):
        return (
            []
            if toolchain(file.text.split())
            else [plugin.Diagnostic("it reads h", premise="read")]
        )

    def run(self, toolchain, file, *, compiled, fuel):
        return plugin.RunReport("finished", str(total(file.text.split(), 0)))

    def compile(self, toolchain, file):
        return json.dumps(file.text.split())


class Sums(plugin.Calculus):
    name = "sums"
    files = Files()

    def __init__(self):
        secrecy = plugin.Property("secrecy", "No total shows h.", keeps_secret, compares_runs=True)
        loading = plugin.Property("real-module", "It was imported.", is_a_real_module)
        self.rules = {"sound": lambda: accepts, "closed": lambda: lambda _: False}
        self.generators = [plugin.Generator("sums", cases, [secrecy, loading])]
        self.shrink_steps = [shorter]

    def mutants(self):
        return [plugin.Mutant("first-only", "Checks one term.", lambda: lambda t: accepts(t[:1]))]

    def encode(self, case):
        return {"terms": list(case.terms), "secret": case.secret}

    def decode(self, data):
        return Case(tuple(data["terms"]), data["secret"])

    def exhibit(self, toolchain, case, property_name):
        return plugin.Exhibit((plugin.Listing("sum", " + ".join(case.terms)),))


SUMS = Sums()
