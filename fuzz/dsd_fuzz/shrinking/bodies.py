"""Steps that make method bodies smaller, in source and in bytecode."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, Instruction
from dsd_core.syntax.program import Method
from dsd_core.syntax.tree import Constant, Expression, Statement, Statements
from dsd_core.toolchain import Toolchain
from dsd_fuzz.generators.surgery import operand_span, splice, stack_heights, with_instruction
from dsd_fuzz.rewriting import (
    Renaming,
    blocks_in,
    map_statements,
    one_statement_changed,
    stretches,
    with_block_changed,
    with_operands,
    without_stretches,
)
from dsd_fuzz.shrinking.refitting import with_method
from dsd_oracles.case import Case

_CONSTANTS: tuple[tree.ConstantValue, ...] = (0, 1, "BOT", "TOP", None)
_CONNECTIVES = ("&&", "||", "==", "!=")
_LONGEST_CUT = 12
# Of many nested blocks or operands, only one in so many is tried in the place of the whole.
_SPARSE = 8
# Up to this length every cut between statements is tried. There are too many in longer code.
_SHORT_CODE = 60


def _changing_statements(
    toolchain: Toolchain,
    case: Case,
    change: Callable[[Statement, list[str]], Iterable[Statements]],
) -> Iterator[Case]:
    for method in reversed(case.program.methods.values()):
        if method.body and not isinstance(method.body, Code):
            names = [name for name in method.variable_types() if name != "this"]
            for body in one_statement_changed(method.body, lambda s, n=names: change(s, n)):  # type: ignore[misc]
                yield from with_method(toolchain, case, method.with_body(body))


def delete_statements(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """From each block: all of it, then halves, and so on. A deep nest may go at once."""
    for method in reversed(case.program.methods.values()):
        body = method.body
        if not body or isinstance(body, Code):
            continue
        blocks = blocks_in(body)
        for _, block in blocks[:0:-_SPARSE] if len(blocks) > _SPARSE else ():
            yield from with_method(toolchain, case, method.with_body(block))
        for way, block in blocks:
            for shorter in without_stretches(block):
                changed = with_block_changed(body, way, lambda _, new=shorter: new)  # type: ignore[misc]
                yield from with_method(toolchain, case, method.with_body(changed))


def simplify_statements(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Replace a statement by its blocks, or by a plainer form."""

    def plainer(statement: Statement, names: list[str]) -> Iterator[Statements]:
        yield from tree.blocks_of(statement)
        if isinstance(statement, tree.While):
            yield (tree.If(statement.condition, statement.body, ()),)
        elif isinstance(statement, tree.If) and statement.otherwise:
            yield (tree.If(statement.condition, statement.otherwise, ()),)
        if isinstance(statement, tree.If):
            # Without a negation the arms change places.
            for part in _conditions_in(statement.condition):
                yield (tree.If(part, statement.otherwise, statement.then),)
        if isinstance(statement, tree.New | tree.Call):
            for value in (*tree.operands_of(statement), Constant(0), tree.Variable("this")):
                yield (tree.Assign(statement.target, value),)
        if isinstance(statement, tree.Call):
            yield (replace(statement, target="ret"),)
            yield (replace(statement, receiver=tree.Variable("this")),)
        if not isinstance(statement, tree.Skip | tree.Assign):
            for value in tree.operands_of(statement):
                yield from ((tree.Assign(name, value),) for name in reversed(names))
        elif isinstance(statement, tree.Assign) and statement.target != "ret":
            yield (replace(statement, target="ret"),)

    return _changing_statements(toolchain, case, plainer)


def _conditions_in(condition: Expression) -> list[Expression]:
    """Those that a compound condition is made of, down to two levels."""

    def parts(whole: Expression) -> list[Expression]:
        if not isinstance(whole, tree.Binary) or whole.operator not in _CONNECTIVES:
            return []
        return [each for each in (whole.left, whole.right) if isinstance(each, tree.Binary)]

    return [each for part in parts(condition) for each in (*parts(part), part)]


