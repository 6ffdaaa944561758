"""Programs that are known to leak, with all that a checker could ask for in their precondition.

A checker that only says yes or no does not tell which flows it wants. So the leak comes first, and
the precondition is then the strongest that both of its start states meet. A checker that would
accept the body under any precondition which admits that leak should accept it under this one.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_base.lattice import Domain
from dsd_core.labels.label import BOT, TOP, XDELTA_ATOM, Atom, Flow, atoms_of
from dsd_core.runtime.state import State
from dsd_core.syntax import tree
from dsd_core.syntax.program import Constraint, Method, flows_of
from dsd_core.toolchain import Toolchain
from dsd_fuzz.generators.moves import can_assume
from dsd_fuzz.generators.programs import Generated
from dsd_fuzz.generators.tuning import Outsiders
from dsd_fuzz.outside.judges import own_runs
from dsd_oracles.case import Case
from dsd_oracles.definitions import home_of, label_value
from dsd_oracles.wellformed import broken_condition


def leaks_of(ours: Toolchain, generated: Generated) -> Iterator[Case]:
    """Among a few pairs, those that leak or break the postcondition."""
    cases = generated.cases(Outsiders.PAIRS)
    return (case for case in cases if own_runs(ours, case).status == "violated")


def _paths(method: Method[Any]) -> Iterator[Atom]:
    statements = list(tree.walk_statements(method.body or ()))
    for node in tree.walk_expressions([e for each in statements for e in tree.operands_of(each)]):
        if path := tree.path_of(node):
            yield path
    for each in statements:
        if isinstance(each, tree.Write) and (owner := tree.path_of(each.owner)):
            yield (*owner, each.name)
        elif isinstance(each, tree.Assign | tree.New | tree.Call):
            yield (each.target,)


def _atoms(case: Case, flows: list[Flow]) -> list[Atom]:
    """The domains that the method has to do with, under each name that it may give them."""
    method = case.program.methods[case.method]
    paths = {*_paths(method), *[atom for flow in flows for atom in atoms_of(flow)]}
    callees = [each for each in case.program.methods.values() if each is not method]
    theirs = [a for m in callees for f in flows_of(m.signature.precondition) for a in atoms_of(f)]
    roots = {path[:end] for path in paths for end in range(1, len(path) + 1)}
    tails = {(), *[path[1:-1] for path in (*paths, *theirs)]}
    atoms = {XDELTA_ATOM, *[(*root, *tail, "fdelta") for root in roots for tail in tails]}
    usable = [
        atom
        for atom in atoms
        if can_assume(method.signature, (atom, BOT))
        and all(_has_domain(atom, state) for state in (case.left, case.right))
    ]
    return sorted(usable, key=lambda atom: (len(atom), atom))[: Outsiders.MOST_ATOMS]


def _has_domain(atom: Atom, state: State) -> bool:
    home = home_of(atom, state)
    return home is not None and type(home.get(atom[-1])) is Domain


def with_strongest_precondition(generated: Generated, case: Case) -> Case:
    """The same runs, of a program that assumes nearly all that is true of their starts."""
    method, lattice = case.program.methods[case.method], case.lattice
    growth = generated.growths[case.method]
    known = [*flows_of(method.signature.precondition), *growth.ever_needed]

    def values(label: frozenset[Atom]) -> tuple[Domain, ...]:
        return tuple(label_value(label, state, lattice) for state in (case.left, case.right))

    def is_below(low: tuple[Domain, ...], high: tuple[Domain, ...]) -> bool:
        return all(map(Domain.flows_to, low, high))

    groups: dict[tuple[Domain, ...], list[Atom]] = {}
    for atom in _atoms(case, known):
        groups.setdefault(values(frozenset([atom])), []).append(atom)
    lowest = groups.pop(values(BOT), [])
    added = [Constraint(frozenset(lowest), BOT)] if lowest else []
    added += [Constraint(TOP, frozenset([atom])) for atom in groups.pop(values(TOP), [])]
    for high, atoms in groups.items():
        lower = frozenset(a for low, each in groups.items() if is_below(low, high) for a in each)
        added += [Constraint(lower - {a}, frozenset([a])) for a in atoms if len(lower) > 1]
    for atom, right in dict.fromkeys(growth.ever_needed):
        left = frozenset([atom])
        is_usable = len(right) > 1 and can_assume(method.signature, (atom, right))
        if is_usable and is_below(values(left), values(right)):
            added.append(Constraint(left, right))
    signature = replace(method.signature, precondition=(*method.signature.precondition, *added))
    program = case.program.with_method(replace(method, signature=signature))
    return case if broken_condition(program) else replace(case, program=program)
