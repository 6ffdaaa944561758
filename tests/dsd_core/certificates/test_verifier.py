import json
import sys

import pytest

import dsd_harness as dsd
from benchmarks import programs
from dsd_core.certificates.bundle import bundle_from_json
from dsd_core.certificates.spelled_out import certificate_to_json
from tests.support import DATA, EXAMPLES, each_file, headers, run_dsd, run_process

GUARDED = """
class Cell { fdelta : BOT; v : FDELTA;
  [xdelta ~> this.fdelta] (TOP) BOT log(xdelta: BOT, s: XDELTA) : BOT; []
  [a.fdelta ~> BOT] (BOT) BOT test(xdelta: BOT, a: BOT, b: BOT, h: TOP) : BOT {
    if (h) then { h := 1; }
    if (b.fdelta ~> this.fdelta) then { this.v := b.v; }
    ret := a.v;
  } []
}
"""


def verified(tmp_path, text):
    (tmp_path / "bundle.json").write_text(text, encoding="utf-8")
    return dsd.verify(tmp_path / "bundle.json")


@each_file(
    [path for path in sorted(DATA.glob("*/*.dsd*")) if headers(path).get("check") == "accept"]
)
def test_an_accepted_program_verifies(tmp_path, path):
    result = verified(tmp_path, dsd.certify(dsd.load(path)))
    assert result, str(result)
    assert dsd.check(result.program)


def spelled_out(program):
    """As a version 1 bundle, in which one flow at one address is easy to change."""
    bundle = json.loads(dsd.certify(program))
    certificate = bundle_from_json(bundle, "bundle").certificate
    return bundle | {"version": 1, "methods": certificate_to_json(certificate)}


def rows(bundle):
    return bundle["methods"]["test"]["mapping"]


def in_code(old, new):
    def change(bundle):
        assert any(old in line for line in bundle["bytecode"])
        bundle["bytecode"] = [line.replace(old, new) for line in bundle["bytecode"]]

    return change


@pytest.mark.parametrize(
    ("forge", "complaint"),
    [
        (in_code("[a.fdelta ~> BOT]", "[]"), "address 0 needs a.fdelta ~> BOT"),
        (in_code("load a", "load b"), "assign.value needs b.fdelta ~> BOT"),
        (in_code("store h", "store ret"), "assign.pc needs TOP ~> BOT"),
        (in_code("store h", "store xdelta"), "xdelta cannot be assigned"),
        (in_code("} []", "} [TOP ~> BOT]"), "the postcondition needs"),
        (in_code("1: load h", "1: nop"), "the stack underflows"),
        (lambda b: rows(b).pop(0), "address 0 has no type"),
        (lambda b: rows(b).pop(), "has no type"),
        (lambda b: rows(b)[0].update(pc="TOP"), "another pc"),
        (lambda b: rows(b)[0].update(stack=0), "other regions open"),
        (lambda b: rows(b)[4].update(pc="BOT"), "another pc"),
        (lambda b: rows(b)[1].update(stack=None), "other regions open"),
        (lambda b: rows(b)[2]["constraints"].append("TOP ~> BOT"), "address 2 needs TOP ~> BOT"),
        (lambda b: rows(b)[5].pop("after"), "2 assignments to type"),
        (lambda b: rows(b)[5]["after"][1].append("TOP ~> BOT"), "claimed after this"),
        (lambda b: rows(b).append(rows(b)[0] | {"address": 999}), "never reached"),
        (lambda b: b["methods"]["test"]["temporaries"].update(h="BOT"), "for no temporary"),
        (lambda b: b["methods"]["test"]["temporaries"].clear(), "a temporary has no type"),
        (lambda b: b["methods"].clear(), "there is no type mapping"),
        (lambda b: b["methods"].update(log=b["methods"]["test"]), "no such method with a body"),
    ],
)
def test_a_forgery_is_refused(tmp_path, forge, complaint):
    bundle = spelled_out(dsd.parse(GUARDED))
    forge(bundle)
    result = verified(tmp_path, json.dumps(bundle))
    assert (result.verdict, result.program) == ("invalid", None)
    assert complaint in str(result)