def inline_copies(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Drop `x := y`, and use y wherever x stood."""
    for method in case.program.methods.values():
        body = () if isinstance(method.body, Code) else method.body or ()
        for at, statement in enumerate(body):
            if isinstance(statement, tree.Assign) and isinstance(statement.value, tree.Variable):
                renaming = Renaming({statement.target: statement.value.name}, {})
                rest = map_statements(body[at + 1 :], renaming.statement)
                yield from with_method(toolchain, case, method.with_body(body[:at] + rest))


def _deep_parts(expression: Expression) -> list[Expression]:
    """A few operands from far down, which spare a long chain its removal link by link."""
    return list(tree.walk_expressions([expression]))[:_SPARSE:-_SPARSE]


def _simpler_expressions(expression: Expression, names: list[str]) -> Iterator[Expression]:
    yield from map(Constant, _CONSTANTS)
    if isinstance(expression, Constant):
        if isinstance(expression.value, int):
            yield Constant(expression.value // 2)
    elif isinstance(expression, tree.Read):
        yield expression.owner
        yield from map(tree.Variable, names)
        for owner in _simpler_expressions(expression.owner, names):
            if not isinstance(owner, Constant):
                yield tree.Read(owner, expression.name)
    elif isinstance(expression, tree.Binary):
        operator, left, right = expression.operator, expression.left, expression.right
        yield from _conditions_in(expression)
        yield from (left, right, tree.Binary("+", left, right), tree.Binary("-", left, right))
        yield from (tree.Binary(operator, e, right) for e in _simpler_expressions(left, names))
        yield from (tree.Binary(operator, left, e) for e in _simpler_expressions(right, names))


def simplify_expressions(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    def simpler(statement: Statement, names: list[str]) -> Iterator[Statements]:
        operands = tree.operands_of(statement)
        for at, operand in enumerate(operands):
            for other in chain(_deep_parts(operand), _simpler_expressions(operand, names)):
                if other != operand:
                    yield (with_operands(statement, (*operands[:at], other, *operands[at + 1 :])),)

    return _changing_statements(toolchain, case, simpler)


def _codes(case: Case) -> list[tuple[Method[Any], Code]]:
    methods = reversed(case.program.methods.values())
    return [(method, method.body) for method in methods if isinstance(method.body, Code)]


def _without_long_operands(code: Code, heights: Sequence[int]) -> Iterator[Code]:
    """The code of a long operand gives way to a constant, or to one of its own two operands."""
    last_at: dict[int, int] = {}
    starts = []
    for address, height in enumerate(heights):
        starts.append(last_at.get(height - 1, address))
        last_at[height] = address
    for stop in sorted(range(len(starts)), key=lambda at: starts[at] - at):
        if stop - (start := starts[stop]) <= _LONGEST_CUT:
            break
        yield splice(code, start, stop, [Instruction("push", 0)])
        if code[stop - 1].opcode == "prim" and start < (middle := starts[stop - 1]):
            yield splice(splice(code, stop - 1, stop), start, middle)
            yield splice(code, middle, stop)


def delete_instructions(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Cut stretches that leave the stack as it was, or put one instruction in their place."""
    for method, code in _codes(case):
        heights = stack_heights(code, case.program)
        names = [name for name in method.variable_types() if name != "this"]
        fillers: dict[int, list[list[Instruction]]] = {
            0: [[]],
            1: [[Instruction("push", c)] for c in _CONSTANTS]
            + [[Instruction("load", n)] for n in names if len(code) <= _SHORT_CODE],
            -1: [[Instruction("pop")], [Instruction("store", "ret")]],
        }
        longest = len(code)
        if len(code) > _SHORT_CODE:
            longest, ends = _LONGEST_CUT, [at for at, height in enumerate(heights) if not height]
            for start, stop in stretches(len(ends) - 1):
                shorter = splice(code, ends[start], ends[stop])
                yield from with_method(toolchain, case, method.with_body(shorter))
            for shorter in _without_long_operands(code, heights):
                yield from with_method(toolchain, case, method.with_body(shorter))
        for length in range(longest, 0, -1):
            for start in range(len(code) - length + 1):
                stop = start + length
                if length > _LONGEST_CUT and (heights[start] or heights[stop]):
                    continue
                for filler in fillers.get(heights[stop] - heights[start], ()):
                    if not filler or (
                        length > 1 and min(heights[start:stop]) >= heights[start] - 1
                    ):
                        shorter = splice(code, start, stop, filler)
                        yield from with_method(toolchain, case, method.with_body(shorter))


def delete_instruction_pairs(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Cut what belongs together and stands apart: a region's ends, or a value and its use."""
    for method, code in _codes(case):
        heights = stack_heights(code, case.program)
        cuts = [
            [at for at, e in enumerate(code) if e.opcode in ("cpush", "cjmp") and e.operand == end]
            for end in sorted({each.operand for each in code if each.opcode == "cpush"})
        ]
        effects = [after - before for before, after in zip(heights, heights[1:], strict=False)]  # noqa: RUF007
        cuts += [
            [first, second]
            for first in range(len(code))
            for second in range(first + 2, min(len(code), first + _LONGEST_CUT))
            if effects[first] == 1 and effects[second] == -1
        ]
        cuts += [
            [*range(*operand_span(heights, at, 1)), at]
            for at, each in enumerate(code)
            if each.opcode == "prim" and each.operand in _CONNECTIVES
        ]
        for addresses in cuts:
            shorter = code
            for address in reversed(addresses):
                shorter = splice(shorter, address, address + 1)
            yield from with_method(toolchain, case, method.with_body(shorter))


def simplify_instructions(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    for method, code in _codes(case):
        for address, old in enumerate(code):
            options = []
            if old.opcode in ("push", "load"):
                options = [Instruction("push", constant) for constant in _CONSTANTS]
            elif old.opcode == "prim":
                options = [Instruction("prim", "+")]
            elif old.opcode in ("store", "bnz"):
                options = [Instruction("pop"), Instruction("store", "ret")]
            if old.opcode == "jmp" and old.operand > address + 1:
                # Bring the code that is jumped to up here, by cutting what lies between.
                shorter = splice(code, address, old.operand)
                yield from with_method(toolchain, case, method.with_body(shorter))
            if old.opcode in WITH_ADDRESS:
                options.append(Instruction(old.opcode, len(code)))
            for new in options:
                if new != old:
                    changed = with_instruction(code, address, new)
                    yield from with_method(toolchain, case, method.with_body(changed))
