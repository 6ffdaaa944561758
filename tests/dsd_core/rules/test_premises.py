from dsd_core.rules.premises import PREMISES
from tests.support import ROOT, data_files, expected_errors


def test_every_premise_rejects_some_program():
    annotations = [text for path in data_files("typing") for _, text in expected_errors(path)]
    named = {part for text in annotations for part in text.split(", ")}
    # These two take long programs, which test_costs.py makes.
    assert set(PREMISES) - named == {"inference.cases", "label.size"}


def test_the_manual_lists_every_premise():
    manual = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    assert [name for name in PREMISES if f"`{name}`" not in manual] == []
