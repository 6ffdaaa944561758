"""Bundles under the extended rules, whose summaries the verifier must not take on trust."""

import json

import pytest

import dsd_harness as dsd
from tests.support import DATA, EXAMPLES, data_files, each_file, headers, run_dsd

ACCEPTED = [each for each in data_files("extended") if headers(each).get("extended") == "accept"]
STORED = DATA / "formats" / "bundle-v3.json"
WRITERS = """
class Base {
  fdelta : BOT; a : BOT; b : BOT; c : BOT;
  [] (BOT) BOT own(xdelta: BOT) : BOT { this.a := 1; } []
  [] (BOT) BOT caller(xdelta: BOT) : BOT { ret := this.own(BOT); } []
  [] (BOT) BOT quiet(xdelta: BOT) : BOT { skip; } []
  [] (BOT) BOT dispatching(xdelta: BOT) : BOT { ret := this.quiet(BOT); } []
  [] (BOT) BOT ping(xdelta: BOT) : BOT { ret := this.pong(BOT); } []
  [] (BOT) BOT pong(xdelta: BOT) : BOT { this.c := 1; ret := this.ping(BOT); } []
  [] (BOT) BOT outside(xdelta: BOT) : BOT; []
  [] (BOT) BOT leaving(xdelta: BOT) : BOT { ret := this.outside(BOT); } []
  [] (BOT) BOT lift(xdelta: BOT) : BOT { this.fdelta := TOP; } []
  [] (BOT) BOT lifting(xdelta: BOT) : BOT { ret := this.lift(BOT); } []
}
class Loud extends Base {
  [] (BOT) BOT quiet(xdelta: BOT) : BOT { this.b := 1; } []
}
"""


@pytest.fixture
def verify(tmp_path):
    def verified(bundle, **options):
        (path := tmp_path / "bundle.json").write_text(json.dumps(bundle), encoding="utf-8")
        return dsd.verify(path, **options)

    return verified


def bundle_of(program, rules="extended"):
    return json.loads(dsd.certify(program, rules=rules))


def claiming(summaries):
    bundle = bundle_of(dsd.parse(WRITERS))
    for method, writes in summaries.items():
        bundle["methods"][method]["writes"] = writes
    return bundle


@each_file([*ACCEPTED, EXAMPLES / "extended.dsd"])
def test_a_round_trip_that_only_the_extended_rules_allow(path, verify):
    program = dsd.load(path)
    bundle = bundle_of(program)
    assert (bundle["version"], bundle["rules"]) == (3, "extended")
    assert ((result := verify(bundle)).verdict, result.rules) == ("verified", "extended")
    assert dsd.listing(result.program) == dsd.listing(program, level="bytecode")
    assert not (insisted := verify(bundle, rules="sound"))
    assert (insisted.rules, "made for the extended rules" in str(insisted)) == ("sound", True)
    assert not verify(bundle | {"rules": "sound"})
    with pytest.raises(dsd.RejectedError, match="try --rules extended"):
        dsd.certify(program)


def test_a_sound_bundle_names_no_rules_and_holds_under_both(verify):
    bundle = bundle_of(dsd.load(EXAMPLES / "file_sync.dsd"), "sound")
    assert (bundle["version"], "rules" in bundle) == (2, False)
    assert not any("writes" in each for each in bundle["methods"].values())
    assert verify(bundle).rules == "sound"
    assert verify(bundle, rules="extended")


def test_the_summaries_are_the_least(verify):
    assert verify(bundle := claiming({}))
    assert {name: each.get("writes") for name, each in bundle["methods"].items()} == {
        "own": ["a"], "caller": ["a"], "quiet": [], "Loud.quiet": ["b"], "dispatching": ["b"],
        "ping": ["c"], "pong": ["c"], "leaving": None, "lift": ["fdelta"], "lifting": ["fdelta"],
    }  # fmt: skip


@pytest.mark.parametrize(
    ("summaries", "method", "left_out"),
    [
        ({"own": [], "caller": []}, "own", "it writes a"),
        ({"caller": []}, "caller", "'own' may write a"),
        ({"dispatching": []}, "dispatching", "'quiet' may write b"),
        ({"Loud.quiet": [], "dispatching": []}, "Loud.quiet", "it writes b"),
        ({"ping": []}, "ping", "'pong' may write c"),
        ({"ping": [], "pong": []}, "pong", "it writes c"),
        ({"leaving": ["a", "b", "c"]}, "leaving", "'outside' may write any field"),
        ({"lift": ["*"], "lifting": ["*"]}, "lift", "it writes fdelta"),
        ({"lifting": ["*"]}, "lifting", "'lift' may write fdelta"),
    ],
)
def test_a_summary_that_leaves_a_write_out(summaries, method, left_out, verify):
    (problem,) = verify(claiming(summaries)).diagnostics
    assert problem.message == f"in '{method}': its summary leaves out that {left_out}"


def test_an_external_method_cannot_be_given_a_summary(verify):
    bundle = claiming({"leaving": []})
    bundle["methods"]["outside"] = bundle["methods"]["quiet"]
    assert "'outside' may write any field" in str(verify(bundle))


def test_a_wider_summary_ends_the_flows_that_it_touches(verify):
    bundle = bundle_of(dsd.load(DATA / "extended" / "two_calls_under_one_test.dsd"))
    for each in bundle["methods"].values():
        each["writes"] = ["item", "sink"]
    assert [each.method for each in verify(bundle).diagnostics] == ["test"]


@pytest.mark.parametrize("writes", ["a", None, {"a": 1}, [1], [["a"]]], ids=repr)
def test_a_malformed_summary(writes, verify):
    with pytest.raises(dsd.InputError, match="writes"):
        verify(claiming({"own": writes}))


@pytest.mark.parametrize("rules", ["published", "", None, 3, ["extended"], ...], ids=repr)
def test_malformed_or_missing_rules(rules, verify):
    bundle = claiming({}) | {"rules": rules}
    with pytest.raises(dsd.InputError, match="rules"):
        verify({key: value for key, value in bundle.items() if value is not ...})


def test_the_published_rules_vouch_for_nothing():
    with pytest.raises(ValueError, match="'sound' or 'extended'"):
        dsd.certify(dsd.parse(WRITERS), rules="published")
    with pytest.raises(ValueError, match="'sound' or 'extended'"):
        dsd.verify(STORED, rules="published")


def test_the_commands(tmp_path):
    bundle = tmp_path / "bundle.json"
    made = run_dsd("certify", EXAMPLES / "extended.dsd", "--rules", "extended", "-o", bundle)
    assert made.returncode == 0
    result = run_dsd("verify", bundle)
    assert (result.returncode, result.stdout.splitlines()[1]) == (0, "rules: extended")
    result = run_dsd("verify", bundle, "--rules", "sound", "--json")
    assert (result.returncode, json.loads(result.stdout)["rules"]) == (1, "sound")
