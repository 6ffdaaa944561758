"""What one program is about: a form of assignment, a setting for it, and the features it may use.

A bug needs several things to meet, and independent choices rarely bring them together. So each
program takes one cell of the table of forms and settings, and leaves most else out (swarm testing).
"""

from dataclasses import dataclass
from typing import Literal

from dsd_engine.choices import Choices
from dsd_engine.sizes import Dimension, Sizes
from dsd_fuzz.generators.tuning import Extending, Planning, Size

Form = Literal["assign", "write", "new", "call"]
Setting = Literal[
    "alone", "under a condition", "against its condition", "against its signature",
    "before a use", "after an assumption", "after a test", "in one arm", "in a loop",
    "through a relay", "tested use", "by a chain", "before facts lapse", "calling itself", "free",
]  # fmt: skip

_DISTURBING = frozenset([*Planning.DISTURBING, "before facts lapse"])
_OF_THEIR_OWN = ("against its condition", "against its signature", "through a relay")
_AFTER_A_USE = [each for each in Planning.DISTURBING if each not in _OF_THEIR_OWN]
_ONE_MOVE = [s for s in Planning.SETTINGS if s in ("alone", "under a condition")]
_NEEDING_PATHS = (Size.PATH, Size.LINK_FIELDS, Size.POSTCONDITION)

_USING: tuple[Setting, ...] = (*Planning.DISTURBING, *("tested use",) * 6)
_RAISING: tuple[Setting, ...] = (*_USING, *("alone", "under a condition") * 6)
_ABOUT: dict[Dimension | str | None, tuple[tuple[Form, ...], tuple[Setting, ...]]] = {
    Size.INHERITANCE: (("new", "new", "write", "assign"), ("alone", "alone", "before a use")),
    Size.EXTRA_FIELDS: (("new", "new", "write", "assign"), ("alone", "alone", "before a use")),
    Size.FORWARDERS: (("call",), ("before a use", "after an assumption", "under a condition")),
    Size.NUMBERS: (("call", "call", "assign"), ()),
    Size.REFERENCES: (("call", "call", "assign"), ()),
    Size.SPARE_FLOWS: ((), _USING),
    Size.NESTING: ((), ("under a condition", "under a condition", "against its condition")),
    Size.RELAY: ((), ("through a relay", "by a chain")),
    Size.JOIN: ((), ("tested use", "tested use", "by a chain", "alone")),
    "tests": ((), (*("tested use",) * 6, "after a test", "under a condition")),
    "summaries": (("call",), Planning.DISTURBING),
    "overrides": (("call",), (*Planning.DISTURBING, *("alone", "alone", "under a condition") * 8)),
    "fdelta": (("write", "call"), _RAISING),
    "xdelta": (("assign", "assign", "call"), _RAISING),
}
"""The forms and the settings in which a dimension, or an extension, takes part in a rule."""


