"""A bundle: bytecode with its signatures, and its certificate, as one JSON file."""

import json
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_base.text import read_json, require_format
from dsd_core.certificates.mapping import (
    AddressType,
    Certificate,
    Constraints,
    MethodCertificate,
    Stack,
)
from dsd_core.labels.label import BOT, VARIABLE_TYPES, Flow, Label, show_flow, show_label
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.syntax.parser import parse_bytecode
from dsd_core.syntax.printer import show_program

FORMAT = "dsd-bundle"
VERSION = 1

_ATOM = re.compile(r"TOP|xdelta|(?:[\w$]+\.)+fdelta")
_KIND_NAMES = {dict: "an object", list: "a list", str: "a string", int: "a number"}


@dataclass(frozen=True, slots=True)
class Bundle:
    program: BytecodeProgram
    certificate: Certificate


def bundle_to_text(bundle: Bundle) -> str:
    data = {
        "format": FORMAT,
        "version": VERSION,
        "bytecode": show_program(bundle.program).splitlines(),
        "methods": certificate_to_json(bundle.certificate),
    }
    return json.dumps(data, indent=1, ensure_ascii=False) + "\n"


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    def flows(constraints: Constraints) -> list[str]:
        return sorted(map(show_flow, constraints))

    def row(address: int, claimed: AddressType) -> dict[str, Any]:
        always = {"address": address, "pc": show_label(claimed.pc), "stack": claimed.stack}
        after = {"after": [flows(each) for each in claimed.after]} if claimed.after else {}
        return {**always, "constraints": flows(claimed.constraints), **after}

    return {
        name: {
            "temporaries": dict(each.temporaries),
            "stacks": [
                {"address": stack.address, "pc": show_label(stack.pc), "below": stack.below}
                for stack in each.stacks
            ],
            "mapping": [row(*item) for item in each.mapping.items()],
        }
        for name, each in certificate.items()
    }


def load_bundle(path: str | Path) -> Bundle:
    """Raises InputError for a file that is no bundle. Whether it is a true one is not asked."""
    return bundle_from_json(read_json(path), str(path))


def bundle_from_json(data: Any, name: str) -> Bundle:
    require_format(data, name, "bundle", FORMAT, VERSION)
    root = _Node(data, "", name)
    text = "".join(f"{line.of(str)}\n" for line in root["bytecode"].items())
    certificate = certificate_from_json(root["methods"].value, name)
    return Bundle(parse_bytecode(text, f"{name} (bytecode)"), certificate)


def certificate_from_json(data: Any, name: str) -> Certificate:
    methods = _Node(data, "methods", name)
    return {method: _method(methods[method]) for method in methods.of(dict)}


class _Node:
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

    def __getitem__(self, key: str) -> "_Node":
        if key not in self.of(dict):
            raise self.error(f'lacks "{key}"')
        return _Node(self.value[key], f"{self.path}.{key}".lstrip("."), self.file)

    def items(self) -> list["_Node"]:
        return [_Node(v, f"{self.path}[{i}]", self.file) for i, v in enumerate(self.of(list))]

    def address(self) -> int:
        if self.of(int) < 0:
            raise self.error("should not be negative")
        return int(self.value)

    def stack(self, count: int) -> int | None:
        if self.value is not None and not 0 <= self.of(int) < count:
            raise self.error("names no earlier stack")
        return None if self.value is None else int(self.value)

    def label(self) -> Label:
        if (label := _label(self.of(str))) is None:
            raise self.error("is not a label")
        return label

    def flows(self) -> Constraints:
        found: list[Flow] = []
        for item in self.items():
            sides = [_label(side) for side in item.of(str).split("~>")]
            if len(sides) != 2 or sides[0] is None or sides[1] is None:
                raise item.error("is not a flow")
            found += [(atom, sides[1]) for atom in sides[0]]
        return frozenset(found)


@lru_cache(maxsize=4096)
def _label(text: str) -> Label | None:
    atoms = [part.strip() for part in text.split("\\/")]
    if not all(atom == "BOT" or _ATOM.fullmatch(atom) for atom in atoms):
        return None
    return BOT.union(tuple(atom.split(".")) for atom in atoms if atom != "BOT")


def _method(node: _Node) -> MethodCertificate:
    temporaries = node["temporaries"]
    for name in temporaries.of(dict):
        if temporaries[name].of(str) not in VARIABLE_TYPES:
            raise temporaries[name].error("should be BOT, XDELTA or TOP")
    stacks = tuple(
        Stack(each["address"].address(), each["pc"].label(), each["below"].stack(number))
        for number, each in enumerate(node["stacks"].items())
    )
    mapping: dict[int, AddressType] = {}
    for row in node["mapping"].items():
        if (address := row["address"].address()) in mapping:
            raise row.error(f"types address {address} again")
        after = tuple(each.flows() for each in row["after"].items()) if "after" in row.value else ()
        stack = row["stack"].stack(len(stacks))
        mapping[address] = AddressType(row["pc"].label(), stack, row["constraints"].flows(), after)
    return MethodCertificate(temporaries.value, stacks, mapping)
