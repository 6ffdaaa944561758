import pytest

from dsd_base.diagnostics import InputError
from dsd_harness.cli.running import read_lattice
from tests.support import BODY_LINE, EXAMPLES, run_dsd, with_main


@pytest.mark.parametrize(
    ("options", "printed"),
    [([], "1\n"), (["--lattice", EXAMPLES / "dave.lattice", "--level", "ir"], "111\n")],
)
def test_ret_alone_is_printed(options, printed):
    done = run_dsd("run", EXAMPLES / "file_sync.dsd", *options)
    assert (done.returncode, done.stdout, done.stderr) == (0, printed, "")


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("ret := 1 / 0;", "10: error: stuck: division by zero"),
        ("while (1) { }", "1: error: out of fuel: the limit on calls and loop turns is 50"),
    ],
)
def test_an_unfinished_run_has_no_verdict(tmp_path, body, said):
    file = tmp_path / "a.dsd"
    file.write_text(with_main(body))
    done = run_dsd("run", file, "--fuel", "50")
    assert (done.returncode, done.stdout) == (3, "")
    assert done.stderr.startswith(f"{file}:{BODY_LINE}:{said}\n")


def test_a_bad_lattice_is_bad_input():
    done = run_dsd("run", EXAMPLES / "file_sync.dsd", "--lattice", "L<A, L<B")
    assert (done.returncode, done.stdout) == (2, "")
    assert "A and B have no join" in done.stderr


def test_a_lattice_is_text_or_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "policy").write_text("A<B")
    assert str(read_lattice("policy")) == "A<B"
    assert str(read_lattice("DEF")) == "DEF"
    assert len(read_lattice("<".join(f"d{index}" for index in range(200)))) == 200
    with pytest.raises(InputError, match="cannot read the file"):
        read_lattice("missing.lattice")
