"""Numbered flows by what they mention, so that the rules can say which an assignment affects."""

from collections import defaultdict

from dsd_core.labels.label import Flow, atoms_of


class Mentions:
    """Sets of flows are integers, with one bit a flow."""

    def __init__(self) -> None:
        self.with_variable: defaultdict[str, int] = defaultdict(int)
        self.with_field: defaultdict[str, int] = defaultdict(int)
        self.with_mutable_field = 0
        self.from_an_object = 0
        """Those whose left side is the domain of an object."""

    def enter(self, flow: Flow, bit: int) -> None:
        if len(flow[0]) > 1:
            self.from_an_object |= bit
        for atom in atoms_of(flow):
            self.with_variable[atom[0]] |= bit
            for name in atom[1:]:
                self.with_field[name] |= bit
                if name != "fdelta":
                    self.with_mutable_field |= bit
