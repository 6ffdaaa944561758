"""Python for external methods that override, or that are overridden."""

import pytest

import dsd_harness as dsd
from dsd_harness.externals import ExternalError
from tests.support import LEVELS, run_dsd

TEXT = """
class Base { fdelta : BOT; secret : TOP; [] (BOT) BOT mark(xdelta: BOT) : BOT; [] }
class Loud extends Base { [] (BOT) BOT mark(xdelta: BOT) : BOT; [] }
class Heir extends Loud { }
class Own extends Loud { [] (BOT) BOT mark(xdelta: BOT) : BOT { ret := 3; } [] }
class App { fdelta : BOT;
  [] (BOT) BOT main(xdelta: BOT) : BOT { var p : BOT; var n : BOT;
    p := new Base(BOT, 0); ret := p.mark(BOT);
    p := new Heir(BOT, 0); n := p.mark(BOT); ret := 10 * ret + n;
    p := new Own(BOT, 0); n := p.mark(BOT); ret := 10 * ret + n; } [] }"""
PROGRAM = dsd.parse(TEXT)
FIRST = "def mark(call, this, xdelta): return 1\n"


def holder(name, function="mark(call, this, xdelta): return 2"):
    return f"class {name}:\n    def {function}\n"


def written(folder, text):
    (path := folder / "externals.py").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("first", ["mark", "Base.mark"])
def test_a_mapping_names_an_override_with_its_class(first, level):
    externals = {first: lambda *_: 1, "Loud.mark": lambda *_: 2}
    assert dsd.run(PROGRAM, level=level, externals=externals).value == 123


@pytest.mark.parametrize(
    "text",
    [
        FIRST + holder("Loud") + holder("Helper", "other(self): pass"),
        holder("Base", "mark(call, this, xdelta): return 1") + holder("Loud"),
        FIRST + holder("_Shared") + "class Loud(_Shared): pass",
        FIRST + "class Loud:\n    mark = staticmethod(lambda *_: 2)",
    ],
)
def test_a_file_has_a_class_for_it(text, tmp_path):
    assert dsd.run(PROGRAM, externals=written(tmp_path, text)).value == 123


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (holder("Lound"), "did you mean 'Loud.mark'"),
        (holder("Loud", "marc(call, this, xdelta): pass"), "did you mean 'Loud.mark'"),
        (holder("Heir"), "no external method 'Heir.mark'"),
        (holder("Own"), "'Own.mark' has a body"),
        (holder("Loud", "mark(self, call, this, xdelta): pass"), "def mark(call, this, xdelta):"),
        ("class Loud: mark = 2", "'Loud.mark' must be a function"),
        (FIRST + holder("Base"), "supplied twice"),
    ],
)
def test_a_mistake_is_named(text, said, tmp_path):
    with pytest.raises(ExternalError) as raised:
        dsd.run(PROGRAM, externals=written(tmp_path, text))
    assert said in str(raised.value)


def test_the_overridden_function_does_not_stand_in():
    result = dsd.run(PROGRAM, externals={"mark": lambda *_: 1})
    assert result.status == "stuck"
    assert "the function 'mark' of a class 'Loud'" in str(result)


def test_each_function_is_searched_on_its_own_receivers_and_its_leak_replays(tmp_path):
    path = written(tmp_path, FIRST + holder("Loud", "mark(call, this, x): return this['secret']"))
    result = dsd.find_leak(PROGRAM, method="mark", externals=path, seconds=600, seed=1, pairs=200)
    assert [each.method for each in result.findings] == ["Loud.mark"]
    replayed = run_dsd("replay", result.findings[0].save(tmp_path), "--externals", path)
    assert (replayed.returncode, "external method 'Loud.mark'" in replayed.stdout) == (1, True)


@pytest.mark.parametrize(
    "raising",
    [
        lambda call, this, _: this.__setitem__("fdelta", call.lattice.top),
        lambda call, *_: call.new("Base", call.lattice.bottom, fdelta=call.lattice.top),
    ],
)
def test_no_function_can_change_a_domain(raising):
    with pytest.raises(ExternalError, match="fdelta cannot change"):
        dsd.run(PROGRAM, externals={"mark": lambda *_: 1, "Loud.mark": raising})
