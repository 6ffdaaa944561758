"""Every mutant of DSD's toolchain."""

from dsd_core.toolchain import Toolchain
from fuzz.engine.calculus import Mutant
from fuzz.mutants import errata
from fuzz.mutants.parts import Fault


def _mutant(name: str, description: str, fault: Fault) -> Mutant[Toolchain]:
    return Mutant(name, description, lambda: fault(Toolchain()))


MUTANTS = [_mutant(name, *erratum) for name, erratum in errata.ERRATA.items()]
