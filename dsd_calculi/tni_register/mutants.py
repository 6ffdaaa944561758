"""The 38 injected bugs. Each leaves one label out of one part of one rule."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

from dsd_calculi.tni_register.instructions import Instruction
from dsd_calculi.tni_register.rules import PC, Rule, RuleTable
from dsd_calculi.tni_register.table import SOUND
from dsd_engine.plugin import Mutant

Item = TypeVar("Item")


def _without(items: tuple[Item, ...], dropped: Item) -> tuple[Item, ...]:
    return tuple(each for each in items if each != dropped)


def _weakenings(rule: Rule) -> Iterator[tuple[str, str, Rule]]:
    """The end of the mutant's name, the end of its description, and the faulty rule."""
    for check in rule.checks:
        yield (
            f"check.{check.source}",
            f"does not check that '{check.source}' flows to '{' ⊔ '.join(check.bound)}'",
            replace(rule, checks=_without(rule.checks, check)),
        )
    for name in rule.result or ():
        yield (
            f"result.{name}",
            f"leaves '{name}' out of its result's label",
            replace(rule, result=_without(rule.result or (), name)),
        )
    for name in rule.pc:
        lowered = replace(rule, pc=_without(rule.pc, name))
        if rule.result is None:
            yield f"pc.{name}", f"leaves '{name}' out of the pc's label", lowered
        elif name != PC:
            # The subtler mistake: the taint is kept, but in a label, and labels are public.
            yield (
                f"pc.{name}",
                f"puts '{name}' on its result instead of on the pc",
                replace(lowered, result=(*rule.result, name)),
            )


def _table_with(kind: type[Instruction], rule: Rule) -> RuleTable:
    return {**SOUND, kind: rule}


def _hyphenated(name: str) -> str:
    return re.sub(r"\B(?=[A-Z])", "-", name).lower()


MUTANTS = tuple(
    Mutant(
        f"{_hyphenated(kind.__name__)}.{part}",
        f"{kind.__name__} {mistake}.",
        partial(_table_with, kind, faulty),
    )
    for kind, rule in SOUND.items()
    for part, mistake, faulty in _weakenings(rule)
)
"""In the order in which the original numbers them."""
