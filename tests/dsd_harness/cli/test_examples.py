"""`dsd examples` from a clone. tests/test_installing.py has it from a wheel."""

import pytest
import typer

from dsd_base.diagnostics import InputError
from dsd_harness.cli.examples import examples
from tests.support import EXAMPLES


def test_it_writes_what_is_missing_and_keeps_what_differs(tmp_path, capsys):
    examples(tmp_path)
    examples(tmp_path)
    assert ": 0 written" in capsys.readouterr().out.splitlines()[1]
    mine, lost, link = (
        tmp_path / "examples" / n for n in ("backup.py", "gcd.dsdbc", "sue.lattice")
    )
    mine.write_text("mine")
    lost.unlink()
    link.unlink()
    link.symlink_to(tmp_path / "elsewhere")
    with pytest.raises(typer.Exit) as stop:
        examples(tmp_path)
    assert stop.value.exit_code == 2
    assert f"{mine}: kept, since it differs" in capsys.readouterr().err
    assert (mine.read_text(), link.exists()) == ("mine", False)
    assert lost.read_bytes() == (EXAMPLES / "gcd.dsdbc").read_bytes()


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write the example: Not a directory"):
        examples(tmp_path / "file")
