"""Toolchains with one bug each. The modules here add theirs to the one catalogue."""

from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Catalogue

CATALOGUE = Catalogue(Toolchain)
mutant = CATALOGUE.mutant
