"""Each operator does what it says: the edited code is run, and its answers compared."""

import textwrap

import pytest

from dsd_engine.edits import runtime
from dsd_engine.edits.edit import edits_under
from tests.support import EXAMPLES, ROOT

DEPTH = "def f(n):\n return 0 if n == 0 else 1 + f(n - 1)"
MUTUAL = "def f(n, log):\n log.append(n)\n if n: g(n, log)\ndef g(n, log):\n f(n - 1, log)"
WALK = "def f(n):\n yield n\n if n: yield from f(n - 1)"
WHILE = "def f(n):\n t = 0\n while t < n:\n  t += 1\n return t"
METHOD = "class C:\n def f(self, a, b):\n  return [a, *b]\nc, d = C(), C()"

# The operator, the code (a bare expression is the body of f(a, b)), a call, and each edit's answer.
TABLE = [
    ("comparison", "a < b", "f(1, 2), f(2, 2)", [(False, True)]),
    ("comparison", "('é' + a) not  in b", "f('a', ['éa'])", [True]),
    ("off-by-one", "a < b", "f(1, 2), f(2, 2)", [(True, True)]),
    ("and-or", "(a  # or not\n and b)", "f(0, 2)", [2]),
    ("drop-condition", "a and b", "f(1, 2)", [2, 1]),
    ("drop-not", "not a", "f(7, 0)", [7]),
    ("negate", "1 if a else 2", "f(True, 0)", [2]),
    ("force", "1 if a else 2", "f(1, 0), f(0, 0)", [(1, 1), (2, 2)]),
    ("force", "c if (c := a) else -c", "f(3, 0)", [3, -3]),
    ("drop-filter", "[x for x in a if x]", "f([0, 1], 0)", [[0, 1]]),
    ("arithmetic", "a | b", "f({1, 2}, {2, 3})", [{2}]),
    ("arithmetic", "def f(a):\n a += 2\n return a", "f(5)", [3]),
    ("drop-operand", "(a + 1) * b", "f(2, 5)", [3, 5, 10, 5]),
    ("constant", "LIMIT = 100", "LIMIT", [101, 99]),
    ("true-false", "True", "f(0, 0)", [False]),
    ("counterpart", "any(x for x in a), min(a)", "f([0, 1], 0)", [(False, 0), (True, 1)]),
    ("swap-arguments", "divmod(a, b)", "f(7, 2)", [(0, 2)]),
    ("slice", "a[b:]", "f('wxyz', 1)", ["yz", "xy", "wxyz"]),
    ("drop-entry", "T = {1: 2, 3: 4}", "T", [{3: 4}, {1: 2}]),
    ("drop-entry", "a in ('x', 'y')", "f('x', 0), f('', 0)", [(False, False), (True, False)]),
    ("delete", "def f(a):\n b = [1]\n b.append(a)\n return b", "f(2)", [[1]]),
    ("delete", "def f():\n yield 1", "list(f())", [[]]),
    ("break-continue", "def f():\n for x in 1, 2: break\n return x", "f()", [2]),
    ("return-empty", "def f(a) -> list[int]:\n return a", "f([1])", [[]]),
    ("return-early", "def f(a):\n a.pop()\n a.pop()", "f(x := [1, 2]) or x", [[1, 2]]),
    ("stop-loop", "len([x for x in range(a)])", "f(40, 0)", [1, 2, 3, 8, 32]),
    ("stop-loop", WHILE, "f(40) + f(40)", [2, 4, 6, 16, 64]),
    ("skip-turn", "[x for x in a]", "f([1, 2, 3], 0)", [[2, 3], [1, 2]]),
    ("stop-recursion", DEPTH, "f(0) + f(40)", [1, 2, 3, 8, 32]),
    ("stop-recursion", MUTUAL, "f(40, x := []) or len(x)", [1, 2, 3, 8, 32, 2, 3, 4, 9, 33]),
    ("stop-recursion", WALK, "len(list(f(40)))", [1, 2, 3, 8, 32]),
    ("stop-recursion", "a", "", []),
    ("cache", "a + b", "f(1, 2), f(5, 2), f(1, 7)", [(3, 3, 8), (3, 7, 3)]),
    ("cache", METHOD, "c.f(1, x := [2]) + c.f(3, x) + d.f(5, x) + c.f(1, [4])",
     [[1, 2, 1, 2, 5, 2, 1, 4], [1, 2, 3, 2, 5, 2, 1, 2]]),
]  # fmt: skip


def edits_of(folder, code):
    (folder / "subject.py").write_text(code, encoding="utf-8")
    return edits_under([folder / "subject.py"])


def answer(edit, call):
    names = {runtime.RUNTIME: runtime}
    runtime.reached = False
    exec(edit.edited_text(), names)
    return eval(call, names)


@pytest.mark.parametrize(("operator", "code", "call", "answers"), TABLE, ids=[r[0] for r in TABLE])
def test_an_operator(tmp_path, operator, code, call, answers):
    if not code.startswith(("def", "class", "LIMIT", "T =")):
        code = f"def f(a, b):\n return {code}"
    edits = [each for each in edits_of(tmp_path, code) if each.change.operator == operator]
    assert [answer(each, call) for each in edits] == answers
    assert runtime.reached or not edits


def test_a_bound_that_cuts_nothing_off_is_not_reached(tmp_path):
    for code in (WHILE, DEPTH, "def f(n):\n return len([x for x in range(n)])"):
        *_, loosest = (e for e in edits_of(tmp_path, code) if e.change.operator.startswith("stop"))
        assert (answer(loosest, "f(31)"), runtime.reached) == (31, False)


def test_annotations_docstrings_assertions_and_messages_are_left_alone(tmp_path):
    code = '''
        Alias = int | None
        __all__ = ["f", "g"]
        def f(a: Literal[1]) -> int | str:
            """One and two."""
            assert a > 1
            b: Literal[2] = "too many: " + str(a + 1)
            return f"{a - 1} left"
    '''
    assert edits_of(tmp_path, textwrap.dedent(code)) == []


def test_a_diff_quotes_the_source(tmp_path):
    edits = edits_of(tmp_path, 'def f(a, b):\n    return g(\n        a  <  "x",  # why\n    )\n')
    diffs = {each.change.operator: each.line_and_diff() for each in edits}
    assert diffs["off-by-one"] == (3, '- a  <  "x",  # why\n+ a  <=  "x",  # why')
    assert diffs["cache"] == (1, '+ @cached(ignoring="b")\n  def f(a, b):')


def test_every_edit_of_real_code_compiles():
    paths = [EXAMPLES / "plugin" / "tiny_calculus.py", ROOT / "dsd_engine" / "edits" / "runtime.py"]
    for edit in edits_under(paths):
        compile(edit.edited_text(), edit.id, "exec")
