"""Bugs in subtyping, which both checkers use."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.mutants import CATALOGUE
from dsd_calculi.cps.subtyping import Subtyping


@CATALOGUE.mutant("subtyping.any-label")
class AnyLabel(Subtyping):
    """S3 does not compare labels."""

    def labels(self, lower: s.Type, upper: s.Type) -> bool:
        return True


@CATALOGUE.mutant("subtyping.labels-by-rank")
class LabelsByRank(Subtyping):
    """S3 takes the lattice for a chain."""

    def labels(self, lower: s.Type, upper: s.Type) -> bool:
        return lower.label.index <= upper.label.index


@CATALOGUE.mutant("subtyping.covariant-cells")
class CovariantCells(Subtyping):
    """References are covariant in their contents."""

    def contents(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(lower, upper)


@CATALOGUE.mutant("subtyping.contravariant-cells")
class ContravariantCells(Subtyping):
    """References are contravariant in their contents."""

    def contents(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(upper, lower)


@CATALOGUE.mutant("subtyping.covariant-pc")
class CovariantPc(Subtyping):
    """S2 compares the pcs the wrong way round."""

    def pcs(self, lower: s.CodeType, upper: s.CodeType) -> bool:
        return super().pcs(upper, lower)


@CATALOGUE.mutant("subtyping.covariant-argument")
class CovariantArgument(Subtyping):
    """S2 compares the arguments the wrong way round."""

    def arguments(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(lower, upper)


@CATALOGUE.mutant("subtyping.contravariant-answer")
class ContravariantAnswer(Subtyping):
    """S2 lets code promise a lower answer than it gives."""

    def answers(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(upper, lower)
