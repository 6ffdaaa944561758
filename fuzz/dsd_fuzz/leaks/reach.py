"""Which lines no finished run has reached."""

from collections.abc import Iterable

from dsd_core.syntax.instructions import JUMPS, BytecodeProgram

Site = tuple[str, int]
"""A method and an address."""


def unreached_lines(
    program: BytecodeProgram, methods: Iterable[str], entered: set[Site], lines: set[int]
) -> list[int]:
    """`entered` has where runs began, or went on after a test or a dispatch.

    A finished run goes on to the next of those. `lines` are known to be reached.
    """
    reached, pending, lines = set(entered), list(entered), set(lines)
    for name, address in pending:
        code = program.methods[name].body or ()
        if address < len(code):
            each = code[address]
            lines.add(each.place.line)
            following = each.operand if each.opcode in JUMPS else address + 1
            is_static = each.opcode == "call" and each.operand not in program.overrides
            onward = {(each.operand, 0)} if is_static else set()
            onward |= {(name, following)} if each.opcode != "bnz" else set()
            pending += onward - reached
            reached |= onward
    # An expression's own lines say nothing more than its statement's.
    acting = [
        each.place.line
        for name in methods
        for each in program.methods[name].body or ()
        if each.opcode in ("store", "putf", "bnz")
    ]
    return sorted(set(acting) - lines)
