"""The public API of dsd-harness. With its public submodules, it is all that will not change.

>>> import dsd_harness as dsd
>>> program = dsd.load("examples/file_sync.dsd")
>>> dsd.check(program).verdict
'accept'
>>> dsd.run(program, lattice="DEF").status
'finished'
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dsd_base.diagnostics import Diagnostic, InputError
    from dsd_base.lattice import Lattice, parse_lattice
    from dsd_harness.campaigns import (
        Campaign,
        MutantRun,
        load_campaign,
        load_mutant_run,
        load_trend,
        write_report,
    )
    from dsd_harness.certifying import RejectedError, certify
    from dsd_harness.checking import CheckResult, check
    from dsd_harness.compiling import NoIrError, compile, listing
    from dsd_harness.external_calls import ExternalCall, HeapObject
    from dsd_harness.externals import ExternalError
    from dsd_harness.leaks import Leak, LeakResult, find_leak
    from dsd_harness.programs import Program, load, parse
    from dsd_harness.proofs import MethodProof, ProofResult, prove
    from dsd_harness.running import RunResult, run
    from dsd_harness.searching import Finding, SearchResult, search
    from dsd_harness.verifying import VerifyResult, verify

__all__ = [
    "Campaign",
    "CheckResult",
    "Diagnostic",
    "ExternalCall",
    "ExternalError",
    "Finding",
    "HeapObject",
    "InputError",
    "Lattice",
    "Leak",
    "LeakResult",
    "MethodProof",
    "MutantRun",
    "NoIrError",
    "Program",
    "ProofResult",
    "RejectedError",
    "RunResult",
    "SearchResult",
    "VerifyResult",
    "certify",
    "check",
    "compile",
    "find_leak",
    "listing",
    "load",
    "load_campaign",
    "load_mutant_run",
    "load_trend",
    "parse",
    "parse_lattice",
    "prove",
    "run",
    "search",
    "verify",
    "write_report",
]

# Names load on first use, so that each command pays only for what it needs.
_NAMES_BY_MODULE = {
    "dsd_base.diagnostics": ("Diagnostic", "InputError"),
    "dsd_base.lattice": ("Lattice", "parse_lattice"),
    "dsd_harness.campaigns": (
        "Campaign",
        "MutantRun",
        "load_campaign",
        "load_mutant_run",
        "load_trend",
        "write_report",
    ),
    "dsd_harness.certifying": ("RejectedError", "certify"),
    "dsd_harness.verifying": ("VerifyResult", "verify"),
    "dsd_harness.leaks": ("Leak", "LeakResult", "find_leak"),
    "dsd_harness.proofs": ("MethodProof", "ProofResult", "prove"),
    "dsd_harness.externals": ("ExternalError",),
    "dsd_harness.external_calls": ("ExternalCall", "HeapObject"),
    "dsd_harness.checking": ("CheckResult", "check"),
    "dsd_harness.compiling": ("NoIrError", "compile", "listing"),
    "dsd_harness.programs": ("Program", "load", "parse"),
    "dsd_harness.running": ("RunResult", "run"),
    "dsd_harness.searching": ("Finding", "SearchResult", "search"),
}

# Hidden from type checkers, which would otherwise accept every misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
