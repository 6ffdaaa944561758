import pytest

import dsd_harness as dsd
from tests.support import EXAMPLES, LEVELS


@pytest.mark.parametrize("level", ["source", "ir"])
@pytest.mark.parametrize(
    ("name", "failing"),
    [("file_sync.dsd", set()), ("file_sync_leaky.dsd", {"sync"}), ("gcd.dsdbc", set())],
)
def test_verdicts(name, failing, level):
    result = dsd.check(dsd.load(EXAMPLES / name), level=level)
    assert {each.method for each in result.diagnostics} == failing


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("name", "user", "uploaded"),
    [("file_sync", "sue", 1), ("file_sync", "dave", 111), ("file_sync_leaky", "sue", 111)],
)
def test_what_reaches_the_cloud(name, user, uploaded, level):
    lattice = (EXAMPLES / f"{user}.lattice").read_text()
    result = dsd.run(dsd.load(EXAMPLES / f"{name}.dsd"), lattice=lattice, level=level)
    assert result.value == uploaded


@pytest.mark.parametrize("level", ["source", "ir"])
def test_the_office_needs_the_extended_rules(level):
    program = dsd.load(EXAMPLES / "extended.dsd")
    assert dsd.check(program, level=level, rules="extended")
    premises = {each.premise for each in dsd.check(program, level=level).diagnostics}
    assert premises == {"override.none", "call.precondition", "write.not-fdelta"}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("lattice", "sheets"), [("LOW<HIGH", 8), ("DEF", 96)])
def test_what_the_office_prints(lattice, sheets, level):
    assert (
        dsd.run(dsd.load(EXAMPLES / "extended.dsd"), lattice=lattice, level=level).value == sheets
    )


@pytest.mark.parametrize("level", LEVELS[1:])
def test_gcd(level):
    assert dsd.run(dsd.load(EXAMPLES / "gcd.dsdbc"), level=level).value == 21
