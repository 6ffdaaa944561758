"""Which numbered flows an assignment can affect. It leaves every other flow as it is."""

from collections import defaultdict

from dsd_core.labels.label import Flow, atoms_of
from dsd_core.syntax import tree


class Mentions:
    """Sets of flows are integers, with one bit a flow."""

    def __init__(self) -> None:
        self.with_variable: defaultdict[str, int] = defaultdict(int)
        self.with_field: defaultdict[str, int] = defaultdict(int)
        self.with_mutable_field = 0

    def enter(self, flow: Flow, bit: int) -> None:
        for atom in atoms_of(flow):
            self.with_variable[atom[0]] |= bit
            for name in atom[1:]:
                self.with_field[name] |= bit
                if name != "fdelta":
                    self.with_mutable_field |= bit

    def affected_by(self, assignment: tree.Assignment) -> int:
        if type(assignment) is tree.Write:
            return self.with_field[assignment.name]
        if type(assignment) is tree.Call:
            return self.with_variable[assignment.target] | self.with_mutable_field
        return self.with_variable[assignment.target]
