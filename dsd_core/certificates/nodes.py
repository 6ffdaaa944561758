"""Reads the values of a bundle's JSON, and says where one is wrong."""

import re
from functools import lru_cache
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_core.certificates.mapping import NO_SUMMARY, MethodCertificate
from dsd_core.labels.label import BOT, VARIABLE_TYPES, Flow, Label

_ATOM = re.compile(r"TOP|xdelta|(?:[\w$]+\.)+fdelta")
_KIND_NAMES = {dict: "an object", list: "a list", str: "a string", int: "a number"}


class Node:
    """A JSON value that knows where it is, so that an error can say."""

    __slots__ = ("file", "path", "value")

    def __init__(self, value: Any, path: str, file: str) -> None:
        self.value, self.path, self.file = value, path, file

    def error(self, problem: str) -> InputError:
        return InputError.about(self.file, f"the bundle is damaged: {self.path or 'it'} {problem}")

    def of(self, kind: type) -> Any:
        if type(self.value) is not kind:
            raise self.error(f"should be {_KIND_NAMES[kind]}")
        return self.value

    def __getitem__(self, key: str) -> "Node":
        if key not in self.of(dict):
            raise self.error(f'lacks "{key}"')
        return Node(self.value[key], f"{self.path}.{key}".lstrip("."), self.file)

    def items(self) -> list["Node"]:
        return [Node(v, f"{self.path}[{i}]", self.file) for i, v in enumerate(self.of(list))]

    def parts(self, count: int) -> list["Node"]:
        if len(self.of(list)) != count:
            raise self.error(f"should have {count} parts")
        return self.items()

    def address(self) -> int:
        if self.of(int) < 0:
            raise self.error("should not be negative")
        return int(self.value)

    def index(self, count: int, of_what: str) -> int:
        if not 0 <= self.of(int) < count:
            raise self.error(f"names no {of_what}")
        return int(self.value)

    def stack(self, count: int) -> int | None:
        return None if self.value is None else self.index(count, "earlier stack")

    def label(self) -> Label:
        if (label := _label(self.of(str))) is None:
            raise self.error("is not a label")
        return label

    def flows(self) -> list[Flow]:
        """One for each atom on the left."""
        sides = [_label(side) for side in self.of(str).split("~>")]
        if len(sides) != 2 or sides[0] is None or sides[1] is None:
            raise self.error("is not a flow")
        return [(atom, sides[1]) for atom in sides[0]]

    def summary(self) -> frozenset[str]:
        """Of the method that this is."""
        if "writes" not in self.of(dict):
            return NO_SUMMARY
        return frozenset([each.of(str) for each in self["writes"].items()])

    def variable_types(self) -> dict[str, str]:
        for name in self.of(dict):
            if self[name].of(str) not in VARIABLE_TYPES:
                raise self[name].error("should be BOT, XDELTA or TOP")
        return dict(self.value)


def summary_to_json(claimed: MethodCertificate) -> dict[str, list[str]]:
    return {} if claimed.writes == NO_SUMMARY else {"writes": sorted(claimed.writes)}


@lru_cache(maxsize=4096)
def _label(text: str) -> Label | None:
    atoms = [part.strip() for part in text.split("\\/")]
    if not all(atom == "BOT" or _ATOM.fullmatch(atom) for atom in atoms):
        return None
    return BOT.union(tuple(atom.split(".")) for atom in atoms if atom != "BOT")
