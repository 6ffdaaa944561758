"""Methods that are all arithmetic, with every result kept."""

from collections.abc import Iterator
from typing import Any

from dsd_base.limits import reserve_stack
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Method, Program, Signature
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.arithmetic import ONE, Arithmetic, any_number
from dsd_fuzz.generators.declarations import slot
from dsd_fuzz.generators.names import KINDS, Kind, Kinds
from dsd_fuzz.generators.proposals import path_expression
from dsd_fuzz.generators.states import StatePairs, pair_count
from dsd_fuzz.generators.tuning import Calculating, Pairing, Size
from dsd_oracles.case import Case

_FIELDS = (slot("fdelta", "BOT"), slot("v", "TOP"))
# All are secret, so that the two runs of a pair have different values.
_INPUTS = (slot("xdelta", "BOT"), slot("n", "TOP"), slot("m", "TOP"), slot("d", "TOP"))
_LEAVES = [path_expression(each) for each in (("n",), ("n",), ("m",), ("this", "v"))]
_DOMAINS = [
    *[path_expression(each) for each in (("xdelta",), ("d",), ("this", "fdelta"))],
    tree.Constant("BOT"),
    tree.Constant("TOP"),
]


def sums_program(choices: Choices, count: int | None = None) -> tuple[Program[Any], list[int]]:
    """The program, and its literals."""

    def domain() -> tree.Expression:
        if choices.chance(Calculating.JOINS_DOMAINS):
            return tree.Binary("\\/", domain(), domain())
        return choices.pick(_DOMAINS)

    def leaf() -> tree.Expression:
        if choices.chance(Calculating.COMPARES_DOMAINS):
            return tree.Binary(choices.pick(("~>", "~>", "==", "!=")), domain(), domain())
        return choices.pick(_LEAVES)

    sizes, arithmetic = Sizes(choices, (Size.SUMS, Size.EXPRESSION)), Arithmetic(choices, leaf, [])
    depth = sizes.large.get(Size.EXPRESSION)
    reserve_stack(2 * (depth or 0))
    names = [f"r{at}" for at in range(count or sizes[Size.SUMS])]
    body: list[tree.Statement] = []
    for name in names:
        value = arithmetic.operation(choices.pick(Size.EXPRESSION.likely))
        if depth and name == names[0]:
            value = arithmetic.buried(value, depth)
        is_tested = choices.chance(Calculating.SUM_IS_TESTED)
        body.append(
            tree.If(value, (tree.Assign(name, ONE),), ()) if is_tested else tree.Assign(name, value)
        )
    own = tuple([slot(name, "TOP") for name in names])
    method = Method("test", Signature(_INPUTS), own, tuple(body))
    return Program([Class("Cell", None, _FIELDS, (method,))]), arithmetic.numbers


def sums_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    # An identity that holds of numbers can hide that a run is stuck. One such sum ends a run.
    is_sloppy = choices.chance(Calculating.WRONG_KINDS)
    program, literals = sums_program(choices, 1 if is_sloppy else None)
    kind: Kind = choices.pick(KINDS[1:]) if is_sloppy else "number"
    wide = [any_number(choices) for _ in range(2 * Pairing.WIDE_NUMBERS)]
    kinds = Kinds(
        {"xdelta": "domain", "this": "reference", "n": kind, "m": "number", "d": "domain"},
        {"fdelta": "domain", "v": "number"},
        ("Cell",),
        (*Pairing.NUMBERS, *wide, *literals[: Pairing.WIDE_NUMBERS], *[~each for each in wide]),
    )
    return StatePairs(choices, program, "test", kinds).cases(pair_count(choices))
