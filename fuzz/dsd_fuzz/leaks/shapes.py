"""Infers what each variable and field should hold, so that runs get far.

Names that share values are unified. Where their uses disagree, the nearest use wins.
"""

from collections import defaultdict
from dataclasses import dataclass

from dsd_fuzz.generators.names import Kind
from dsd_fuzz.leaks.usage import FIELD, Name, Usage

KINDS: tuple[Kind, ...] = ("number", "reference", "domain")


@dataclass(frozen=True, slots=True)
class Shape:
    """`likely` kinds serve most states, and `possible` ones the odd state."""

    likely: tuple[Kind, ...]
    possible: tuple[Kind, ...]
    classes: tuple[str, ...]
    nullable: bool


@dataclass(slots=True)
class _Group:
    fields: frozenset[str]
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
            group = _Group(fields, not members.isdisjoint(usage.nullable))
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
            shape = Shape(likely, possible, classes, group.nullable)
        else:
            guess: tuple[Kind, ...] = ("number", "reference") if group.nullable else ("number",)
            shape = Shape(guess, KINDS, classes, nullable=True)
        self[name] = shape
        return shape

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
        if name[0] != FIELD and name[1] == "this":
            # Calls are static, so any class will do, but a reader expects the method's own.
            home = self.homes[name[0]]
            if home in classes:
                inherited = frozenset(usage.program.layouts[home])
                heirs = self._having(inherited | group.fields)
                return (home, *heirs) if len(inherited) > 1 else (home,)
        return classes

    def _having(self, fields: frozenset[str]) -> tuple[str, ...]:
        if fields not in self.having:
            owners = sorted((self.owners[field] for field in fields), key=len)
            self.having[fields] = tuple(sorted(set.intersection(*owners)))
        return self.having[fields]
