"""Whatever a file holds, its reader gives a result or diagnostics that can be shown."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from dsd_base.diagnostics import InputError
from dsd_base.lattice import parse_lattice
from dsd_base.text import read_text
from dsd_core.certificates.bundle import load_bundle
from dsd_core.certificates.verifier import Verifier
from dsd_core.ir.translator import NoIrError, Translator
from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_engine.finding import load_finding, replay
from dsd_engine.target import Target
from dsd_fuzz.calculus import LOCATION
from fuzz.conftest import SEED

ROOT = Path(__file__).parent.parent
# A draw from Hypothesis costs more than a read, so each example seeds this many files.
FILES_PER_EXAMPLE = 5

FRAGMENTS = [
    *"{}[]():;,.<=-!*/\\\"'@#0\n\r\t\0\x1a\x1b\xa0\u200b\u2028\ufeff\u201c\u00b2\u0663é⊑⊤",
    *re.findall(r"\S+", "/* */ // := ~> -> \\/ class extends var if else while new return null"),
    *re.findall(r"\S+", "TOP BOT XDELTA FDELTA xdelta fdelta this ret push load pop jmp NaN"),
    "\\ud800", "1e999", "9" * 30,
]  # fmt: skip
VALUES = [None, True, 0, 1, -1, 2**70, 1.5, "", "x", "TOP", "@0", "@99", [], [[]], [0], {}, {"": 0}]
ENCODINGS = ["utf-8"] * 8 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32-le", "cp1252"]


def assert_renders(diagnostics, source):
    for each in diagnostics:
        assert each.message
        assert all(line.isprintable() for line in each.render(source).split("\n"))
        assert json.dumps(each.to_json(source), ensure_ascii=False).encode()


def replay_file(path):
    finding = load_finding(path)
    assert finding.to_text().encode()
    replay(finding, Target(LOCATION, finding.rules, finding.mutant).validated())


def verify_file(path):
    bundle = load_bundle(path)
    try:
        problems = Verifier(Translator(bundle.program).program()).problems(bundle.certificate)
    except NoIrError as error:
        problems = error.diagnostics
    assert_renders(problems, bundle.program.source)


def texts(pattern):
    return [path.read_text(encoding="utf-8") for path in sorted(ROOT.glob(pattern))]


READERS = {
    "source": (lambda path: parse_source(read_text(path)), texts("tests/data/cases/*.dsd")),
    "bytecode": (lambda path: parse_bytecode(read_text(path)), texts("tests/data/*/*.dsdbc")),
    "lattice": (lambda path: parse_lattice(read_text(path)), ["L<A<H, /* or */ L<B<H // x\nH<T"]),
    "finding": (replay_file, texts("reports/findings/*.json")),
    "bundle": (verify_file, texts("tests/data/formats/bundle-*.json")),
}


def mangle_text(text, random):
    pieces = re.findall(r"//[^\n]*|\w+|\s+|.", text) or [""]
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(pieces) + 1)
        length = random.choice([0, 1, 1, 1, 2, 10, len(pieces)])
        pieces[start : start + length] = [random.choice(random.choice([[""], FRAGMENTS, pieces]))]
    return "".join(pieces)


def mangle_bytes(data, random):
    start = random.randrange(len(data) + 1)
    return data[:start] + random.randbytes(random.randint(0, 3)) + data[start + 1 :]


def slots_of(node):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from slots_of(node[key])


def mangle_structure(text, random):
    data = json.loads(text)
    slots = list(slots_of(data))
    (node, key), (other, other_key) = random.choices(slots, k=2)
    change = random.choice(["drop", "replace", "copy", "edit"])
    if change == "drop":
        del node[key]
    elif change == "copy":
        node[key] = json.loads(json.dumps(other[other_key]))
    elif change == "edit" and isinstance(node[key], str):
        node[key] = mangle_text(node[key], random)
    else:
        node[key] = random.choice(VALUES)
    return json.dumps(data)


def mangled_file(text, random):
    in_structure = text.startswith("{") and random.random() < 0.7
    text = (mangle_structure if in_structure else mangle_text)(text, random)
    data = text.encode(random.choice(ENCODINGS), "replace")
    return mangle_bytes(data, random) if random.random() < 0.15 else data


@pytest.mark.parametrize("kind", READERS)
def test_mangled_input_gets_only_diagnostics(kind, tmp_path):
    (read, samples), path = READERS[kind], tmp_path / kind
    refusals = set()

    @seed(SEED or 0)
    @settings(database=None)
    @given(st.randoms(use_true_random=True))
    def read_mangled(random):
        for _ in range(FILES_PER_EXAMPLE):
            path.write_bytes(mangled_file(random.choice(samples), random))
            try:
                read(path)
            except InputError as error:
                assert error.diagnostics
                assert_renders(error.diagnostics, error.source)
                refusals.add(error.diagnostics[0].message)

    read_mangled()
    assert len(refusals) > 10, "the mangling reaches too little of the reader"
