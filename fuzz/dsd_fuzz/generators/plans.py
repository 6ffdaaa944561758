"""What one program is about: a form of assignment, a setting for it, and the features it may use.

A bug needs several things to meet, and independent choices rarely bring them together. So each
program takes one cell of the table of forms and settings, and leaves most else out (swarm testing).
"""

from dataclasses import dataclass
from typing import Literal

from dsd_engine.choices import Choices

Form = Literal["assign", "write", "new", "call"]
Setting = Literal[
    "alone", "under a condition", "against its condition",
    "before a use", "after an assumption", "after a test", "in one arm", "in a loop",
    "tested use", "free",
]  # fmt: skip

_FORMS: tuple[Form, ...] = (*("assign", "write", "new") * 2, "assign", *("call",) * 5)
_DISTURBING_FORMS: tuple[Form, ...] = (*("assign", "new") * 2, *("write",) * 4, *("call",) * 5)
_DISTURBING: tuple[Setting, ...] = (
    *("against its condition", "before a use") * 4, *("after an assumption",) * 4,
    "after a test", "in one arm", "in one arm", "in a loop", "in a loop",
)  # fmt: skip
_SETTINGS: tuple[Setting, ...] = (
    *("alone",) * 9, *("under a condition",) * 8, *("tested use",) * 4, *("free",) * 2,
    *_DISTURBING,
)  # fmt: skip

_BRANCHING: tuple[Setting, ...] = (
    *("alone", "tested use") * 2,
    *("under a condition",) * 6,
    "free",
)


@dataclass(slots=True)
class Plan:
    form: Form
    setting: Setting
    through_fields: bool
    """Whether paths are changed by writing a field in them, and not by assigning their variable."""
    link_chance: float
    """How likely a path is to go on through one more field."""
    calls: bool
    domain_values: bool
    operator_depth: int
    sloppy: bool
    """Sometimes ignores what kind of value a name holds."""
    keeps_secrets: bool
    """Refuses to assume that a domain is BOT, which would leave nothing there to leak."""
    extra_moves: int

    @property
    def disturbs(self) -> bool:
        return self.setting in _DISTURBING

    @property
    def pairs(self) -> int:
        """More where it takes a particular alias or cycle for anything to go wrong."""
        return 16 if self.through_fields else 6

    @property
    def external_chance(self) -> float:
        """A stand-in tells all it may and costs nothing to make, but it never writes."""
        return 0.15 if self.setting == "free" else 0.4

    @classmethod
    def for_bytecode(cls, choices: Choices) -> "Plan":
        """Mostly branches: what assignments do to flows is the same as in source."""
        return cls.draw(choices, _SETTINGS if choices.chance(0.2) else _BRANCHING)

    @classmethod
    def for_forgery(cls, choices: Choices) -> "Plan":
        """Programs that lean on their preconditions, which gives a forger something to remove."""
        plan = cls.draw(choices, (*("under a condition", "before a use") * 2, "free"))
        if plan.setting == "before a use" and choices.chance(0.5):
            plan.form, plan.calls, plan.through_fields = "call", True, False
        plan.keeps_secrets, plan.extra_moves = False, min(plan.extra_moves, 2)
        return plan

    @classmethod
    def draw(cls, choices: Choices, settings: tuple[Setting, ...] = _SETTINGS) -> "Plan":
        pick, chance = choices.pick, choices.chance
        setting = pick(settings)
        form = pick(_DISTURBING_FORMS if setting in _DISTURBING else _FORMS)
        if setting == "tested use" and chance(0.8):
            form = pick(("assign", "write"))
        is_free = setting == "free"
        through_fields = setting in _DISTURBING and (
            form == "write" or (form == "call" and chance(0.45))
        )
        return cls(
            form,
            setting,
            through_fields,
            link_chance=pick((0.1, 0.45) if through_fields else (0, 0, 0, 0, 0.25, 0.5)),
            calls=form == "call" or (is_free and chance(0.3)),
            domain_values=chance(0.55 if setting == "alone" else 0.12),
            operator_depth=2 * chance(0.4 if setting == "alone" else 0.15),
            sloppy=chance(0.15 if setting == "alone" else 0.02),
            keeps_secrets=setting in ("alone", "under a condition", "free") and chance(0.85),
            extra_moves=pick((2, 3, 4, 8)) if is_free else pick((0, 0, 0, 0, 0, 1, 1, 2)),
        )

    @classmethod
    def lavish(cls, choices: Choices) -> "Plan":
        """Much of the language at once, for a program that need not type."""
        pick, chance = choices.pick, choices.chance
        form = pick(_FORMS)
        return cls(
            form,
            "free" if chance(0.7) else pick(_SETTINGS),
            through_fields=False,
            link_chance=pick((0, 0.25, 0.4)),
            calls=form == "call",
            domain_values=chance(0.3),
            operator_depth=pick((0, 2, 3, 3)),
            sloppy=chance(0.4),
            keeps_secrets=False,
            extra_moves=pick((1, 2, 3, 4)),
        )
