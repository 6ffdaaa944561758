"""Every generated lattice is one: a partial order with bounds, whose joins are least."""

import numpy as np
from hypothesis import given

from dsd_engine.hypothesis_driver import drawn
from dsd_engine.random_lattices import any_lattice, random_lattice

lattices = drawn(any_lattice) | drawn(random_lattice)


@given(lattices)
def test_the_order_is_partial_and_bounded(lattice):
    order = lattice.order_table
    assert np.array_equal(order & order.T, np.eye(len(lattice), dtype=bool))
    assert np.array_equal(order @ order, order)
    assert order[lattice.bottom.index, :].all()
    assert order[:, lattice.top.index].all()


@given(lattices)
def test_a_join_is_below_exactly_what_both_operands_are_below(lattice):
    order = lattice.order_table
    assert np.array_equal(order[lattice.join_table], order[:, None, :] & order[None, :, :])


@given(lattices)
def test_join_is_idempotent_commutative_and_associative(lattice):
    join, elements = lattice.join_table, np.arange(len(lattice))
    assert np.array_equal(join.diagonal(), elements)
    assert np.array_equal(join, join.T)
    assert np.array_equal(join[join], join[elements[:, None, None], join])
