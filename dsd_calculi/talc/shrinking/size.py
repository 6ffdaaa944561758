"""The one sort key for "simpler"."""

from dsd_calculi.talc.case import Case, SourceCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.trees import walk
from dsd_engine.plugin import structural_size


def size(case: Case) -> tuple[int, ...]:
    """Commands or instructions, then the levels of the lattice, and then all else."""
    if isinstance(case, SourceCase):
        return sum(isinstance(e, s.Command) for e in walk(case.program)), 2, *structural_size(case)
    instructions = sum(1 for _ in t.instructions_of(case.program))
    return instructions, len(case.program.lattice), *structural_size(case)
