"""Sizes have no ceiling, and their tail grows with a run and with `--size`."""

import json
from statistics import median

import pytest

import dsd_harness as dsd
from dsd_harness.plugin import Dimension, SeededChoices, Sizes
from tests.support import run_dsd

LENGTH, DEPTH = Dimension((1, 2), span=10), Dimension((0,), span=10, limit=12)


def drawn(index, size=1.0, dimension=LENGTH):
    choices = [SeededChoices(seed, index, size) for seed in range(3000)]
    return [Sizes(each, (LENGTH, DEPTH))[dimension] for each in choices]


def test_a_run_starts_small_and_stays_mostly_small():
    assert set(drawn(0)) == {1, 2}
    assert median(drawn(10**7)) == 2


def test_the_tail_grows_with_the_run_and_with_the_size():
    assert 4 * max(drawn(1000)) < max(drawn(10**6))
    assert 3 * max(drawn(1000)) < max(drawn(1000, size=8))


def test_a_size_can_pass_its_span_and_never_a_limit():
    assert max(drawn(1000)) > LENGTH.span * SeededChoices(0, 1000).reach
    assert max(drawn(10**6, dimension=DEPTH)) == 12


def test_a_campaign_keeps_its_size_and_reports_what_it_reached(tmp_path):
    def largest(size):
        out = tmp_path / size
        result = run_dsd(
            "fuzz", "--seed=1", "--programs=120", "--size", size, "--out", out, "--json"
        )
        return max(map(int, json.loads(result.stdout)["counts"]["size: statements"]))

    assert largest("0.5") * 2 < largest("6")
    assert "Sizes reached" in (tmp_path / "6" / "index.html").read_text(encoding="utf-8")
    assert "| statements |" in (tmp_path / "6" / "summary.md").read_text(encoding="utf-8")
    assert "size: methods" in set(dsd.load_campaign(tmp_path / "6").counts()["group"])
    refused = run_dsd("fuzz", "--resume", "--out", tmp_path / "6", "--size", "2")
    assert "has size 6.0, and cannot go on with 2.0" in refused.stderr


@pytest.mark.parametrize("size", ["0", "-1", "nan", "inf", "101"])
def test_a_size_out_of_range_is_refused(size):
    result = run_dsd("fuzz", f"--size={size}")
    assert result.returncode == 2
    assert "--size: error: the size must be above 0" in result.stderr
