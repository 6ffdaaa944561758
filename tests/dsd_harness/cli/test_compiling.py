import pytest

import dsd_harness as dsd
from dsd_base.diagnostics import InputError
from dsd_harness.cli.output import write_output
from tests.support import DATA, EXAMPLES, run_dsd, with_main


def test_written_bytecode_reads_back(tmp_path):
    done = run_dsd("compile", DATA / "typing" / "notation.dsd", "-o", tmp_path / "a.dsdbc")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert dsd.run(dsd.load(tmp_path / "a.dsdbc")).value == 2


def test_ir_shows_the_types_of_temporaries():
    done = run_dsd("compile", EXAMPLES / "gcd.dsdbc", "--emit", "ir")
    assert done.returncode == 0
    assert "temp $t8 : XDELTA;" in done.stdout
    assert "9: block [$t9 := b; b := $t8 % b]" in done.stdout


def test_bytecode_without_ir_is_rejected():
    done = run_dsd("compile", DATA / "typing" / "no_ir.dsdbc", "--emit", "ir")
    assert (done.returncode, done.stdout, done.stderr.count("has no IR")) == (1, "", 3)


def test_the_input_is_not_overwritten_even_through_a_link(tmp_path):
    (tmp_path / "a.dsd").write_text(with_main(""))
    (tmp_path / "link").symlink_to(tmp_path / "a.dsd")
    done = run_dsd("compile", tmp_path / "a.dsd", "-o", tmp_path / "link")
    assert (done.returncode, (tmp_path / "a.dsd").read_text()) == (2, with_main(""))
    assert "would overwrite the input" in done.stderr


def test_an_unwritable_output_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot write the file: No such file"):
        write_output(str(tmp_path / "missing" / "a"), "", made_from=__file__)
