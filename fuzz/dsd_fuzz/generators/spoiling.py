"""Changes a program in one spot, with no regard for well-formedness and no knowledge of it.

One name, type, label or number gives way to another from the same program, or one item of a list is
deleted, or copied from a list like it. Or a name changes wherever it stands, so that only its
declaration can be wrong.
"""

from bisect import bisect_right
from copy import copy
from itertools import accumulate
from typing import Any

from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM, Atom, Label
from dsd_core.syntax.instructions import WITH_ADDRESS
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.tree import Constant
from dsd_engine.choices import Choices
from dsd_fuzz.generators.tuning import Declaring, Offering
from dsd_fuzz.parts import Part, parts_of, with_part
from dsd_oracles.wellformed import KEYWORDS

_TYPES = ("BOT", "TOP", "XDELTA")
_BUILT_IN_NAMES = ("this", "ret", "xdelta", "fdelta", "unknown")
_NUMBERS = (2**63 - 1, 2**63, 2**63 + 1)
_LISTS_ALIKE = (
    ("Signature.parameters", "Method.locals"),
    ("Signature.precondition", "Signature.postcondition"),
)
_DECLARATIONS = ("Class.name", "Method.name", "field.name", "variable.name")
_DECLARED_BY = {
    **dict.fromkeys(("Class.parent", "New.class_name", "new"), "Class.name"),
    **dict.fromkeys(("Call.method", "call"), "Method.name"),
    **dict.fromkeys(("Read.name", "Write.name", "getf", "putf"), "field.name"),
    **{each: each for each in _DECLARATIONS},
}
_NO_WORDS = ("Binary.operator", "Instruction.opcode", "prim", "pop", "nop")


def _breadth(part: Part) -> int:
    return 1 + len(part.value) ** 2 if isinstance(part.value, tuple | frozenset) else 1


def _with_name(label: Label, role: str, old: str, new: str) -> Label:
    def renamed(atom: Atom) -> Atom:
        roles = ("variable.name", *["field.name"] * (len(atom) - 1))
        return tuple(
            [new if each == (role, old) else each[1] for each in zip(roles, atom, strict=True)]
        )

    return frozenset(map(renamed, label))


class Spoiler:
    """A role is picked first and then a part in it, so that rare roles get their turn."""

    def __init__(self, choices: Choices, program: Program[Any]) -> None:
        self.choices, self.program = choices, program
        self.pick, self.chance = choices.pick, choices.chance
        self.lists: dict[str, list[Part]] = {}
        self.words: dict[str, list[Part]] = {}
        for part in parts_of(program):
            role = part.owner.opcode if part.role == "Instruction.operand" else part.role
            if isinstance(part.value, tuple):
                self.lists.setdefault(role, []).append(part)
            elif role not in _NO_WORDS and (
                isinstance(part.value, str | int | frozenset) or role == "Class.parent"
            ):
                self.words.setdefault(role, []).append(part)

    def spoilt(self) -> Program[Any] | None:
        operation = self.pick(Offering.OPERATIONS)
        if operation == "rename everywhere":
            return self.renamed_everywhere()
        roles = self.words if operation == "rename" else self.lists
        role = self.role_among(roles)
        # The first and the last of anything are where loops go wrong.
        parts = roles[role]
        part = self.pick((parts[0], parts[-1]) if self.chance(Offering.AT_AN_END) else parts)
        if operation == "rename":
            return with_part(self.program, part, self.other_word(role, part))
        items = list(part.value)
        at = self.choices.below(len(items) + 1)
        if operation == "delete":
            del items[at : at + 1]
        elif donors := self.donors(role):
            items.insert(at, copy(self.pick(donors)))
        # The grammar itself asks for these, and it gives an external method no variables.
        is_unwritable = not items and role in ("Program.classes", "Signature.parameters")
        is_unwritable |= isinstance(part.owner, Method) and part.owner.body is None
        if is_unwritable or len(items) == len(part.value):
            return None
        return with_part(self.program, part, type(part.value)(items))

    def role_among(self, roles: dict[str, list[Part]]) -> str:
        """Every role alike, or by size: what is large has the most spots to overlook."""
        if not self.chance(Offering.BY_SIZE):
            return self.pick(list(roles))
        ends = list(accumulate(sum(map(_breadth, parts)) for parts in roles.values()))
        return list(roles)[bisect_right(ends, self.choices.below(ends[-1]))]

    def renamed_everywhere(self) -> Program[Any] | None:
        role = self.pick(_DECLARATIONS)
        declaration, program = self.pick(self.words[role]), self.program
        old, new = declaration.value, self.other_word(role, declaration)
        if old in _BUILT_IN_NAMES:
            return None
        for other, parts in self.words.items():
            is_alike = _DECLARED_BY.get(other, "variable.name") == role
            for part in parts:
                if isinstance(part.value, frozenset):
                    if (label := _with_name(part.value, role, old, new)) != part.value:
                        # No text can have a keyword in a label.
                        if new in KEYWORDS:
                            return None
                        program = with_part(program, part, label)
                elif is_alike and part.value == old:
                    program = with_part(program, part, new)
        return program

    def donors(self, role: str) -> list[Any]:
        alike = next((roles for roles in _LISTS_ALIKE if role in roles), (role,))
        return [item for each in alike for part in self.lists.get(each, ()) for item in part.value]

    def name(self, declared_by: str) -> str:
        if self.chance(Offering.BUILT_IN_NAME):
            return self.pick(_BUILT_IN_NAMES)
        if self.chance(Offering.NAME_OF_ANY_ROLE):
            declared_by = self.pick(_DECLARATIONS)
        name: str = self.pick(self.words[declared_by]).value
        # No text can have the class in the name of a method that overrides.
        return name.rpartition(".")[2]

    def atom(self) -> Atom:
        path = [self.name("variable.name")]
        while self.chance(Offering.LONGER_PATH):
            path.append(self.name("field.name"))
        return self.pick(((*path, "fdelta"),) * 6 + (XDELTA_ATOM, TOP_ATOM))

    def label(self, old: Label) -> Label:
        kept = old - {self.pick(sorted(old))} if old and self.choices.below(2) else old
        return kept | {self.atom()} if kept == old or self.choices.below(2) else kept

    def other_word(self, role: str, part: Part) -> Any:
        if isinstance(part.value, frozenset):
            return self.label(part.value)
        if role.endswith("type"):
            return self.pick(Declaring.FIELD_TYPES if role == "field.type" else _TYPES)
        if role in WITH_ADDRESS:
            method = self.program.classes[int(part.way[0])].methods[int(part.way[2])]
            return len(method.body or ()) + self.choices.below(3)
        if isinstance(part.owner, Constant) or role == "push":
            return self.pick(_NUMBERS) * (self.pick((1, -1)) if role == "push" else 1)
        if role == "Class.parent" and part.value and self.choices.below(2):
            return None
        if role in _DECLARATIONS and self.chance(Offering.KEYWORD):
            return self.pick(KEYWORDS)
        return self.name(_DECLARED_BY.get(role, "variable.name"))
