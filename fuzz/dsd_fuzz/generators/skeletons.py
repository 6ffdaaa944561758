"""Source that is all control flow, with one assignment that matters anywhere in it.

Bodies that grow move by move seldom have one branch or loop right after another, or first in one.
"""

from collections.abc import Iterator
from functools import reduce

from dsd_base.limits import reserve_stack
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Method, Program, Signature, Slot
from dsd_core.syntax.tree import Statement, Statements, Variable
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Effort, Size, Skeletal
from dsd_fuzz.rewriting import blocks_in, with_block_changed
from dsd_oracles.case import Case

_FIELDS = (Slot("fdelta", "BOT"), Slot("v", "FDELTA"))
_SIGNATURE = Signature((Slot("xdelta", "BOT"), Slot("n", "BOT"), Slot("m", "XDELTA")))
_NUMBERS: dict[str, tree.Expression] = {
    "public": Variable("n"),
    "dependent": Variable("m"),
    "field": tree.Read(Variable("this"), "v"),
    "no path": tree.Read(tree.Constant(None), "v"),
}


def _within(inside: Statements, form: str) -> Statements:
    public = _NUMBERS["public"]
    if form == "loop":
        return (tree.While(public, inside),)
    return (tree.If(public, inside, ()) if form == "then" else tree.If(public, (), inside),)


def skeleton_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    def inserted(body: Statements, new: Statement) -> Statements:
        way, block = choices.pick(blocks_in(body))
        at = choices.below(len(block) + 1)
        return with_block_changed(body, way, lambda _: (*block[:at], new, *block[at:]))

    def number(odds: tuple[str, ...]) -> tree.Expression:
        return _NUMBERS[choices.pick(odds)]

    skeleton: Statements = ()
    sizes = Sizes(choices, (*(Size.SKELETON, Size.WRAPPERS) * 3, Size.FLESH))
    for _ in range(sizes[Size.SKELETON]):
        condition = number(Skeletal.CONDITIONS)
        is_loop = choices.chance(Skeletal.LOOP)
        skeleton = inserted(
            skeleton, tree.While(condition, ()) if is_loop else tree.If(condition, (), ())
        )
    secrets = tuple([Slot(f"h{at}", "TOP") for at in range(sizes[Size.FLESH])])
    for each in secrets:
        skeleton = inserted(skeleton, tree.Assign(each.name, number(Skeletal.VALUES)))
    forms = choices.pick(Skeletal.WRAPPINGS)
    wrappers = [choices.pick(forms) for _ in range(sizes[Size.WRAPPERS])]
    reserve_stack(2 * sum(sizes.large.values()))
    for _ in range(Effort.PROBES):
        assignment = tree.Assign("ret", number(Skeletal.VALUES))
        body = reduce(_within, wrappers, inserted(skeleton, assignment))
        method = Method("test", _SIGNATURE, secrets, body)
        yield stateless_case(Program([Class("Cell", None, _FIELDS, (method,))]), method.name)
