"""Random classes and signatures."""

from functools import cache
from typing import Any

from dsd_core.labels.label import BOT, TOP, VARIABLE_TYPES, XDELTA, Label, Path, domain_of
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from dsd_engine.choices import Choices
from dsd_fuzz.generators.kinds import Kind
from dsd_fuzz.generators.plans import Plan

slot = cache(Slot)

FIELD_KINDS: dict[str, Kind] = {
    "fdelta": "domain", "v": "number", "w": "number",
    "next": "reference", "link": "reference", "dom": "domain",
}  # fmt: skip
VARIABLE_KINDS: dict[str, Kind] = {
    "xdelta": "domain", "d": "domain", "n": "number", "m": "number", "k": "number",
    "this": "reference", "p": "reference", "q": "reference", "r": "reference",
}  # fmt: skip

_VALUE_TYPES = (*("FDELTA",) * 6, "BOT", "TOP")
_LINK_TYPES = ("BOT", "BOT", "BOT", "FDELTA", "FDELTA", "TOP")
_TYPE_MIXES = (
    ("BOT", "TOP"),
    ("BOT", "XDELTA"),
    ("BOT", "BOT", "XDELTA", "TOP"),
    ("BOT", "XDELTA", "TOP"),
)


class World:
    """The classes of one program. Objects are of class Cell, or of its subclass if there is one."""

    def __init__(self, choices: Choices, plan: Plan) -> None:
        self.choices = choices
        self.plan = plan
        is_undermined = plan.setting == "against its condition"
        self.types = choices.pick(_TYPE_MIXES[-2:] if is_undermined else _TYPE_MIXES)
        pick, chance = choices.pick, choices.chance
        fields = [
            slot("fdelta", "BOT"),
            slot("v", "FDELTA" if plan.disturbs else pick(_VALUE_TYPES)),
        ]
        if chance(0.2):
            fields.append(slot("w", pick(("BOT", "TOP", "FDELTA"))))
        if plan.link_chance:
            fields.append(slot("next", pick(_LINK_TYPES + ("BOT",) * 12 * plan.disturbs)))
        if plan.domain_values and chance(0.4):
            fields.append(slot("dom", pick(("BOT", "TOP", "FDELTA"))))
        self.declared: dict[str, tuple[str | None, tuple[Slot, ...]]] = {
            "Cell": (None, tuple(fields))
        }
        self.object_classes: tuple[str, ...] = ("Cell",)
        if chance(0.3 if plan.form == "new" or plan.sloppy else 0.04):
            link = slot("link", pick(("BOT", "BOT", "FDELTA", "TOP")))
            self.declared["Node"] = ("Cell", (link,))
            self.object_classes = ("Node", "Node", "Node", "Cell")
            fields.append(link)
        if plan.calls and chance(0.2):
            self.declared["Main"] = (None, (slot("fdelta", "BOT"),))
        self.fields: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": []}
        for each in fields:
            self.fields[FIELD_KINDS[each.name]].append(each.name)
        self.promised: tuple[Constraint, ...] = ()
        self.owners: dict[str, str] = {}
        self.result_kinds: dict[str, Kind] = {}

    def program(self, methods: list[Method[Any]]) -> Program[Any]:
        return Program(
            Class(name, parent, fields, tuple([m for m in methods if self.owners[m.name] == name]))
            for name, (parent, fields) in self.declared.items()
        )

    def declare(self, name: str, *, is_callee: bool) -> Method[Any]:
        """A method with no body and no precondition yet."""
        choices, types = self.choices, self.types
        pick, chance = choices.pick, choices.chance
        self.owners[name] = pick(list(self.declared))
        names = [*"pqr"[: pick((0, 1, 1, 2) if is_callee else (1, 2, 2, 2, 3))]]
        names += "nmk"[: pick((0, 1, 1) if is_callee else (1, 1, 2, 2, 3))]
        if self.plan.domain_values:
            names.append("d")
        if is_callee and self.plan.through_fields and "p" not in names:
            names.insert(0, "p")
        is_used_later = self.plan.disturbs and self.plan.setting != "against its condition"
        public = 0.7 if is_used_later else 0.3
        # Every read through a secret reference is secret, which leaves a program little to do.
        slots = [slot(n, "BOT" if n in "pqr" and chance(public) else pick(types)) for n in names]
        own = (slots.pop(choices.below(len(slots) - 1)),) if len(slots) > 2 and chance(0.08) else ()
        kind = self.result_kinds[name] = self.result_kind(is_callee=is_callee)
        this_type = pick(types) if not chance(public + 0.1) else "BOT"
        has_pc = chance(self.pc_chance() if is_callee else 0.1)
        has_post = kind == "reference" and chance(0.55 if is_callee else 0.4)
        postcondition = self.postcondition() if has_post else ()
        if self.promised and chance(0.3):
            # Promise what a callee promises, as a wrapper would.
            self.result_kinds[name], postcondition = "reference", self.promised
        self.promised = postcondition
        dependent = (
            kind == "number"
            and is_callee
            and not has_pc
            and chance(0.7 if self.plan.domain_values else 0.3)
        )
        signature = Signature(
            (slot("xdelta", "BOT"), *slots),
            this_type,
            pick(("TOP", "XDELTA", "XDELTA", "XDELTA"))
            if dependent or (has_pc and chance(0.2))
            else pick(types),
            self.signature_pc([slot("this", this_type), *slots]) if has_pc else BOT,
            (),
            postcondition,
        )
        return Method(name, signature, own, None)

    def result_kind(self, *, is_callee: bool) -> Kind:
        plan, chance = self.plan, self.choices.chance
        if is_callee and plan.disturbs:
            return "number" if plan.through_fields else "reference"
        if plan.domain_values and chance(0.1):
            return "domain"
        return "reference" if chance(0.5 if plan.form == "new" else 0.2) else "number"

    def pc_chance(self) -> float:
        """A callee's pc matters where it is called under a condition."""
        return 0.9 if self.plan.setting == "under a condition" else 0.15

    def signature_pc(self, inputs: list[Slot]) -> Label:
        pick = self.choices.pick
        owner = pick([each for each in inputs if VARIABLE_KINDS[each.name] == "reference"])
        # To be well formed, a pc that mentions a path includes the type of its variable.
        return pick(
            (TOP, TOP, XDELTA, XDELTA, domain_of((owner.name,)) | VARIABLE_TYPES[owner.type])
        )

    def postcondition(self) -> tuple[Constraint, ...]:
        choices = self.choices
        path: Path = ("ret",)
        if self.fields["reference"] and choices.chance(0.25):
            path = ("ret", choices.pick(self.fields["reference"]))
        own = domain_of(path)
        options = [(own, BOT), (TOP, own)]
        if len(path) > 1:
            options += [(own, domain_of(("ret",))), (domain_of(("ret",)), own)]
        return (Constraint(*choices.pick(options)),)
