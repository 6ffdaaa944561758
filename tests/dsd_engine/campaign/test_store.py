"""A folder that cannot be used gets a clear error, and is left as it was."""

import resource
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from dsd_engine.campaign.store import DATABASE, read_record
from tests.campaigns import fuzz, programs_saved, start_fuzz, wait_until
from tests.support import DATA, DSD_COMMAND, command_environment, run_dsd


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATA / "formats" / "campaign-v1", tmp_path / "run")


def contents(folder):
    return {p: p.read_bytes() for p in folder.rglob("*") if p.is_file() and p.name != ".lock"}


def refused(folder, *options):
    before = contents(folder)
    result, _ = fuzz("--out", folder, *options)
    assert result.returncode == 2
    assert contents(folder) == before
    return result.stderr


def test_a_version_1_campaign_opens_whole_and_goes_on(folder):
    record = read_record(folder)
    assert (record.statistics.programs, record.configuration.mutant) == (60, "E4")
    for group in record.groups.values():
        assert run_dsd("replay", folder / group.path).returncode == 1
    result, totals = fuzz("--resume", "--out", folder, "--programs", 70)
    assert "did not record which code it tested" in result.stderr
    assert totals["counts"]["earlier findings"] == {"still fails": len(record.groups)}
    (era,) = read_record(folder).history
    assert (era.statistics, era.groups, era.progress) == (
        record.statistics,
        record.groups,
        record.progress,
    )
    assert totals["programs"] == 70
    assert len(totals["findings"]) > 0


def test_an_existing_folder_is_never_overwritten(folder):
    assert "already holds a campaign" in refused(folder)
    assert "has seed 1, and cannot go on with 2" in refused(folder, "--resume", "--seed", 2)
    (folder / DATABASE).unlink()
    assert "is not empty" in refused(folder)
    assert "this is no campaign" in refused(folder, "--resume")


@pytest.mark.parametrize("damage", [lambda data: data[:5000], lambda _: b"hello", lambda _: b""])
def test_a_damaged_database_is_named(folder, damage):
    (folder / DATABASE).write_bytes(damage((folder / DATABASE).read_bytes()))
    assert f"{DATABASE}: error: the campaign is damaged" in refused(folder, "--resume")


def test_a_later_format_is_not_guessed_at(folder):
    with closing(sqlite3.connect(folder / DATABASE)) as database:
        database.execute("PRAGMA user_version = 99")
    assert "format version 99" in refused(folder, "--resume")


def test_a_second_campaign_in_one_folder_is_refused(tmp_path):
    running = start_fuzz("--workers", 1, "--time", "5m", "--out", tmp_path / "run")
    try:
        wait_until(lambda: programs_saved(tmp_path / "run"))
        for options in ((), ("--resume",)):
            result, _ = fuzz("--out", tmp_path / "run", *options)
            assert result.returncode == 2
            assert "another campaign is running" in result.stderr
    finally:
        running.kill()
        running.communicate()


def test_a_full_disk_is_a_clear_error_and_the_campaign_resumes(tmp_path):
    """The system refuses to let any file grow past 56 kB, as a full disk would."""
    job = ["--mutant", "E4", "--seed", "1", "--programs", "400", "--out", str(tmp_path / "run")]
    result = subprocess.run(
        [*DSD_COMMAND, "fuzz", *job],
        capture_output=True,
        text=True,
        env=command_environment(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (56_000, 56_000)),
    )
    assert result.returncode == 2
    assert "cannot write the campaign" in result.stderr
    assert "Traceback" not in result.stderr
    assert fuzz(*job, "--resume")[1]["programs"] == 400
