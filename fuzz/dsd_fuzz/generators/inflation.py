"""Makes a body long or deep, and leaves what it does to secrets as it was."""

from copy import copy

from dsd_core.syntax import tree
from dsd_core.syntax.tree import Binary, Constant, Statements
from dsd_fuzz.generators.arithmetic import ONE, ZERO
from dsd_fuzz.generators.moves import Moves
from dsd_fuzz.generators.proposals import flow_test, path_expression
from dsd_fuzz.generators.tuning import Growing, Size
from dsd_fuzz.rewriting import blocks_in, with_block_changed


def padded(moves: Moves) -> Statements:
    """Many more statements, at a few spots of any depth."""
    choices, body = moves.choices, moves.body
    spots = choices.pick(Growing.PADDED_SPOTS)
    count = moves.sizes[Size.PADDING] // spots + 1

    def pad(block: Statements) -> Statements:
        at = choices.below(len(block) + 1)
        return (*block[:at], *_padding(moves, block, count), *block[at:])

    for _ in range(spots):
        body = with_block_changed(body, choices.pick(blocks_in(body))[0], pad)
    return body


def _padding(moves: Moves, block: Statements, count: int) -> Statements:
    sort, name = moves.pick(Growing.PADDINGS), moves.world.pad or "ret"
    pad = path_expression((name,))
    if sort == "copies" and (plain := [each for each in block if not tree.blocks_of(each)]):
        # Checkers and oracles know a statement by its identity, so each copy is a new one.
        return tuple([copy(moves.pick(plain)) for _ in range(count)])
    # Each sum leaves its mark on the last, so a run shows any that is lost or out of order.
    sums = [
        tree.Assign(
            name, Binary("-", Constant(at), pad) if at % 2 else Binary("*", pad, Constant(3))
        )
        for at in range(count)
    ]
    if sort == "branches":
        return tuple([tree.If(Binary("<", pad, ONE), (each,), ()) for each in sums[::2]])
    return tuple(sums)


def wrapped(moves: Moves) -> Statements:
    """A stretch of statements deep within conditions that are public and always let it run."""
    choices, switch = moves.choices, moves.world.switch or "ret"
    sorts = choices.shuffled(("then", "else", "flow test", "loop"))[: 1 + choices.below(3)]

    def wrap(block: Statements) -> Statements:
        start = choices.below(len(block) or 1)
        stop = start + 1 + choices.below(len(block) - start or 1)
        inside = block[start:stop]
        for _ in range(moves.sizes[Size.WRAPPERS]):
            match choices.pick(sorts):
                case "then":
                    inside = (tree.If(ONE, inside, ()),)
                case "else":
                    inside = (tree.If(ZERO, (), inside),)
                case "flow test":
                    inside = (tree.If(flow_test((("xdelta",), frozenset([("TOP",)]))), inside, ()),)
                case _:
                    once = (*inside, tree.Assign(switch, ZERO))
                    inside = (
                        tree.Assign(switch, ONE),
                        tree.While(path_expression((switch,)), once),
                    )
        return (*block[:start], *inside, *block[stop:])

    return with_block_changed(moves.body, choices.pick(blocks_in(moves.body))[0], wrap)
