"""Figures 9 and 10 with one premise, or one operand of a join, left out."""

from collections.abc import Callable

from dsd_calculi.talc import published
from dsd_calculi.talc.mutants import CATALOGUE, mutant
from dsd_calculi.talc.target.checker import JOINS, PREMISES, TargetChecker

_EQUIVALENT = {
    "lower.pointer": (
        "The operand of lower is the word that raise put in the context. It is fixed before the "
        "region begins, so both runs go to the same code whatever level its label has."
    )
}


def _target_without(dropped: str) -> type[TargetChecker]:
    class Faulty(TargetChecker):
        def require(self, premise: str, holds: bool, explain: Callable[[], str]) -> None:
            super().require(premise, holds or premise == dropped, explain)

    return Faulty


def _join_without(faulty_rule: str, operand: str) -> type[TargetChecker]:
    class Faulty(TargetChecker):
        def join(self, rule: str, **operands: str) -> str:
            if rule == faulty_rule:
                del operands[operand]
            return super().join(rule, **operands)

    return Faulty


def _derive_from_the_rules() -> None:
    add = CATALOGUE.add
    for premise in PREMISES:
        description, faulty = f"The premise {premise} is never asked for.", _target_without(premise)
        add(f"drop.{premise}", description, faulty, equivalent=_EQUIVALENT.get(premise))
    for rule, operands in JOINS.items():
        for operand in operands:
            description = f"What {rule} writes does not take the level of its {operand}."
            add(f"join.{rule}.{operand}", description, _join_without(rule, operand))


_derive_from_the_rules()
mutant("published.pointers")(published.ExactPointerLevels)
