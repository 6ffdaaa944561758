"""What one body writes and calls by itself. Inference and the verifier both start from this."""

from collections.abc import Iterator
from typing import Any, Literal

from dsd_core.ir import instructions as ir
from dsd_core.ir.translator import reachable_jumps
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code

Effect = tuple[Literal["writes", "calls"], str]


def effects_of(body: Any) -> Iterator[Effect]:
    """For source, bytecode or IR. Code that no jump leads to has none."""
    if isinstance(body, Code):
        for address in sorted(reachable_jumps(body)[0]):
            if (opcode := body[address].opcode) in ("putf", "call"):
                yield "writes" if opcode == "putf" else "calls", body[address].operand
        return
    if isinstance(body, ir.IrCode):
        blocks = [each for each in body.instructions if type(each) is ir.Block]
        body = tuple([each for block in blocks for each in block.assignments])
    for statement in tree.walk_statements(body):
        if type(statement) is tree.Write:
            yield "writes", statement.name
        elif type(statement) is tree.Call:
            yield "calls", statement.method
