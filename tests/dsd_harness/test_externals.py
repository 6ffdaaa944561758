import itertools
import random
from pathlib import Path

import pytest

import dsd_harness as dsd
from dsd_harness.externals import ExternalError
from dsd_harness.leaks import find_leak
from tests.support import EXAMPLES, LEVELS, with_main

ASK = "[] (BOT) BOT ask(xdelta: BOT, n: BOT) : BOT; []"
ASKING = dsd.parse(with_main("p := new Cell(BOT, 40); ret := p.ask(TOP, 2);", members=ASK))


@pytest.mark.parametrize("level", LEVELS)
def test_a_function_reads_writes_allocates_and_names_domains(level):
    def ask(call, this, xdelta, other):
        other["v"] = this["v"] + (this != other)
        return call.new("Cell", call.domain("MED"), v=other)

    body = """p := new Cell(BOT, 40); n := new Cell(BOT, 0); p := p.ask(TOP, n);
        if (p.v == n && n.v == 41) { ret := p.fdelta; }"""
    program = dsd.parse(with_main(body, members=ASK))
    assert (
        str(dsd.run(program, lattice="LOW<MED<HIGH", level=level, externals={"ask": ask})) == "MED"
    )


@pytest.mark.parametrize(("returned", "shown"), [(True, "1"), (2**64 + 5, "5"), (None, "null")])
def test_what_is_returned_becomes_a_dsd_value(returned, shown):
    assert str(dsd.run(ASKING, externals={"ask": lambda *_: returned})) == shown


@pytest.mark.parametrize("returned", ["text", 1.5, dsd.parse_lattice("LOW<HIGH").top])
@pytest.mark.parametrize("use", [dsd.run, find_leak])
def test_a_foreign_value_is_refused(returned, use):
    with pytest.raises(ExternalError, match="'ask' returned a bad value"):
        use(ASKING, externals={"ask": lambda *_: returned})


HEAD = "def ask(call, this, xdelta, n):\n    "


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ("\ndef ask(:", 2, "not valid Python"),
        ("\nimport no_such_module", 2, "ModuleNotFoundError"),
        ("raise SystemExit(0)", 1, "SystemExit"),
        ("def aks(call, this, xdelta, n): pass", 1, "did you mean 'ask'?"),
        ("def main(call, this, xdelta): pass", 1, "has a body"),
        ("def ask(this, n): pass", 1, "def ask(call, this, xdelta, n):"),
        ("ask = 3", 0, "must be a function"),
        (HEAD + "return _half()\ndef _half():\n    return 1 // 0", 4, "ZeroDivisionError"),
        (HEAD + "return this['w']", 2, "class 'Cell' has no field 'w'"),
        (HEAD + "this['fdelta'] = xdelta", 2, "fdelta cannot change"),
        (HEAD + "this['v'] = 'text'", 2, "'text' is not an integer"),
        (HEAD + "call.domain('NONE')", 2, "no domain 'NONE'"),
        (HEAD + "call.new('Box', xdelta)", 2, "no class 'Box'"),
    ],
)
def test_a_fault_is_reported_at_its_line(tmp_path, text, line, said):
    (path := tmp_path / "faulty.py").write_text(text)
    with pytest.raises(ExternalError) as caught:
        dsd.run(ASKING, externals=path)
    assert (caught.value.source.name, caught.value.diagnostics[0].place.line) == (str(path), line)
    assert said in str(caught.value)


def test_a_missing_function_and_a_refusal_get_the_run_stuck():
    assert "help: define 'ask' in a Python file" in str(dsd.run(ASKING))
    refused = dsd.run(ASKING, externals={"ask": lambda call, *_: call.refuse("no such file")})
    assert (refused.status, refused.reason) == ("stuck", "'ask' refused: no such file")


def search(function, pc="BOT", postcondition=""):
    text = f"""class C {{ fdelta : BOT; count : BOT;
      [] ({pc}) BOT ask(xdelta: BOT, h: TOP) : BOT; [{postcondition}]
      [] (BOT) BOT main(xdelta: BOT) : BOT {{ ret := this.ask(BOT, 0); }} [] }}"""
    externals = function and {"ask": function}
    return find_leak(dsd.parse(text), seconds=600, seed=1, pairs=300, externals=externals)


def count(call, this, xdelta, h):
    this["count"] = 7


@pytest.mark.parametrize(
    ("function", "signature", "broken"),
    [
        (lambda call, this, xdelta, h: h > 2, {}, ["external-noninterference"]),
        (count, {"pc": "xdelta"}, ["external-confinement"]),
        (count, {}, []),
        (
            lambda call, this, xdelta, h: call.new("C", xdelta),
            {"postcondition": "ret.fdelta ~> BOT"},
            ["external-postcondition"],
        ),
    ],
)
def test_a_function_is_held_to_its_signature(function, signature, broken):
    assert [each.property for each in search(function, **signature).findings] == broken


def test_a_counter_or_a_coin_is_no_leak():
    ticks, coin = itertools.cycle((0, 1)), random.Random(0)
    for function in (lambda *_: next(ticks), lambda *_: coin.getrandbits(1)):
        result = search(function)
        assert not result.findings
        assert "different results for the same state" in str(result)


def test_exceptions_end_a_search_only_if_the_function_never_returns():
    assert "ZeroDivisionError" in str(search(lambda call, this, xdelta, h: 0 // h))
    with pytest.raises(ExternalError, match="ZeroDivisionError"):
        search(lambda *_: 1 // 0)


def test_the_output_says_what_became_of_an_external_that_is_not_supplied():
    assert "'ask'. The stand-in returns" in str(search(None))
    without = search(None, postcondition="ret.fdelta ~> BOT")
    assert (without.verdict, "No stand-in" in str(without)) == ("no verdict", True)


def contents(folder: Path):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("user", "withheld"), [("sue", {"diary.txt"}), ("dave", set())])
def test_the_backup_example_copies_real_files(tmp_path, monkeypatch, user, withheld, level):
    monkeypatch.setenv("BACKUP_FOLDER", str(tmp_path))
    monkeypatch.setenv("BACKUP_USER", user)
    program, lattice = dsd.load(EXAMPLES / "backup.dsd"), (EXAMPLES / f"{user}.lattice").read_text()
    result = dsd.run(program, lattice=lattice, level=level, externals=EXAMPLES / "backup.py")
    files = contents(tmp_path / "files")
    assert result.value == 3 - len(withheld)
    assert contents(tmp_path / "home") == files
    assert contents(tmp_path / "cloud") == {n: files[n] for n in files.keys() - withheld}


def test_the_backup_example_is_well_typed_and_keeps_its_signatures(tmp_path, monkeypatch):
    monkeypatch.setenv("BACKUP_FOLDER", str(tmp_path))
    program = dsd.load(EXAMPLES / "backup.dsd")
    assert dsd.check(program)
    result = find_leak(program, seconds=600, seed=1, pairs=1000, externals=EXAMPLES / "backup.py")
    assert (result.verdict, result.inconclusive_methods) == ("none found", {})
