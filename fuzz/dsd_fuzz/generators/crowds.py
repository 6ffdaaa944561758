"""Makes one list of a small program very long, with the cheapest items that are well formed."""

from copy import copy
from dataclasses import replace
from typing import Any

from dsd_base.limits import reserve_stack
from dsd_core.labels.label import BOT, domain_of
from dsd_core.syntax.program import Program, Slot
from dsd_core.syntax.tree import If, Skip, While
from dsd_fuzz.generators.programs import Generated
from dsd_fuzz.generators.tuning import Offering, Size
from dsd_fuzz.generators.widening import Widener
from dsd_fuzz.parts import parts_of, with_part

_REPEATABLE = (
    "Method.body", "If.then", "If.otherwise", "While.body",
    "Signature.precondition", "Signature.postcondition",
)  # fmt: skip


def crowded(generated: Generated) -> Program[Any]:
    choices = generated.world.choices
    crowder = _Crowder(generated, Size.WIDTH.large(choices))
    reserve_stack(4 * crowder.width)
    getattr(crowder, choices.pick(Offering.CROWDS))()
    return crowder.program


class _Crowder(Widener):
    """No checker is asked about these programs, so a list needs no part in a flow."""

    def copies(self) -> None:
        if parts := [p for p in parts_of(self.program) if p.role in _REPEATABLE and p.value]:
            part = self.pick(parts)
            # A copy of a block would multiply the size.
            plain = [each for each in part.value if not isinstance(each, If | While)] or [Skip()]
            copies = [copy(self.pick(plain)) for _ in range(self.width)]
            self.program = with_part(self.program, part, self.among(part.value, copies))

    def overrides(self) -> None:
        self.methods(are_overridden=True)

    def variables(self) -> None:
        names = [self.world.names.variable("number", at, "late") for at in range(self.width)]
        entry, slots = self.program.methods[self.entry], [Slot(name, "BOT") for name in names]
        self.program = self.program.with_method(
            replace(entry, locals=self.among(entry.locals, slots))
        )

    def wide_pc(self) -> None:
        wide = BOT.union(*self.add_crowd())
        self.in_signatures(lambda s: replace(s, pc=s.pc | wide))

    def long_pc(self) -> None:
        path = domain_of(("this", *self.add_fields("reference", "BOT", self.width)))
        self.in_signatures(lambda s: replace(s, pc=s.pc | path, this_type="BOT"))
