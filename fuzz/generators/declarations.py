"""Classes and signatures, and the features that one program is allowed to use."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from dsd_core.labels.label import BOT, TOP, VARIABLE_TYPES, XDELTA, Label, Path, domain_of
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from fuzz.engine.choices import Choices
from fuzz.generators.kinds import Kind

slot = cache(Slot)

FIELD_KINDS: dict[str, Kind] = {
    "fdelta": "domain", "v": "number", "w": "number",
    "next": "reference", "link": "reference", "dom": "domain",
}  # fmt: skip
VARIABLE_KINDS: dict[str, Kind] = {
    "xdelta": "domain", "d": "domain", "n": "number", "m": "number", "k": "number",
    "this": "reference", "p": "reference", "q": "reference", "r": "reference",
}  # fmt: skip

_TYPE_MIXES = (
    ("BOT", "BOT", "TOP"),
    ("BOT", "BOT", "XDELTA"),
    ("BOT", "BOT", "XDELTA", "TOP"),
    ("BOT", "XDELTA", "TOP"),
)


@dataclass(slots=True)
class Features:
    """Swarm testing: what a program leaves out makes room for the rest to interact."""

    calls: bool
    creation: bool
    writes: bool
    branches: bool
    loops: bool
    long_paths: bool
    domain_values: bool
    operators: bool
    sloppy: bool

    @classmethod
    def draw(cls, choices: Choices) -> "Features":
        chance = choices.chance
        return cls(
            calls=chance(0.4),
            creation=chance(0.35),
            writes=chance(0.7),
            branches=chance(0.65),
            loops=chance(0.25),
            long_paths=chance(0.5),
            domain_values=chance(0.15),
            operators=chance(0.4),
            sloppy=chance(0.06),
        )


class World:
    """The classes of one program. Objects are of class Cell, or of its subclass if there is one."""

    def __init__(self, choices: Choices, features: Features) -> None:
        self.choices = choices
        self.features = features
        self.types = choices.pick(_TYPE_MIXES)
        pick, chance = choices.pick, choices.chance
        fields = [slot("fdelta", "BOT"), slot("v", pick(("FDELTA",) * 6 + ("BOT", "TOP")))]
        if chance(0.3):
            fields.append(slot("w", pick(("BOT", "TOP", "FDELTA"))))
        if features.long_paths:
            fields.append(slot("next", pick(("BOT",) * 4 + ("FDELTA", "FDELTA", "TOP"))))
        if features.domain_values and chance(0.4):
            fields.append(slot("dom", pick(("BOT", "TOP", "FDELTA"))))
        self.declared: dict[str, tuple[str | None, tuple[Slot, ...]]] = {
            "Cell": (None, tuple(fields))
        }
        self.object_classes: tuple[str, ...] = ("Cell",)
        if chance(0.15):
            link = slot("link", pick(("BOT", "BOT", "FDELTA", "TOP")))
            self.declared["Node"] = ("Cell", (link,))
            self.object_classes = ("Node", "Node", "Node", "Cell")
            fields.append(link)
        if features.calls and chance(0.2):
            self.declared["Main"] = (None, (slot("fdelta", "BOT"),))
        self.fields: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": []}
        for each in fields:
            self.fields[FIELD_KINDS[each.name]].append(each.name)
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
        names = [*"pqr"[: pick((0, 1, 1, 2) if is_callee else (1, 1, 2, 2, 3))]]
        names += "nmk"[: pick((0, 1, 1) if is_callee else (1, 1, 2, 2, 3))]
        if self.features.domain_values:
            names.append("d")
        # Every read through a secret reference is secret, which leaves a program little to do.
        slots = [slot(n, "BOT" if n in "pqr" and chance(0.45) else pick(types)) for n in names]
        own = (slots.pop(choices.below(len(slots))),) if len(slots) > 2 and chance(0.2) else ()
        kind = self.result_kinds[name] = pick(("number", "number", "reference"))
        if self.features.domain_values and chance(0.3):
            kind = self.result_kinds[name] = "domain"
        this_type = pick(types) if chance(0.4) else "BOT"
        has_pc = chance(0.35 if is_callee else 0.08)
        has_post = kind == "reference" and chance(0.6 if is_callee else 0.3)
        signature = Signature(
            (slot("xdelta", "BOT"), *slots),
            this_type,
            pick(("TOP", "XDELTA", "XDELTA")) if has_pc and chance(0.7) else pick(types),
            self.signature_pc([slot("this", this_type), *slots]) if has_pc else BOT,
            (),
            self.postcondition() if has_post else (),
        )
        return Method(name, signature, own, None)

    def signature_pc(self, inputs: list[Slot]) -> Label:
        pick = self.choices.pick
        owner = pick([each for each in inputs if VARIABLE_KINDS[each.name] == "reference"])
        # To be well formed, a pc that mentions a path includes the type of its variable.
        return pick((TOP, XDELTA, domain_of((owner.name,)) | VARIABLE_TYPES[owner.type]))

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
