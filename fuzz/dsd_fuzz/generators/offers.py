"""What users hand in: text in any style, of programs that are right or wrong in one spot.

The wrong ones come from changes that know no condition: one name, type or number gives way to
another from the same program, or one item of a list is deleted or copied from another.
"""

from collections.abc import Iterator
from copy import copy
from typing import Any

from dsd_core.syntax.instructions import WITH_ADDRESS, Instruction
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.tree import Binary, Constant
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.near_misses import near_miss
from dsd_fuzz.generators.programs import well_typed_program
from dsd_fuzz.generators.sums import sums_program
from dsd_fuzz.generators.tuning import Declaring, Effort, Offering
from dsd_fuzz.parts import Part, parts_of, with_part
from dsd_oracles.front_door import Offer, as_text

_TYPES = ("BOT", "TOP", "XDELTA")
_BUILT_IN_NAMES = ("this", "ret", "xdelta", "fdelta")
_NUMBERS = (2**63 - 1, 2**63, 2**63 + 1)


def offers(choices: Choices, toolchain: Toolchain) -> Iterator[Offer]:
    def styled(program: Program[Any]) -> Offer:
        return as_text(program, choices.below(Offering.STYLES))

    if choices.chance(Offering.IS_ARITHMETIC):
        yield styled(sums_program(choices)[0])
        return
    if choices.chance(Offering.IS_BYTECODE):
        generated = bytecode_program(choices, toolchain, typed=True)
    else:
        generated = well_typed_program(choices, toolchain)
    if generated is None:
        return
    program = generated.program
    yield styled((choices.below(2) and near_miss(generated)) or program)
    spoiler = _Spoiler(choices, program)
    for _ in range(Effort.MALFORMATIONS):
        if spoilt := spoiler.spoilt():
            yield styled(spoilt) if choices.chance(Offering.MALFORMED_AS_TEXT) else Offer(spoilt)


class _Spoiler:
    """A role is picked first and then a part in it, so that rare roles get their turn."""

    def __init__(self, choices: Choices, program: Program[Any]) -> None:
        self.choices, self.program, self.pick = choices, program, choices.pick
        self.lists: dict[str, list[Part]] = {}
        self.words: dict[str, list[Part]] = {}
        for part in parts_of(program):
            if isinstance(part.value, tuple):
                self.lists.setdefault(part.role, []).append(part)
            elif isinstance(part.value, str | int | frozenset) or part.role == "Class.parent":
                is_operator = isinstance(part.owner, Binary) or part.role == "Instruction.opcode"
                is_operator |= isinstance(part.owner, Instruction) and part.owner.opcode == "prim"
                if not is_operator:
                    self.words.setdefault(part.role, []).append(part)
        declared = [p for ps in self.words.values() for p in ps if p.role.endswith(".name")]
        self.names = [*_BUILT_IN_NAMES, "unknown", *[part.value for part in declared]]

    def spoilt(self) -> Program[Any] | None:
        operation = self.pick(Offering.OPERATIONS)
        roles = self.words if operation == "rename" else self.lists
        part = self.pick(roles[self.pick(list(roles))])
        if operation == "rename":
            return with_part(self.program, part, self.other_word(part))
        items = list(part.value)
        at = self.choices.below(len(items) + 1)
        if operation == "transplant":
            if not (donors := self.donors(part)):
                return None
            items.insert(at, copy(self.pick(donors)))
        else:
            del items[at : at + 1]
        # The grammar itself asks for these, and it gives an external method no variables.
        is_unwritable = not items and part.role in ("Program.classes", "Signature.parameters")
        if is_unwritable or (isinstance(part.owner, Method) and part.owner.body is None):
            return None
        return with_part(self.program, part, type(part.value)(items))

    def donors(self, part: Part) -> list[Any]:
        like = next(
            (roles for roles in _ALIKE if part.role in roles),
            (part.role,),
        )
        return [item for role in like for each in self.lists.get(role, ()) for item in each.value]

    def name(self, part: Part) -> str:
        if self.choices.chance(Offering.NAME_OF_ANY_ROLE):
            return self.pick(self.names)
        like = _DECLARED_BY.get(part.role, part.role)
        return self.pick(
            [p.value for p in self.words.get(like, ()) if isinstance(p.value, str)] or self.names
        )

    def other_word(self, part: Part) -> Any:
        owner, value = part.owner, part.value
        if isinstance(value, frozenset):
            fields = [self.pick(self.names) for _ in range(self.choices.below(2))]
            added = self.pick(((self.pick(self.names), *fields, "fdelta"), ("xdelta",)))
            return (
                value - {self.pick(sorted(value))}
                if value and self.choices.below(2)
                else value | {added}
            )
        if part.role.endswith("type"):
            return self.pick(Declaring.FIELD_TYPES if part.role.startswith("field") else _TYPES)
        if isinstance(owner, Instruction) and owner.opcode in WITH_ADDRESS:
            return value + 1 + self.choices.below(2)
        if isinstance(owner, Constant):
            return self.pick(_NUMBERS)
        if isinstance(owner, Instruction) and owner.opcode == "push":
            return self.pick(_NUMBERS) * self.pick((1, -1))
        return (
            None
            if part.role == "Class.parent" and value and self.choices.below(2)
            else self.name(part)
        )


_ALIKE = (
    ("Signature.parameters", "Method.locals"),
    ("Signature.precondition", "Signature.postcondition"),
)
_DECLARED_BY = {
    "Class.parent": "Class.name",
    "New.class_name": "Class.name",
    "Call.method": "Method.name",
}
