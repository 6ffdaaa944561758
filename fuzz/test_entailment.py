"""A flow is entailed exactly if no valuation, in any small lattice, refutes it."""

from functools import reduce

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dsd_core.labels.entailment import Entailment
from dsd_core.labels.label import TOP_ATOM
from dsd_engine.random_lattices import DIAMOND, M3, N5, chain, named

ATOMS = [("xdelta",), ("p", "fdelta"), ("q", "fdelta"), ("p", "next", "fdelta")]
LATTICES = [chain(2), chain(3), named(DIAMOND), named(M3), named(N5)]

atoms = st.sampled_from([*ATOMS, TOP_ATOM])
labels = st.frozensets(atoms, max_size=3)


def true_where(lattice, left, right):
    """Whether `left ~> right`, for every valuation of the atoms at once."""
    grid = np.indices([len(lattice)] * len(ATOMS)).reshape(len(ATOMS), -1)
    values = dict(zip(ATOMS, grid, strict=True)) | {TOP_ATOM: lattice.top.index}
    bottom = np.full(grid.shape[1], lattice.bottom.index)

    def value(label):
        return reduce(lambda joined, atom: lattice.join_table[joined, values[atom]], label, bottom)

    return lattice.order_table[value(left), value(right)]


def refuted(lattice, assumed, left, right):
    counterexamples = ~true_where(lattice, left, right)
    for atom, upper in assumed:
        counterexamples &= true_where(lattice, [atom], upper)
    return counterexamples.any()


@given(st.lists(st.tuples(atoms, labels), max_size=5), labels, labels)
def test_entailment_agrees_with_brute_force(assumed, left, right):
    always = not any(refuted(lattice, assumed, left, right) for lattice in LATTICES)
    assert Entailment().entails(assumed, left, right) == always
