import pytest

from dsd_core.syntax.parser import parse_bytecode
from dsd_core.toolchain import Toolchain
from tests.support import DATA


@pytest.mark.parametrize(
    ("method", "temporary", "security_type"),
    [
        ("swap", "$t2", "XDELTA"),
        ("savedOverWrite", "$t4_1", "XDELTA"),
        ("savedOverCall", "$t3_1", "TOP"),
        ("testsResult", "$t3", "BOT"),
    ],
)
def test_the_only_type_that_serves_is_found(method, temporary, security_type):
    text = (DATA / "typing" / "temporaries.dsdbc").read_text()
    program = Toolchain().translate(parse_bytecode(text))
    checker = Toolchain().for_ir(program, program.methods[method])
    assert checker.check().accepted
    assert checker.temporary_types[temporary] == security_type
