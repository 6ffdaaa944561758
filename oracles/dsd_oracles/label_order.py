"""The label order is sound in every lattice (thesis, 3.3), and misses nothing that is true."""

from itertools import combinations

from dsd_core.labels.entailment import FlowTable
from dsd_core.labels.label import TOP_ATOM, Atom, Flow, atoms_of, show_flow
from dsd_core.syntax.program import flows_of
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import label_value

# The questions double with each atom.
_MOST_ATOMS = 5


def _questions(atoms: list[Atom]) -> list[Flow]:
    atoms = [TOP_ATOM, *atoms[:_MOST_ATOMS]]
    rights = [frozenset(right) for size in range(3) for right in combinations(atoms, size)]
    return [(atom, right) for right in rights for atom in atoms]


def label_order(toolchain: Toolchain, case: Case) -> Verdict:
    """Ask for every small flow over the precondition's atoms."""
    assumed = flows_of(case.program.methods[case.method].signature.precondition)
    atoms = sorted({atom for flow in assumed for atom in atoms_of(flow)} - {TOP_ATOM})
    table, holds = FlowTable(assumed), toolchain.source_types.entailment.holds
    values = {atom: label_value([atom], case.left, case.lattice) for atom in (TOP_ATOM, *atoms)}
    worlds = _TwoPointWorlds(atoms, assumed) if len(atoms) <= _MOST_ATOMS else None
    for flow in _questions(atoms):
        if holds(flow, table):
            right = case.lattice.bottom
            for atom in flow[1]:
                right = right.join(values[atom])
            if not values[flow[0]].flows_to(right):
                return violated(f"{show_flow(flow)} is derived, and is false in the left state")
            if worlds and not worlds.always(flow):
                return violated(f"{show_flow(flow)} is derived, and does not follow")
        elif worlds and worlds.always(flow):
            return violated(f"{show_flow(flow)} follows from the precondition, and is not derived")
    return HOLDS


class _TwoPointWorlds:
    """Every way to make atoms low or high, one bit each.

    That is enough: if a flow fails in some lattice, it fails when all that lies below its right
    side is called low, and the rest high.
    """

    def __init__(self, atoms: list[Atom], assumed: list[Flow]) -> None:
        worlds = range(2 ** len(atoms))
        self.high = {
            atom: sum(1 << world for world in worlds if world >> position & 1)
            for position, atom in enumerate(atoms)
        }
        self.possible = self.high[TOP_ATOM] = (1 << len(worlds)) - 1
        for flow in assumed:
            self.possible &= ~self.failing(flow)

    def failing(self, flow: Flow) -> int:
        worlds = self.high[flow[0]]
        for atom in flow[1]:
            worlds &= ~self.high[atom]
        return worlds

    def always(self, flow: Flow) -> bool:
        return not self.failing(flow) & self.possible
