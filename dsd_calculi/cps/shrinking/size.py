"""The measure of a smaller case."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.trees import parts, walk, walk_program
from dsd_engine.plugin import Domain


def terms(program: s.Program) -> list[s.Node]:
    """Expressions of source; of target code, not the values within its terms."""
    nodes = [node for node in walk(program.body) if not isinstance(node, s.Type)]
    if program.language == "source":
        return nodes
    return [node for node in nodes if isinstance(node, tgt.TargetTerm)]


def size(case: Case) -> tuple[int, ...]:
    program = case.program
    nodes = list(walk_program(program))
    fields = [part for node in nodes for part in parts(node).values()]
    numbers = [node.value for node in nodes if isinstance(node, s.Number)]
    numbers += [n for n in (*case.left.values(), *case.right.values()) if isinstance(n, int)]
    return (
        len(terms(program)),
        len(nodes),
        len(program.lattice),
        sum(isinstance(node, s.Variable) for node in nodes),
        case.observer.index + sum(part.index for part in fields if isinstance(part, Domain)),
        sum(2 * abs(number) + (number < 0) for number in numbers),
    )
