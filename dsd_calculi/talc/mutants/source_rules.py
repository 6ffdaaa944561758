"""Figure 1 with one premise, or one operand of a sum, left out."""

from dataclasses import replace

from dsd_calculi.talc import published
from dsd_calculi.talc.mutants import CATALOGUE, mutant
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.checker import PREMISES, SourceChecker


def _source_without(dropped: str) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def require(self, premise: str, holds: bool, command: s.Command, message: str) -> None:
            super().require(premise, holds or premise == dropped, command, message)

    return Faulty


def _ignoring_guard_of(form: type) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def needs_high_pc(self, command: s.Command) -> bool:
            return not isinstance(command, form) and super().needs_high_pc(command)

    return Faulty


def _sum_typed_by(side: str) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def is_low_sum(self, expression: s.Sum) -> bool:
            return self.is_low(getattr(expression, side))

    return Faulty


def _derive_from_the_rules() -> None:
    add = CATALOGUE.add
    for premise in PREMISES:
        add(
            f"drop.{premise}",
            f"The premise {premise} is never asked for.",
            _source_without(premise),
        )
    for rule, form in (("C3", s.If), ("C6", s.While)):
        add(f"drop.{rule}.guard", f"{rule} ignores its guard's level.", _ignoring_guard_of(form))
    for lost, kept in (("left", "right"), ("right", "left")):
        add(f"drop.E4.{lost}", f"E4 ignores the {lost} operand of a sum.", _sum_typed_by(kept))


_derive_from_the_rules()


@mutant("drop.F1.pc")
class BodiesUnderLowPc(SourceChecker):
    """The body of a high procedure is checked under a low pc."""

    def procedure(self, procedure: s.Procedure) -> s.Procedure:
        return replace(super().procedure(replace(procedure, pc="low")), pc=procedure.pc)


mutant("published.arguments")(published.ArgumentsAsExpressions)
