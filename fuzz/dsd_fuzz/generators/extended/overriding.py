"""Gives a finished method more bodies, in new subclasses."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dsd_core.syntax.program import Method, Signature, Slot
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.extended.signatures import nearly, renamed
from dsd_fuzz.generators.tuning import Extending, Size

if TYPE_CHECKING:
    from dsd_fuzz.generators.programs import Builder


class Overrider:
    """Overrides the builder's last method, which nothing calls yet. That one stays the last."""

    def __init__(self, builder: "Builder") -> None:
        self.builder, self.world, self.choices = builder, builder.world, builder.choices
        self.pick, self.chance = self.choices.pick, self.choices.chance
        self.name = builder.methods[-1].name
        self.classes = [self.world.full_class]
        self.swaps: dict[str, dict[str, str]] = {self.name: {}}
        """By method, how it renames the parameters. Not for one whose signature is another."""

    def override(self) -> None:
        self.world.owners[self.name] = self.pick(self.lineage())
        for _ in range(Sizes(self.choices, (Size.OVERRIDES,))[Size.OVERRIDES]):
            self.add(self.subclass())
            if self.chance(Extending.INHERITS_AN_OVERRIDE):
                self.subclass()
        # Near misses go back to earlier methods, and may make objects of the new classes there.
        declarations = self.world.program(self.builder.methods)
        for growth in self.builder.growths.values():
            growth.declarations = growth.propose.declarations = declarations

    def lineage(self) -> list[str]:
        names = [self.world.full_class]
        while parent := self.world.declared[names[-1]][0]:
            names.append(parent)
        return names

    def subclass(self) -> str:
        world = self.world
        name = world.names.get("class", "", len(world.declared))
        world.declared[name] = self.pick(self.classes), ()
        world.object_classes.append(name)
        self.classes.append(name)
        return name

    def add(self, owner: str) -> None:
        builder, world, first = self.builder, self.world, self.builder.methods[-1]
        name, swap = f"{owner}.{self.name}", self.swap(first.signature)
        common = renamed(first.signature, self.swaps[self.name])
        world.owners[name], world.result_kinds[name] = owner, world.result_kinds[self.name]
        signature = renamed(common, swap)
        # Left as it is, such a signature may still come to assume more than the others.
        if (is_other := self.chance(Extending.OTHER_SIGNATURE)) and self.choices.below(3):
            signature = nearly(self.choices, common, swap, world.fields["reference"])
        sort = self.pick(Extending.OVERRIDE_BODIES)
        own = first.locals or ((Slot(world.switch, "BOT"),) if world.switch else ())
        growth = builder.growth(Method(name, signature, own, None))
        method: Method[Any] | None = Method(name, signature, (), None)
        if sort == "empty" and growth.attempt(tuple, tries=1):
            method = growth.finish(growth.current(()), growth.needed)
        elif sort != "external" or signature.postcondition:
            method = growth.grow_callee()
        if not builder.keep(growth, method):
            return
        builder.methods[-2:] = builder.methods[-1], first
        if not is_other:
            self.swaps[name] = swap
            self.agree_on(renamed(builder.methods[-2].signature, swap))
            if self.chance(Extending.COMES_FIRST):
                self.change_places(name)

    def swap(self, signature: Signature) -> dict[str, str]:
        kinds, world = self.world.names.variable_kinds, self.world
        names = [
            s.name for s in signature.parameters[1:] if s.name not in (world.pad, *world.spares)
        ]
        if not names or not self.chance(Extending.RENAMES_PARAMETERS):
            return {}
        assumed = {atom[0] for each in signature.precondition for atom in each.left | each.right}
        one = self.pick([name for name in names if name in assumed] or names)
        other = self.pick([n for n in names if kinds[n] == kinds[one] and n != one] or [one])
        return {one: other, other: one}

    def agree_on(self, signature: Signature) -> None:
        """A new body may need more of the precondition."""
        self.builder.methods[:] = [
            replace(each, signature=renamed(signature, self.swaps[each.name]))
            if each.name in self.swaps
            else each
            for each in self.builder.methods
        ]

    def change_places(self, name: str) -> None:
        """The newest body becomes that of the overridden method."""
        methods, growths, names = self.builder.methods, self.builder.growths, (name, self.name)
        methods[-2:] = replace(methods[-1], name=name), replace(methods[-2], name=self.name)
        self.swaps[name], self.swaps[self.name] = self.swaps[self.name], self.swaps[name]
        for new, growth in zip(names[::-1], [growths.pop(old, None) for old in names], strict=True):
            if growth is not None:
                growth.method, growths[new] = replace(growth.method, name=new), growth