def test_the_exit_must_have_no_region_open(tmp_path):
    text = "class C { fdelta : BOT; [] (BOT) BOT test(xdelta: BOT) : BOT {\nnop\n} [] }"
    bundle = spelled_out(dsd.parse(text, level="bytecode"))
    in_code("nop", "cpush 1")(bundle)
    bundle["methods"]["test"]["stacks"] = [{"address": 1, "pc": "BOT", "below": None}]
    rows(bundle)[1]["stack"] = 0
    assert "the exit has" in str(verified(tmp_path, json.dumps(bundle)))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda b: b.update(version=4), "version 4"),
        (lambda b: b.pop("format"), "no bundle"),
        (lambda b: b["bytecode"].append(7), "should be a string"),
        (lambda b: rows(b)[3].update(pc="h"), "methods.test.mapping[3].pc is not a label"),
        (lambda b: rows(b)[3].update(stack=9), "names no earlier stack"),
        (lambda b: rows(b).append(rows(b)[0]), "types address 0 again"),
        (in_code("load h", "load nothing"), "unknown variable 'nothing'"),
    ],
)
def test_a_damaged_bundle_is_malformed(tmp_path, damage, cause):
    bundle = spelled_out(dsd.parse(GUARDED))
    damage(bundle)
    with pytest.raises(dsd.InputError) as raised:
        verified(tmp_path, json.dumps(bundle))
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("key", "damaged", "cause"),
    [
        ("sets", [[7]], "methods.test.sets[0][0] names no flow"),
        ("stacks", [[1, 0]], "stacks[0] should have 3 parts"),
        ("stacks", [[1, 9, None]], "names no label"),
        ("mapping", [[0, 1, 0, None, [99]]], "names no set"),
        ("mapping", [[0, 1, 0, None, []]], "should name a set"),
        ("mapping", [[0, 2, 0, None, [0]], [1, 1, 0, None, [0]]], "types address 1 again"),
        ("mapping", [[0, 10**12, 0, None, [0]]], "more addresses than any program has"),
    ],
)
def test_a_damaged_compact_bundle_is_malformed(tmp_path, key, damaged, cause):
    bundle = json.loads(dsd.certify(dsd.parse(GUARDED)))
    bundle["methods"]["test"][key] = damaged
    with pytest.raises(dsd.InputError) as raised:
        verified(tmp_path, json.dumps(bundle))
    assert cause in str(raised.value)


def test_a_bundle_grows_as_its_program_does_though_its_claims_grow_with_the_square(tmp_path):
    small, large = (dsd.certify(dsd.parse(programs.copies(count))) for count in (12, 120))
    assert len(large) < 12 * len(small)
    assert verified(tmp_path, large)


@pytest.mark.parametrize(
    "limit",
    [
        "dsd_harness.certifying.MAX_FILE_BYTES",
        "dsd_core.certificates.certifier.MAX_CLAIMED_FLOWS",
        "dsd_core.certificates.compact.MAX_CLAIMED_FLOWS",
        "dsd_core.certificates.compact.MAX_TOKENS",
    ],
)
def test_what_verify_would_refuse_is_not_written(monkeypatch, limit):
    program = dsd.parse(GUARDED)
    monkeypatch.setattr(limit, 1)
    with pytest.raises(dsd.InputError, match="well typed, but its bundle would pass a limit"):
        dsd.certify(program)


def test_the_commands(tmp_path):
    source, bundle = tmp_path / "guarded.dsd", tmp_path / "bundle.json"
    assert run_dsd("certify", EXAMPLES / "file_sync_leaky.dsd", "-o", bundle).returncode == 1
    assert not bundle.exists()
    source.write_text(GUARDED)
    assert run_dsd("certify", source, "-o", bundle).returncode == 0
    source.unlink()
    result = run_dsd("verify", bundle)
    assert result.returncode == 0
    assert (
        "  [xdelta ~> this.fdelta] (TOP) BOT log(xdelta: BOT, s: XDELTA) : BOT; []\n"
        in result.stdout
    )
    bundle.write_text(bundle.read_text().replace("load a", "load h"))
    result = run_dsd("verify", bundle, "--json")
    assert (result.returncode, json.loads(result.stdout)["verdict"]) == (1, "invalid")


@pytest.mark.parametrize("name", ["bundle-v1.json", "bundle-v3.json"])
def test_a_stored_bundle_verifies_with_no_inference_loaded(name):
    script = "import sys, dsd_harness; assert dsd_harness.verify(sys.argv[1]); print(*sys.modules)"
    loaded = run_process(sys.executable, "-c", script, DATA / "formats" / name).stdout.split()
    assert "dsd_core.certificates.verifier" in loaded
    assert not {"dsd_core.rules.inference", "dsd_core.extended.summaries"} & set(loaded)
