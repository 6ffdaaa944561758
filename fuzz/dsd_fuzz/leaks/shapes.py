"""Infers what each variable and field should hold, so that runs get far.

Names that share values are unified. Where their uses disagree, the nearest use wins.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import filterfalse, islice

from dsd_fuzz.generators.names import Kind
from dsd_fuzz.leaks.usage import FIELD, Name, Usage
from dsd_oracles.user_case import receivers_of

KINDS: tuple[Kind, ...] = ("number", "reference", "domain")


@dataclass(frozen=True, slots=True)
class Shape:
    """`likely` kinds serve most states, and `possible` ones the odd state.

    `ends` are the classes that end a list or a tree, where dispatch takes the place of null.
    """

    likely: tuple[Kind, ...]
    possible: tuple[Kind, ...]
    classes: tuple[str, ...]
    nullable: bool
    ends: tuple[str, ...] = ()


@dataclass(slots=True)
class _Group:
    fields: frozenset[str]
    dispatched: list[str]
    nullable: bool


class Shapes(dict[Name, Shape]):
    """Filled on demand."""

    def __init__(self, usage: Usage) -> None:
        self.usage = usage
        classes = usage.program.classes
        self.all_classes = tuple(each.name for each in classes)
        self.homes = {method.name: each.name for each in classes for method in each.methods}
        self.owners: dict[str, set[str]] = defaultdict(set)
        for name in self.all_classes:
            for field in usage.program.layouts[name]:
                self.owners[field].add(name)
        self.distances = {kind: self._distances(kind) for kind in KINDS}
        self.groups: dict[Name, _Group] = {}
        self.having: dict[frozenset[str], tuple[str, ...]] = {frozenset(): self.all_classes}

    def _distances(self, kind: Kind) -> dict[Name, int]:
        """How many assignments lie between each name and a use as this kind."""
        links = self.usage.links
        distances: dict[Name, int] = {}
        front, distance = self.usage.demanded[kind], 0
        while front or distance == 0:
            distances.update(dict.fromkeys(front, distance))
            following = {other for name in front for other in links.get(name, ())}
            if distance == 0:
                following |= self.usage.suggested[kind]
            front, distance = {name for name in following if name not in distances}, distance + 1
        return distances

    def _group(self, name: Name) -> _Group:
        if name not in self.groups:
            usage, members, pending = self.usage, {name}, [name]
            while pending:
                new = usage.links.get(pending.pop(), set()) - members
                members |= new
                pending += new
            fields = frozenset(field for each in members for field in usage.fields.get(each, ()))
            called = {method for each in members for method in usage.dispatched.get(each, ())}
            group = _Group(fields, sorted(called), not members.isdisjoint(usage.nullable))
            self.groups.update(dict.fromkeys(members, group))
        return self.groups[name]

    def __missing__(self, name: Name) -> Shape:
        if name == (FIELD, "fdelta") or (name[0] != FIELD and name[1] == "xdelta"):
            return Shape(("domain",), ("domain",), (), nullable=False)
        group = self._group(name)
        classes = self._classes(name, group)
        near = {kind: self.distances[kind][name] for kind in KINDS if name in self.distances[kind]}
        likely = tuple(kind for kind in near if near[kind] == min(near.values()))
        if name[0] != FIELD and name[1] == "this":
            shape = Shape(("reference",), ("reference",), classes, nullable=False)
        elif near:
            possible = tuple(near) if 0 in near.values() else (*near, *KINDS)
            shape = Shape(likely, possible, classes, group.nullable, self._ends(classes, group))
        else:
            guess: tuple[Kind, ...] = ("number", "reference") if group.nullable else ("number",)
            shape = Shape(guess, KINDS, classes, nullable=True)
        self[name] = shape
        return shape

    def _ends(self, classes: tuple[str, ...], group: _Group) -> tuple[str, ...]:
        layouts = self.usage.program.layouts

        def goes_on(name: str) -> bool:
            return any(self.groups.get((FIELD, field)) is group for field in layouts[name])

        return tuple(filterfalse(goes_on, classes)) if group.dispatched else ()

    def _classes(self, name: Name, group: _Group) -> tuple[str, ...]:
        """Those with all the fields reached through the name, or else with as many as can be."""
        usage = self.usage
        own = frozenset(usage.fields.get(name, ()))
        close = own.union(*[usage.fields.get(other, ()) for other in usage.links.get(name, ())])
        choices = [self._having(fields) for fields in (group.fields, close, own) if fields]
        classes = next(filter(None, choices), ())
        if not classes:
            wanted = sorted((own or close or group.fields) - {"fdelta"})
            classes = tuple(c for field in wanted for c in self._having(frozenset([field])))
        classes = classes or self.all_classes
        picking = self._picking(group.dispatched, classes, own)
        if name[0] == FIELD or name[1] != "this":
            # A class outside the hierarchy runs the overridden method, so it is kept, but rare.
            return picking * (1 + 3 * len(classes) // max(len(picking), 1)) + classes
        # Most methods run on any class, but a reader expects their own.
        if (home := self.homes[name[0]]) in classes:
            inherited = frozenset(usage.program.layouts[home])
            heirs = self._having(inherited | group.fields)
            classes = (home, *heirs) if len(inherited) > 1 else (home,)
        classes += picking
        if (receivers := receivers_of(usage.program, name[0])) is not None:
            return tuple(filter(set(receivers).__contains__, classes)) or tuple(receivers)
        return classes

    def _picking(
        self, dispatched: list[str], likely: tuple[str, ...], fields: frozenset[str]
    ) -> tuple[str, ...]:
        """For each method that these calls may run, a class that picks it."""
        program, picking = self.usage.program, list[str]()
        pools = (set(likely), set(self._having(fields))) if dispatched else ()
        for method in (each for called in dispatched for each in program.implementations(called)):
            home, receivers = self.homes[method.name], receivers_of(program, method.name) or ()
            fitting = (each for pool in pools for each in (home, *receivers) if each in pool)
            picking += islice(fitting, 1)
        return tuple(picking)

    def _having(self, fields: frozenset[str]) -> tuple[str, ...]:
        if fields not in self.having:
            owners = sorted((self.owners[field] for field in fields), key=len)
            self.having[fields] = tuple(sorted(set.intersection(*owners)))
        return self.having[fields]
