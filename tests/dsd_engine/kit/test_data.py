"""The codec and the shrinking that follow from a case's annotations."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from typing import Any, Literal, NamedTuple, NewType, Optional

import pytest
from hypothesis import strategies as st

from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.kit.variants import with_simpler_leaves, without_a_name
from dsd_engine.search import Search
from dsd_engine.shrinker import shrink
from dsd_harness import plugin

Name = NewType("Name", str)


class Level(Enum):
    LOW = "low"
    HIGH = "high"


class Op(IntEnum):
    ADD = 1


@dataclass(frozen=True)
class Plus:
    left: "Term"
    right: "Term"


@dataclass(frozen=True)
class Times:
    left: "Term"
    right: "Term"


class Atom(NamedTuple):
    value: int
    level: Level


Term = Plus | Times | Atom | Level | Op | int | str | tuple[int, ...] | None


@dataclass(frozen=True)
class Everything:
    terms: list[Term]
    heap: Mapping[tuple[int, Level], Atom]
    names: frozenset[Name]
    mode: Literal["fast", "slow"]
    flag: bool
    pair: tuple[float, bytes]
    lattice: plugin.Lattice
    labels: dict[str, plugin.Domain]
    rest: Optional["Everything"] = None


def calculus_of(case_type, generate=None, is_bad=None):
    def judge(_, case):
        return plugin.violated("bad") if is_bad(case) else plugin.HOLDS

    class Mine(plugin.DataCalculus[None, case_type]):
        claim = plugin.Property("good", "No case is bad.", judge)
        generators = (plugin.Generator("cases", lambda choices, _: [generate(choices)], [claim]),)

    return Mine()


def everything():
    lattice = plugin.parse_lattice("L<B<H, L<A<H")
    terms = [Plus(1, Times("x", None)), Times(1, 2), Atom(1, Level.HIGH), Level.LOW, Op.ADD, (1, 2)]
    heap = {(1, Level.LOW): Atom(2**70, Level.LOW)}
    names, labels = frozenset({"a", "b"}), {"x": lattice.by_name["A"]}
    inner = Everything([], {}, names, "fast", False, (0.5, b"\xff"), lattice, labels)
    return replace(inner, terms=terms, heap=heap, rest=inner)


def test_a_case_reads_back_from_json_with_its_own_classes():
    calculus, case = calculus_of(Everything), everything()
    again = calculus.decode(json.loads(json.dumps(calculus.encode(case))))
    assert repr(again.terms) == repr(case.terms)
    assert (again.heap, again.names, again.pair) == (case.heap, case.names, case.pair)
    assert again.labels["x"] is again.lattice.by_name["A"] is again.rest.labels["x"]


@pytest.mark.parametrize(
    ("damage", "where"),
    [
        ({"flag": "false"}, "case.flag"),
        ({"mode": "quick"}, "case.mode"),
        ({"terms": [{"os.system": {}}]}, r"case.terms\[0\]"),
        ({"terms": [{"Atom": {"value": 1.5, "level": "low"}}]}, r"case.terms\[0\].value"),
        ({"surplus": 1}, "surplus"),
    ],
)
def test_damaged_data_is_refused_with_its_place(damage, where):
    calculus = calculus_of(Everything)
    with pytest.raises(ValueError, match=where):
        calculus.decode(calculus.encode(everything()) | damage)


@pytest.mark.parametrize("annotation", [list, Any, dict[str, object]])
def test_a_field_that_could_not_be_read_back_is_refused_at_once(annotation):
    @dataclass
    class Vague:
        program: annotation

    with pytest.raises(TypeError, match=r"Vague\.program is annotated"):
        calculus_of(Vague)


def shrunk(calculus, driver="fast"):
    search = Search(calculus, None)
    if driver == "fast":
        found = next(filter(None, (search.try_seeded(1, index) for index in range(500))))
    else:
        found = search_with_hypothesis(search, 200, random_seed=1)

    def fail(error):
        raise error

    return shrink(calculus, None, found, on_crash=fail).case


def any_term(choices, depth=4):
    if depth == 0 or choices.chance(0.1):
        return Atom(choices.below(100), choices.pick(list(Level)))
    return choices.pick([Plus, Times])(any_term(choices, depth - 1), any_term(choices, depth - 1))


def test_a_tree_comes_down_to_the_part_that_matters():
    def is_bad(term):
        return any(
            isinstance(s.owner, Times) and s.field == "left" and s.value[0] >= 50
            for s in plugin.spots(term)
            if isinstance(s.value, Atom)
        )

    case = shrunk(calculus_of(Plus | Times | Atom, any_term, is_bad))
    assert case == Times(Atom(50, Level.LOW), None)


@pytest.mark.parametrize("driver", ["fast", "hypothesis"])
def test_choices_shrink_what_no_structural_edit_keeps_failing(driver):
    def with_checksum(choices):
        numbers = [choices.below(1000) for _ in range(3 + choices.below(8))]
        return (*numbers, 31 * sum(numbers))

    def is_bad(case):
        *numbers, check = case or (1,)
        return check == 31 * sum(numbers) > 0 and len(numbers) >= 3

    case = shrunk(calculus_of(tuple[int, ...], with_checksum, is_bad), driver)
    assert sorted(case[:-1]) == [0, 0, 1]


LISTS = st.lists(st.integers())


@pytest.mark.parametrize("driver", ["fast", "hypothesis"])
def test_a_generator_draws_from_a_strategy(driver):
    calculus = calculus_of(list[int], lambda c: c.draw(LISTS), lambda xs: xs != sorted(xs))
    assert shrunk(calculus, driver) in ([1, 0], [0, -1])


def test_a_seed_fixes_what_is_drawn_and_later_programs_draw_anew():
    def drawn(seed, first):
        return [plugin.SeededChoices(seed, first + at).draw(LISTS) for at in range(20)]

    assert drawn(1, 0) == drawn(1, 0)
    before = {tuple(each) for each in drawn(1, 0)}
    assert all(len({tuple(e) for e in drawn(*at)} - before) > 8 for at in ((2, 0), (1, 6400)))


@dataclass(frozen=True)
class Command:
    pass


@dataclass(frozen=True)
class Copy(Command):
    target: str
    source: str


@dataclass(frozen=True)
class Declaring:
    declared: tuple[str, ...]
    body: tuple[Command, ...]
    state: Mapping[str, int]


def test_a_name_goes_with_its_declaration_and_its_value_or_gives_way_to_another():
    body = (Copy("a", "b"), Copy("c", "c"), Copy("b", "c"))
    case = Declaring(("a", "b", "c"), body, {"a": 1, "b": 2, "c": 3})
    variants = list(without_a_name(case, Declaring))
    assert Declaring(("a", "b"), body[:1], {"a": 1, "b": 2}) in variants
    merged = (Copy("a", "b"), Copy("a", "a"), Copy("b", "a"))
    assert Declaring(("a", "b"), merged, {"a": 1, "b": 2}) in variants
    assert all(set(each.declared) == set(each.state) for each in variants)


def test_a_base_class_of_statements_is_never_offered_as_one():
    case = Declaring(("a",), (Copy("a", "a"),), {"a": 1})
    variants = list(with_simpler_leaves(case, Declaring))
    assert variants
    assert all(type(each.body[0]) is Copy for each in variants)
