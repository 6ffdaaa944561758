"""Every header line and `// error:` comment of the programs in tests/data."""

import pytest

import dsd_harness as dsd
from tests.support import (
    LEVELS,
    assert_errors_as_annotated,
    data_files,
    each_file,
    expected_errors,
    headers,
)

PROGRAMS = data_files("cases", "typing", "thesis", "extended")
RUNS = [
    pytest.param(path, key[4:], result, level, id=f"{path.name}-{key[4:]}-{level}")
    for path in PROGRAMS
    for key, result in headers(path).items()
    if key.startswith("run ")
    for level in (LEVELS if path.suffix == ".dsd" else LEVELS[1:])
]


@each_file(PROGRAMS)
@pytest.mark.parametrize("level", ["source", "ir"])
def test_verdict(path, level):
    result = dsd.check(dsd.load(path), level=level)
    assert result.verdict == headers(path)["check"], str(result)


@each_file(p for p in PROGRAMS if "extended" in headers(p) or headers(p)["check"] == "accept")
@pytest.mark.parametrize("level", ["source", "ir"])
def test_verdict_under_the_extended_rules(path, level):
    result = dsd.check(dsd.load(path), level=level, rules="extended")
    assert result.verdict == headers(path).get("extended", "accept"), str(result)


@each_file(data_files("cases", "thesis", "extended"))
def test_published_rules_differ_only_where_a_case_says_so(path):
    expected = headers(path).get("published", headers(path)["check"])
    assert dsd.check(dsd.load(path), rules="published").verdict == expected


@pytest.mark.parametrize(("path", "lattice", "result", "level"), RUNS)
def test_run(path, lattice, result, level):
    assert str(dsd.run(dsd.load(path), lattice=lattice, level=level)) == result


@each_file(filter(expected_errors, PROGRAMS))
def test_errors_are_on_their_lines(path):
    assert_errors_as_annotated(path, dsd.check(dsd.load(path)).diagnostics)


@each_file(PROGRAMS)
def test_source_and_ir_reject_the_same_methods(path):
    def failing(level):
        return {each.method for each in dsd.check(dsd.load(path), level=level).diagnostics}

    assert failing("source") == failing("ir")
