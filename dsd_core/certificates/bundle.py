"""A bundle: bytecode with its signatures, and its certificate, as one JSON file."""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from dsd_base.text import read_json, require_format
from dsd_core.certificates import compact, spelled_out
from dsd_core.certificates.mapping import Certificate
from dsd_core.certificates.nodes import Node
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.syntax.parser import parse_bytecode
from dsd_core.syntax.printer import show_program

FORMAT = "dsd-bundle"
VERSION = 3
# Version 3 names its rules. Under the default ones, older readers can go on reading.
_VERSION_WITHOUT_RULES = 2
RULES = ("sound", "extended")


@dataclass(frozen=True, slots=True)
class Bundle:
    program: BytecodeProgram
    certificate: Certificate
    rules: str = "sound"


def bundle_to_text(bundle: Bundle) -> str:
    """A line for each line of bytecode and for each method, so that people can read the code."""
    write = partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
    code = [write(line.strip()) for line in show_program(bundle.program).splitlines()]
    claims = compact.certificate_to_json(bundle.certificate)
    methods = [f"{write(name)}:{write(each)}" for name, each in claims.items()]
    head = f'{{"format": "{FORMAT}", "version": {VERSION}, "rules": "{bundle.rules}",'
    if bundle.rules == "sound":
        head = f'{{"format": "{FORMAT}", "version": {_VERSION_WITHOUT_RULES},'
    lines = [head, '"bytecode": [', ",\n".join(code), '],\n"methods": {', ",\n".join(methods), "}}"]
    return "\n".join(lines) + "\n"


def load_bundle(path: str | Path) -> Bundle:
    """Raises InputError for a file that is no bundle. Whether it is a true one is not asked."""
    return bundle_from_json(read_json(path), str(path))


def bundle_from_json(data: Any, name: str) -> Bundle:
    version = require_format(data, name, "bundle", FORMAT, VERSION)
    root = Node(data, "", name)
    text = "".join(f"{line.of(str)}\n" for line in root["bytecode"].items())
    rules = root["rules"].of(str) if version > _VERSION_WITHOUT_RULES else "sound"
    if rules not in RULES:
        raise root["rules"].error(f"should be {' or '.join(RULES)}")
    reader = spelled_out if version == 1 else compact
    certificate = reader.certificate_from_json(root["methods"].value, name)
    return Bundle(parse_bytecode(text, f"{name} (bytecode)"), certificate, rules)
