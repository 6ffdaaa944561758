"""Source that is all control flow, with one assignment anywhere in it.

Bodies that grow move by move seldom have one branch or loop right after another, or first in one.
"""

from collections.abc import Iterator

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


def skeleton_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    def inserted(body: Statements, new: Statement) -> Statements:
        way, block = choices.pick(blocks_in(body))
        at = choices.below(len(block) + 1)
        return with_block_changed(body, way, lambda _: (*block[:at], new, *block[at:]))

    skeleton: Statements = ()
    for _ in range(Sizes(choices, (Size.SKELETON,))[Size.SKELETON]):
        condition = _NUMBERS[choices.pick(Skeletal.CONDITIONS)]
        is_loop = choices.chance(Skeletal.LOOP)
        skeleton = inserted(
            skeleton, tree.While(condition, ()) if is_loop else tree.If(condition, (), ())
        )
    for _ in range(Effort.PROBES):
        assignment = tree.Assign("ret", _NUMBERS[choices.pick(Skeletal.VALUES)])
        method = Method("test", _SIGNATURE, (), inserted(skeleton, assignment))
        yield stateless_case(Program([Class("Cell", None, _FIELDS, (method,))]), method.name)
