"""An installed copy takes only `dsd_*` names, and works beside a user's own folders."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT, command_environment, run_process

USERS_SCRIPT = """
import dsd_harness, fuzz, oracles, reports
from dsd_harness import plugin
assert fuzz.MINE and oracles.MINE and reports.MINE and plugin.Calculus
print(dsd_harness.load_campaign("night").verdict, dsd_harness.__file__)
"""


def install(source, site):
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    result = run_process(sys.executable, "-m", "pip", "install", *offline, "--target", site, source)
    assert result.returncode == 0, result.stderr
    return site


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return install(ROOT, tmp_path_factory.mktemp("site"))


def assert_only_our_names(site):
    names = {path.name for path in site.iterdir()} - {"bin"}
    assert {"dsd_engine", "dsd_fuzz", "dsd_oracles", "dsd_reports"} <= names
    assert [name for name in names if not name.startswith("dsd_")] == []


def test_a_wheel_has_only_our_names(site):
    assert_only_our_names(site)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is no git clone")
def test_a_git_url_has_only_our_names(tmp_path):
    assert_only_our_names(install(f"git+{ROOT.resolve().as_uri()}", tmp_path))


def examples_in_the_docs():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    paths = set(re.findall(r"\b(?:examples|reports/findings)/[\w/.*-]*[\w*]", text))
    assert {"examples/file_sync.dsd", "reports/findings/E1.json"} <= paths
    return sorted(paths)


def test_it_works_in_a_project_with_its_own_three_folders(site, tmp_path):
    for name in ("fuzz", "oracles", "reports"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("MINE = True\n")

    def python(*arguments):
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=command_environment(PYTHONPATH=str(site)),
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )

    campaign = python("-m", "dsd_harness", "fuzz", "--seed=1", "--programs=40", "--out=night")
    assert campaign.returncode == 0, campaign.stderr
    assert (tmp_path / "night" / "index.html").exists()
    assert python("-m", "dsd_harness", "examples").returncode == 0
    assert [path for path in examples_in_the_docs() if not any(tmp_path.glob(path))] == []
    assert python("-m", "dsd_harness", "check", "examples/file_sync.dsd").returncode == 0
    assert "a leak" in python("-m", "dsd_harness", "mutants", "--list").stderr
    assert python("-c", USERS_SCRIPT).stdout.startswith(f"clean {site}")
