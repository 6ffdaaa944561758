import pytest

from dsd_oracles.case import why_invalid
from dsd_oracles.definitions import first_difference, label_value
from tests.cases import case_of

PARAMETERS = ", p: BOT, q: BOT, h: TOP, s: XDELTA"
CELL = ("L", 0, None)


def difference(left, right, heaps=((), ()), **rest):
    case = case_of("", left, right, parameters=PARAMETERS, heaps=heaps, **rest)
    types = case.program.methods["test"].variable_types()
    found = first_difference(
        types, case.program.field_types, case.observer, (case.left, case.right), case.bijection
    )
    return found and (found.objects, found.name)


def test_secrets_may_differ_and_public_variables_may_not():
    assert difference({"h": 0}, {"h": 1}) is None
    assert difference({"p": 0}, {"p": 1}) == (None, "p")
    assert difference({"h": 0}, {"h": 1}, observer="H") == (None, "h")


def test_a_dependent_type_is_as_visible_as_its_domain():
    assert difference({"xdelta": "H", "s": 0}, {"xdelta": "H", "s": 1}) is None
    assert difference({"s": 0}, {"s": 1}) == (None, "s")
    both = {"p": "@0"}
    assert difference(both, both, ([("H", 0, None)], [("H", 1, None)])) is None
    assert difference(both, both, ([CELL], [("L", 1, None)])) == ((0, 0), "v")
    assert difference(both, both, ([("H", 0, None)], [CELL])) == ((0, 0), "fdelta")


def test_an_incomparable_domain_is_hidden():
    left, right = {"xdelta": "A", "s": 0}, {"xdelta": "A", "s": 1}
    assert difference(left, right, lattice="L<A<H, L<B<H", observer="B") is None
    assert difference(left, right, lattice="L<A<H, L<B<H", observer="A") == (None, "s")


def test_addresses_do_not_matter_and_aliasing_does():
    heaps = ([CELL, CELL], [CELL, CELL])
    apart, aliased = {"p": "@0", "q": "@1"}, {"p": "@1", "q": "@1"}
    assert difference(apart, {"p": "@1", "q": "@0"}, heaps) is None
    assert difference(apart, aliased, heaps) == (None, "q")
    assert difference(aliased, apart, heaps) == (None, "q")


def test_cycles_of_different_lengths_differ():
    heaps = ([("L", 0, "@0")], [("L", 0, "@1"), ("L", 0, "@0")])
    assert difference({"p": "@0"}, {"p": "@0"}, heaps) == ((0, 0), "next")


def test_related_objects_count_even_when_unreachable():
    heaps = ([CELL], [("L", 1, None)])
    assert difference({}, {}, heaps) is None
    assert difference({}, {}, heaps, bijection=[[0, 0]]) == ((0, 0), "v")


def test_a_dangling_path_is_the_least_domain():
    case = case_of("", {"p": "@0"}, parameters=PARAMETERS, heaps=([("H", 0, None)],) * 2)
    assert label_value([("p", "fdelta")], case.left, case.lattice).name == "H"
    assert label_value([("p", "next", "fdelta")], case.left, case.lattice).name == "L"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"left": {"p": 0}, "right": {"p": 1}}, "not equivalent"),
        ({"left": {"xdelta": "H"}, "pre": "xdelta ~> BOT"}, "precondition"),
        ({"left": {"h": "@3"}}, "reference to no object"),
        ({"left": {"xdelta": 1}}, "no domain in xdelta"),
        ({"left": {"ret": 1}}, "not null"),
        ({"left": {}, "bijection": [[0, 0]]}, "bijection"),
        ({"left": {"p": "@0"}, "heaps": ([CELL], [CELL])}, "not equivalent"),
    ],
)
def test_a_case_outside_the_hypotheses_is_invalid(arguments, cause):
    assert cause in why_invalid(case_of("", parameters=PARAMETERS, **arguments))
