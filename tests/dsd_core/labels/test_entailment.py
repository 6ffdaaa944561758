import pytest

from dsd_core.labels.entailment import Entailment


def label(text):
    return frozenset((name,) for name in text.split())


@pytest.mark.parametrize(
    ("assumed", "left", "right", "holds"),
    [
        ([], "", "a", True),
        ([], "a b", "TOP", True),
        ([], "a", "a b", True),
        ([], "a b", "a", False),
        ([("a", "b"), ("b", "c")], "a", "c", True),
        ([("a", "b")], "b", "a", False),
        ([("a", "")], "a", "b", True),
        ([("TOP", "a")], "b", "a", True),
        ([("a", "b c"), ("b", "c")], "a", "c", True),
        ([("a", "b c")], "a", "b", False),
        ([("a", "b"), ("b", "a")], "a", "", False),
    ],
)
def test_label_order(assumed, left, right, holds):
    flows = [((atom,), label(above)) for atom, above in assumed]
    assert Entailment().entails(flows, label(left), label(right)) is holds