@dataclass(slots=True)
class Plan:
    sizes: Sizes
    form: Form
    setting: Setting
    disturbs: bool
    """Whether the assignment changes what a needed flow, or a condition, is about."""
    through_fields: bool
    """Whether paths are changed by writing a field in them, and not by assigning their variable."""
    link_chance: float
    """How likely a path is to go on through one more field."""
    calls: bool
    domain_values: bool
    operators: bool
    sloppy: bool
    """Sometimes ignores what kind of value a name holds."""
    independent: bool
    """Secrets are dependent fields, each of another object."""
    extra_moves: int
    is_fixed: bool
    """Its form or its setting was chosen for a purpose, and does not vary."""
    has_locals: bool = False

    def vary(self, choices: Choices) -> None:
        """Another form, and another setting that begins with the same moves."""
        if self.is_fixed:
            return
        forms: tuple[Form, ...] = Planning.FORMS
        if self.through_fields:
            forms = ("write", "call")
        elif self.disturbs:
            forms = ("assign", "new", "call", "call")
        self.form = choices.pick([each for each in forms if each != "call" or self.calls])
        if self.setting in _AFTER_A_USE:
            self.setting = choices.pick(_AFTER_A_USE)
        elif self.setting in _ONE_MOVE:
            self.setting = choices.pick(_ONE_MOVE)

    @classmethod
    def for_probes(cls, choices: Choices, settings: tuple[Setting, ...] | None = None) -> "Plan":
        plan = cls.draw(choices, Sizes(choices, Size.OF_PROBES), settings)
        if not plan.is_fixed and plan.setting not in ("tested use", "by a chain", "calling itself"):
            plan.calls = choices.chance(Planning.PROBES_HAVE_CALLS)
        return plan

    @classmethod
    def for_bytecode(cls, choices: Choices, sizes: Sizes) -> "Plan":
        like_source = choices.chance(Planning.BYTECODE_LIKE_SOURCE)
        return cls.draw(choices, sizes, None if like_source else Planning.BYTECODE_SETTINGS)

    @classmethod
    def for_stack(cls, choices: Choices, sizes: Sizes) -> "Plan":
        """One or two assignments, for values to be carried across."""
        plan = cls.draw(choices, sizes, Planning.STACK_SETTINGS)
        plan.independent = False
        return plan

    @classmethod
    def for_results(cls, choices: Choices) -> "Plan":
        """A call or a `new`, whose result is to stay in a temporary."""
        plan = cls.draw(choices, Sizes(choices), Planning.RESULT_SETTINGS)
        plan.form = choices.pick(("call", "call", "new"))
        plan.calls, plan.is_fixed = plan.form == "call", True
        return plan

    @classmethod
    def for_forgery(cls, choices: Choices, sizes: Sizes) -> "Plan":
        plan = cls.draw(choices, sizes, Planning.FORGERY_SETTINGS)
        if plan.setting != "tested use" and choices.chance(Planning.FORGERY_HAS_A_CALL):
            plan.form, plan.calls, plan.through_fields, plan.is_fixed = "call", True, False, True
        return plan

    @classmethod
    def for_lapse(cls, choices: Choices) -> "Plan":
        """Many are calls that write a link, which no assignment in the caller shows."""
        plan = cls.draw(choices, Sizes(choices), ("after an assumption",))
        if choices.chance(Planning.LAPSE_IN_A_CALLEE):
            plan.form, plan.calls, plan.through_fields = "call", True, True
            plan.link_chance = min(Planning.LINK_CHANCES_IF_DISTURBED)
        plan.is_fixed = True
        return plan

    @classmethod
    def for_effects(cls, choices: Choices, sizes: Sizes) -> "Plan":
        """A call that writes a link, where nothing yet depends on one."""
        plan = cls.draw(choices, sizes, ("before a use",))
        plan.form, plan.setting = "call", "alone"
        plan.link_chance = min(Planning.LINK_CHANCES_IF_DISTURBED)
        plan.calls = plan.through_fields = plan.is_fixed = True
        return plan

    @classmethod
    def for_running(cls, choices: Choices, sizes: Sizes) -> "Plan":
        """Much of the language at once, for a program that need not type."""
        is_free = choices.chance(Planning.UNTYPED_IS_FREE)
        plan = cls.draw(choices, sizes, ("free",) if is_free else None)
        plan.operators = plan.operators or choices.chance(Planning.OPERATORS_IF_UNTYPED)
        plan.independent = False
        plan.has_locals = choices.chance(Planning.LOCALS_IF_UNTYPED)
        plan.extra_moves += Planning.EXTRA_MOVES_IF_UNTYPED
        plan.sloppy = choices.chance(Planning.SLOPPY_IF_UNTYPED)
        return plan

    @classmethod
    def draw(
        cls, choices: Choices, sizes: Sizes, settings: tuple[Setting, ...] | None = None
    ) -> "Plan":
        """A dimension that is large brings the feature which it is about."""
        pick, chance, large = choices.pick, choices.chance, sizes.large
        setting = pick(settings or Planning.SETTINGS)
        subject = pick(list(large)) if large and chance(Planning.IS_ABOUT_ITS_SIZE) else None
        forms, favoured = _ABOUT.get(subject, ((), ()))
        if not subject and choices.switches and chance(Extending.IS_ABOUT_ITS_SWITCH):
            forms, favoured = _ABOUT[pick(sorted(choices.switches))]
            favoured = () if settings else favoured
        setting = pick(favoured) if favoured else setting
        disturbs = setting in _DISTURBING
        form = pick(Planning.DISTURBING_FORMS if disturbs else Planning.FORMS)
        if setting in ("tested use", "by a chain") and chance(Planning.TESTED_USE_COPIES):
            form = pick(("assign", "write"))
        form = pick(forms) if forms else form
        through_fields = (
            disturbs
            and setting not in ("through a relay", "against its signature")
            and (form == "write" or (form == "call" and chance(Planning.CALL_DISTURBS_FIELDS)))
        )
        if "fdelta" in choices.switches and "summaries" not in choices.switches:
            through_fields = through_fields and chance(Extending.THROUGH_FIELDS)
        has_paths = through_fields or not large.keys().isdisjoint(_NEEDING_PATHS)
        has_paths |= "summaries" in choices.switches
        is_alone = setting == "alone"
        feature = Planning.FEATURE_IF_ALONE if is_alone else Planning.FEATURE_OTHERWISE
        independent = not disturbs and chance(Planning.INDEPENDENT)
        if independent:
            feature = Planning.FEATURE_IF_ALONE
            has_paths = chance(Planning.FEATURE_IF_ALONE) or has_paths
        return cls(
            sizes,
            form,
            setting,
            disturbs,
            through_fields,
            pick(Planning.LINK_CHANCES_IF_DISTURBED if has_paths else Planning.LINK_CHANCES),
            calls=form == "call" or (setting == "free" and chance(Planning.FREE_HAS_CALLS)),
            domain_values=chance(feature),
            operators=chance(feature) or Size.EXPRESSION in large,
            sloppy=chance(Planning.SLOPPY_IF_ALONE if is_alone else Planning.SLOPPY_OTHERWISE),
            independent=independent,
            extra_moves=sizes[Size.MOVES],
            is_fixed=bool(forms or favoured),
        )
