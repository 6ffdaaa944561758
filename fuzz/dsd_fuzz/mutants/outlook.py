"""The thesis's remarks on overriding (section 2.1.1) and on raising a domain (8.2), to the letter.

They are remarks in an outlook, and part of no theorem. Each is added to the default rules alone,
and every other premise of those stays.
"""

from dsd_core.extended.rules import ExtendedRules
from dsd_core.labels.label import BOT, XDELTA, Label, domain_of, mentions_field, mentions_variable
from dsd_core.rules.assignments import Rules, Step
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import OF_EXTENDED

_DEFAULTS = {name: each for name, each in vars(Rules).items() if not name.startswith("_")}
# The default rules, in the extended toolchain: that is offered programs with the extensions.
Thesis: type[ExtendedRules] = type("Thesis", (ExtendedRules,), _DEFAULTS)


@OF_EXTENDED.mutant("outlook.overriding")
class SameSignatureIsEnough(Thesis):  # type: ignore[valid-type,misc]
    """A method may be overridden by any that has its signature."""

    override = ExtendedRules.override


@OF_EXTENDED.mutant("outlook.raising-fdelta")
class UpwardFieldIsEnough(Thesis):  # type: ignore[valid-type,misc]
    """`π.fdelta := ℓ` is a field write like any other, where the old domain flows to the new."""

    def write(self, step: Step, write: tree.Write, fixed: Label) -> None:
        if write.name != "fdelta":
            super().write(step, write, fixed)
            return
        if mentions_field(fixed, "fdelta"):
            self.forbid("write.not-in-pc")
        self.demand(step, "write.owner", self.label(write.owner), BOT)
        self.raising(step, "fdelta", domain_of(self.path(write.owner)), write.value)


@OF_EXTENDED.mutant("outlook.raising-xdelta")
class UpwardVariableIsEnough(Thesis):  # type: ignore[valid-type,misc]
    """`xdelta := ℓ` is an assignment like any other, where the old domain flows to the new."""

    def assign(self, step: Step, assign: tree.Assign, fixed: Label) -> None:
        if assign.target != "xdelta":
            super().assign(step, assign, fixed)
            return
        if mentions_variable(fixed, "xdelta"):
            self.forbid("assign.not-in-pc")
        self.raising(step, "xdelta", XDELTA, assign.value)
