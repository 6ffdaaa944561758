"""Label orders that derive too much, or too little."""

from dsd_core.labels.entailment import EVERYTHING, Entailment, FlowTable
from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM, Atom, Flow, Label
from dsd_fuzz.mutants.parts import mutant


@mutant("entailment.join-is-a-choice")
class AnyAtomApplies(Entailment):
    """From `a ~> b \\/ c` follows `a ~> b`."""

    def applies(self, right: Label, inside: set[Atom]) -> bool:
        return True


@mutant("entailment.symmetric")
class Symmetric(Entailment):
    """From `a ~> b` follows `b ~> a`."""

    def holds(self, flow: Flow, table: FlowTable, known: int = EVERYTHING) -> bool:
        backward = [(atom, frozenset(flow[:1])) for atom in flow[1]]
        stated = any(table.bits.get(each, 0) & known for each in backward)
        return stated or super().holds(flow, table, known)


@mutant("entailment.all-flows-known")
class ScopesIgnored(Entailment):
    """A flow that is known anywhere in a method is known everywhere in it."""

    def holds(self, flow: Flow, table: FlowTable, known: int = EVERYTHING) -> bool:
        return super().holds(flow, table, EVERYTHING)


@mutant("entailment.top-flows-anywhere")
class TopOnTheLeft(Entailment):
    """TOP is below every label but BOT."""

    def covers(self, inside: Label | set[Atom], atom: Atom) -> bool:
        return (atom == TOP_ATOM and bool(inside)) or super().covers(inside, atom)


@mutant("entailment.xdelta-is-top")
class XdeltaOnTheRight(Entailment):
    """Every label is below xdelta."""

    def covers(self, inside: Label | set[Atom], atom: Atom) -> bool:
        return XDELTA_ATOM in inside or super().covers(inside, atom)


@mutant("entailment.paths-by-variable")
class PathsConfused(Entailment):
    """Two paths from one variable are taken to be one atom."""

    def covers(self, inside: Label | set[Atom], atom: Atom) -> bool:
        return any(other[0] == atom[0] for other in inside) or super().covers(inside, atom)


@mutant("entailment.not-transitive")
class OneStepOnly(Entailment):
    """Assumed flows do not chain."""

    def holds(self, flow: Flow, table: FlowTable, known: int = EVERYTHING) -> bool:
        direct = [left for left, right in table.members(known) if right <= flow[1]]
        return self.covers(flow[1].union(direct), flow[0])


@mutant("entailment.derived-top-ignored")
class DerivedTopCoversNothing(Entailment):
    """From `TOP ~> a` it does not follow that everything is below a."""

    def covers(self, inside: Label | set[Atom], atom: Atom) -> bool:
        return atom in inside or (isinstance(inside, frozenset) and TOP_ATOM in inside)
