"""Shrinks a program that is offered at the front door. It need not stay well formed."""

from collections.abc import Iterator
from typing import Any

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_fuzz.parts import parts_of, with_part
from dsd_fuzz.rewriting import without_stretches
from dsd_fuzz.shrinking.size import body_size
from dsd_oracles.front_door import Offer, as_text
from dsd_oracles.spelling import plain_text
from dsd_oracles.wellformed import broken_condition

# Any change draws the style anew, so a few are tried for one that keeps what went wrong.
_STYLES = 4


def _variants(offer: Offer, program: Program[Any]) -> Iterator[Offer]:
    if offer.style is None:
        yield Offer(program)
    else:
        yield from (as_text(program, style) for style in (offer.style, *range(_STYLES)))


def delete_items(_toolchain: Toolchain, offer: Offer) -> Iterator[Offer]:
    """From each list of the tree: all of it, then halves, and so on."""
    for part in parts_of(offer.program):
        for fewer in without_stretches(part.value) if isinstance(part.value, tuple) else ():
            yield from _variants(offer, with_part(offer.program, part, type(part.value)(fewer)))


def simplify_parts(_toolchain: Toolchain, offer: Offer) -> Iterator[Offer]:
    for part in parts_of(offer.program):
        value = part.value
        simpler: list[Any] = []
        if isinstance(value, tree.Binary):
            simpler = [value.left, value.right]
        elif isinstance(value, tree.Read):
            simpler = [value.owner]
        elif isinstance(value, frozenset):
            simpler = [value - {atom} for atom in sorted(value)]
        elif isinstance(value, tuple):
            for at, item in enumerate(value):
                if isinstance(item, tree.If | tree.While):
                    inner: Any = tree.blocks_of(item)
                elif isinstance(item, tree.Read | tree.Binary):
                    inner = ((tree.Constant(0),),)
                else:
                    continue
                simpler += [(*value[:at], *each, *value[at + 1 :]) for each in inner]
        for each in simpler:
            yield from _variants(offer, with_part(offer.program, part, each))


STEPS = (delete_items, simplify_parts)


def size(offer: Offer) -> tuple[int, ...]:
    meaning = offer.meaning or plain_text(offer.program)
    return body_size(offer.program), len(meaning), len(offer.text or "")


def why_unwritable(offer: Offer) -> str | None:
    """What the grammar itself asks for."""
    methods = [method for each in offer.program.classes for method in each.methods]
    if not offer.program.classes or not all(each.signature.parameters for each in methods):
        return "a program has a class, and a method has a parameter"
    return None


def shape(offer: Offer) -> str:
    language = "bytecode" if is_bytecode(offer.program) else "source"
    return broken_condition(offer.program) or language
