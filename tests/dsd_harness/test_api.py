import doctest
import sys

import pytest

import dsd_harness as dsd
from tests.support import DATA, ROOT, run_process, with_main

ONE = dsd.parse(with_main("ret := 1;"))


def test_every_public_name_resolves_and_no_other():
    assert [getattr(dsd, name).__name__ for name in dsd.__all__] == dsd.__all__
    assert not hasattr(dsd, "Toolchain")


def test_importing_the_package_loads_nothing_else():
    script = "import sys, dsd_harness; print([m for m in sys.modules if m.startswith('dsd_')])"
    assert run_process(sys.executable, "-c", script).stdout == "['dsd_harness']\n"


def test_the_example_in_the_docstring(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert tuple(doctest.testmod(dsd)) == (0, 4)


def test_a_result_is_true_only_if_accepted():
    assert dsd.check(ONE)
    assert not dsd.check(dsd.load(DATA / "cases" / "unguarded_copy.dsd"))


def test_compiled_code_is_a_program_like_any_other():
    compiled = dsd.compile(ONE)
    reread = dsd.parse(dsd.listing(compiled), level="bytecode")
    assert (ONE.level, compiled.level, reread.level) == ("source", "bytecode", "bytecode")
    assert dsd.listing(reread) == dsd.listing(ONE, level="bytecode")
    assert dsd.run(reread).value == 1


@pytest.mark.parametrize("use", [dsd.run, dsd.listing])
def test_bytecode_has_no_source_and_may_have_no_ir(use):
    program = dsd.parse(with_main("pop"), level="bytecode")
    with pytest.raises(dsd.InputError, match="no source level"):
        use(program, level="source")
    with pytest.raises(dsd.NoIrError, match="the stack underflows"):
        use(program, level="ir")


@pytest.mark.parametrize(
    ("use", "options"),
    [
        (dsd.check, {"level": "bytecode"}),
        (dsd.check, {"rules": "lenient"}),
        (dsd.run, {"level": "IR"}),
        (dsd.run, {"fuel": -1}),
    ],
)
def test_a_bad_option_is_named(use, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} "):
        use(ONE, **options)


def test_a_path_is_not_a_program():
    with pytest.raises(TypeError, match="from load"):
        dsd.check("program.dsd")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("class A { fdelta : BOT; }", "no method 'main'"),
        ("class A { fdelta : BOT; [] (BOT) BOT main(xdelta: BOT) : BOT; [] }", "has no body"),
    ],
)
def test_running_needs_a_main(text, cause):
    with pytest.raises(dsd.InputError, match=cause):
        dsd.run(dsd.parse(text))


@pytest.mark.parametrize(
    ("body", "shown"), [("", "null"), ("ret := TOP;", "HIGH"), ("ret := new Empty(BOT);", "@0")]
)
def test_values_that_are_no_numbers(body, shown):
    assert str(dsd.run(dsd.parse(with_main(body)))) == shown
