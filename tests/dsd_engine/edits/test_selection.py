import re
from collections import Counter

from dsd_engine.edits.edit import edits_under
from dsd_engine.edits.selection import part, sample
from tests.support import EXAMPLES

TINY = EXAMPLES / "plugin" / "tiny_calculus.py"


def ids(edits):
    return [each.id for each in edits]


def test_ids_are_distinct_plain_and_outlive_other_changes(tmp_path):
    before = ids(edits_under([TINY, TINY]))
    assert len(set(before)) == len(before)
    assert all(re.fullmatch(r"[\w./:-]+", each) for each in before)
    moved = tmp_path / TINY.name
    moved.write_text("def new(a):\n    return a + 1\n" + TINY.read_text().replace("    ", "  "))
    assert [each for each in ids(edits_under([tmp_path])) if ":new:" not in each] == before


def test_a_larger_sample_contains_a_smaller_one():
    edits = edits_under([TINY])
    assert sample(edits, 50, seed=1)[:20] == sample(edits, 20, seed=1) != sample(edits, 20, seed=2)
    assert sample(edits, 30, seed=1, skip=20) == sample(edits, 50, seed=1)[20:]


def test_parts_divide_the_edits():
    edits = edits_under([TINY])
    parts = [ids(part(edits, number, 3)) for number in (1, 2, 3)]
    assert all(parts)
    assert sorted(each for one in parts for each in one) == sorted(ids(edits))


def test_no_operator_swamps_a_sample():
    edits = edits_under([TINY])
    common, count = Counter(each.change.operator for each in edits).most_common(1)[0]
    drawn = [each.change.operator for seed in range(20) for each in sample(edits, 30, seed)]
    assert drawn.count(common) / len(drawn) < min(0.1, count / len(edits))
