"""Deep programs get their verdicts, with work in proportion and little of C's stack."""

import inspect
import sys
import tracemalloc
from contextlib import contextmanager
from functools import cache
from types import SimpleNamespace

import pytest

from dsd_calculi.cps import files as cps_files
from dsd_calculi.cps import toolchain as cps
from dsd_calculi.parsing import Parser
from dsd_calculi.stackasm import files as stackasm_files
from dsd_calculi.stackasm import toolchain as stackasm
from dsd_calculi.talc import files as talc_files
from dsd_calculi.talc import toolchain as talc
from dsd_engine.plugin import InputError, SourceText
from tests.dsd_calculi.deep_programs import FORMS

CALCULI = {
    suffix: (files, module.Toolchain())
    for files, module in (
        (stackasm_files.Files(), stackasm),
        (talc_files.TalcFiles(), talc),
        (cps_files.Files(), cps),
    )
    for suffix in files.suffixes
}


def named(*prefixes):
    return [name for name in FORMS if name.startswith(prefixes)]


def offer(name, depth):
    form = FORMS[name]
    return *CALCULI[form.suffix], SourceText(f"deep{form.suffix}", form.at(depth))


@contextmanager
def watching():
    """Counts calls, and how many that pass through C are open at once."""
    seen = SimpleNamespace(calls=0, open=0, most_open=0)

    def note(frame, event, _):
        code, enters = frame.f_code, event.endswith("call")
        seen.calls += enters
        is_called_from_c = code.co_name.startswith("__") or code.co_flags & inspect.CO_GENERATOR
        if event.startswith("c_") or is_called_from_c:
            seen.open = max(0, seen.open + (1 if enters else -1))
            seen.most_open = max(seen.most_open, seen.open)

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        yield seen
    finally:
        sys.setprofile(before)


@pytest.mark.parametrize("name", [name for name in FORMS if name not in named("tal")])
def test_no_walk_recurses_through_c(name, monkeypatch):
    """From Python 3.12 such a walk meets a limit that `sys.setrecursionlimit` does not move."""
    depth = 14
    # Lark has a stack of its own, and is slow to watch.
    monkeypatch.setattr(Parser, "parse", cache(Parser.parse))
    files, toolchain, file = offer(name, depth)
    is_accepted = FORMS[name].is_accepted
    assert (not files.check(toolchain, file, compiled=False)) == is_accepted
    with watching() as seen:
        assert (not files.check(toolchain, file, compiled=True)) == is_accepted
        report = files.run(toolchain, file, compiled=False, fuel=1000)
        if is_accepted:
            assert report.status == "finished"
            assert files.compile(toolchain, file)
    assert seen.most_open < depth - 2


@pytest.mark.parametrize("name", ["lam-ref-type", "lam-other-type", "cps-ref-type"])
def test_types_deeper_than_the_stack_of_c_are_compared(name):
    files, toolchain, file = offer(name, 1000)
    assert (not files.check(toolchain, file, compiled=True)) == FORMS[name].is_accepted


@pytest.mark.parametrize("name", named("tal"))
def test_assembly_is_checked_up_to_its_limit_on_nesting(name):
    files, toolchain, file = offer(name, 15)
    assert (not files.check(toolchain, file, compiled=False)) == FORMS[name].is_accepted
    with pytest.raises(InputError) as refusal:
        files.check(toolchain, offer(name, 101)[-1], compiled=False)
    (error,) = refusal.value.diagnostics
    assert "nested too deeply" in error.message
    assert error.place.line == 1


@pytest.mark.parametrize("name", named("while", "stack"))
def test_checking_stack_code_takes_calls_in_proportion_to_depth(name):
    def calls(depth):
        _, toolchain, file = offer(name, depth)
        code = toolchain.compile(stackasm_files.read(file))
        with watching() as seen:
            assert (not toolchain.check(code)) == FORMS[name].is_accepted
        return seen.calls

    assert calls(72) < 4 * calls(24)


@pytest.mark.parametrize("compiled", [False, True])
def test_bindings_take_memory_in_proportion_to_their_number(compiled):
    def peak(depth):
        files, toolchain, file = offer("lam-lets", depth)
        tracemalloc.start()
        try:
            files.run(toolchain, file, compiled=compiled, fuel=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    cps_files.read(offer("lam-lets", 1)[-1])  # Builds the parser.
    assert peak(360) < 4.5 * peak(120)
