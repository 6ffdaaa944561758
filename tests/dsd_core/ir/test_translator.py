import pytest

from dsd_core.ir.printer import show_ir_instruction
from dsd_core.syntax.parser import parse_bytecode
from dsd_core.toolchain import Toolchain
from tests.support import with_main


@pytest.mark.parametrize(
    ("code", "last"),
    [
        ("load n push 1 prim - bnz 0", "if (n - 1) 0"),
        ("load n push 0 store n store ret", "block [$t3 := ret; ret := $t2]"),
        ("load p getf v load p push 1 putf v", "block [$t4_1 := p.v; p.v := 1]"),
        ("load n load p push BOT call main", "block [$t3_1 := n; $t3 := p.main(BOT)]"),
        ("load n push TOP new Empty", "block [$t2 := new Empty(TOP)]"),
        ("jmp 2 pop", "unreachable"),
    ],
)
def test_what_the_last_instruction_becomes(code, last):
    program = Toolchain().translate(parse_bytecode(with_main(code)))
    assert show_ir_instruction(program.methods["main"].body.instructions[-1]) == last
