import pytest

from dsd_base.diagnostics import InputError
from dsd_base.lattice import parse_lattice
from dsd_base.limits import MAX_LATTICE_ELEMENTS


def test_the_tables_of_a_diamond():
    lattice = parse_lattice("L<A<H, L<B<H")
    assert [domain.name for domain in lattice.domains] == ["L", "A", "B", "H"]
    assert lattice.order_table.tolist() == [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 1]]
    assert lattice.join_table.tolist() == [[0, 1, 2, 3], [1, 1, 3, 3], [2, 3, 2, 3], [3, 3, 3, 3]]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("DEF", "DEF"),
        ("M<H, L<M, L<H", "L<M<H"),
        ("// two chains\nL < A < H\nL <\n B < H /* done */", "L<A<H, L<B<H"),
    ],
)
def test_chains_are_read_in_any_layout(text, shown):
    assert str(parse_lattice(text)) == shown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no elements"),
        ("A<B<A", "cycle: A < B < A"),
        ("A<H, B<H", "no least element: nothing is below both A and B"),
        ("L<A, L<B", "A and B have no join: nothing is above both"),
        ("L<A<X<H, L<B<Y<H, A<Y, B<X", "A and B have no join: X and Y are above both"),
        ("L<", "1:2: error: expected the name of a domain after '<'"),
        ("L<<H", "1:3: error: expected the name of a domain before '<'"),
        ("L H", "1:3: error: expected '<' or ',' before 'H'"),
        ("H>L", "1:2: error: unexpected '>'"),
    ],
)
def test_a_refusal_names_the_elements_or_the_place(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_lattice(text)


def test_size_has_a_limit():
    with pytest.raises(InputError, match="the limit is"):
        parse_lattice("<".join(f"d{index}" for index in range(MAX_LATTICE_ELEMENTS + 1)))
