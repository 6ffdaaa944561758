"""The measure of a smaller case."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.trees import walk
from dsd_engine.plugin import structural_size


def terms(program: s.Program) -> list[s.Node]:
    """Expressions of source; of target code, not the values within its terms."""
    nodes = [node for node in walk(program.body) if not isinstance(node, s.Type)]
    if program.language == "source":
        return nodes
    return [node for node in nodes if isinstance(node, tgt.TargetTerm)]


def size(case: Case) -> tuple[int, ...]:
    """Terms, then the levels of the lattice, and then all else."""
    return len(terms(case.program)), len(case.program.lattice), *structural_size(case)
