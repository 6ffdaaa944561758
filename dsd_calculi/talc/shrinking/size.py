"""The one sort key for "simpler"."""

from dsd_calculi.talc.case import Case, SourceCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.trees import walk


def size(case: Case) -> tuple[int, ...]:
    """Commands or instructions; then nodes, levels of the lattice, and magnitudes."""
    nodes = list(walk(case.program))
    steps = sum(isinstance(each, s.Command | t.Instruction) for each in nodes)
    if isinstance(case, SourceCase):
        numbers = [each.value for each in nodes if isinstance(each, s.Constant)]
        numbers += [*case.left.values(), *case.right.values()]
        return steps, len(nodes), 2, sum(map(abs, numbers))
    words = walk((*case.left.values(), *case.right.values()))
    numbers = [each.value for each in (*nodes, *words) if isinstance(each, t.Integer)]
    numbers += [each.count for each in nodes if isinstance(each, t.Allocate | t.Free)]
    numbers += [1 for each in nodes if isinstance(each, t.Integer) and each.level]
    return steps, len(nodes), len(case.program.lattice), sum(map(abs, numbers))
