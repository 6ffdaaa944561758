import pytest

import dsd_harness as dsd
from dsd_core.limits import MAX_NESTING
from tests.support import LEVELS, assert_errors_as_annotated, data_files, each_file, with_main


@each_file(data_files("malformed"))
def test_problems_are_on_their_lines(path):
    with pytest.raises(dsd.InputError) as caught:
        dsd.load(path)
    assert_errors_as_annotated(path, caught.value.diagnostics)


@pytest.mark.parametrize(
    "body",
    ["ret := 1" + " + 0" * 3000 + ";", "if (1) {" * 3000 + "ret := 1;" + "}" * 3000],
    ids=["operators", "blocks"],
)
def test_nesting_may_pass_pythons_recursion_limit(body):
    program = dsd.parse(with_main(body))
    assert dsd.check(program)
    assert dsd.check(program, level="ir")
    assert [dsd.run(program, level=level).value for level in LEVELS] == [1, 1, 1]


def test_nesting_has_a_limit():
    with pytest.raises(dsd.InputError, match="nest more than"):
        dsd.parse(with_main("ret := " + "!" * MAX_NESTING + "1;"))
