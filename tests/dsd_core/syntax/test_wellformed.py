import pytest

import dsd_harness as dsd
from tests.support import assert_errors_as_annotated, data_files, each_file


@each_file(data_files("malformed"))
def test_problems_are_on_their_lines(path):
    with pytest.raises(dsd.InputError) as caught:
        dsd.load(path)
    assert_errors_as_annotated(path, caught.value.diagnostics)
