"""What each instruction does to values. Every label that it writes comes from the rule table."""

from collections.abc import Callable
from typing import Any, TypeVar

from dsd_calculi.tni_register import instructions as op
from dsd_calculi.tni_register.instructions import Instruction, Operator, Register
from dsd_calculi.tni_register.labels import LABELS, L, Label, flows
from dsd_calculi.tni_register.rules import Rule, RuleTable, StuckError
from dsd_calculi.tni_register.state import (
    LABEL_VALUES,
    Atom,
    Block,
    Frame,
    LabelValue,
    Pointer,
    State,
    Value,
)
from dsd_engine.plugin import Stuck

# Both are the original's.
LARGEST_BLOCK = 42
_WORD = 2**64

Item = TypeVar("Item")
Kind = TypeVar("Kind", int, LabelValue, Pointer)


def step(table: RuleTable, state: State) -> State | Stuck | None:
    """None if the state has halted."""
    if not 0 <= state.pc < len(state.program):
        return Stuck("the pc is outside the program")
    return execute(table, state, state.program[state.pc])


def execute(table: RuleTable, state: State, instruction: Instruction) -> State | Stuck | None:
    """The step that the state would take, were this its next instruction."""
    kind = type(instruction)
    if kind is op.Halt:
        return None
    try:
        return _EFFECTS[kind](table[kind], state, instruction)
    except StuckError as error:
        return Stuck(error.args[0])


def _replaced(items: tuple[Item, ...], at: int, item: Item) -> tuple[Item, ...]:
    changed = list(items)
    changed[at] = item
    return tuple(changed)


def _operand(state: State, register: Register, kind: type[Kind]) -> tuple[Kind, Label]:
    value, label = state.registers[register]
    if not isinstance(value, kind):
        raise StuckError("an operand is of the wrong kind")
    return value, label


def _block_at(state: State, pointer: Pointer) -> Block:
    blocks = state.memory[pointer.stamp]
    if not 0 <= pointer.block < len(blocks):
        raise StuckError("a pointer names no block")
    return blocks[pointer.block]


def _cell_at(state: State, pointer: Pointer) -> tuple[Block, Atom]:
    block = _block_at(state, pointer)
    if not 0 <= pointer.offset < len(block.cells):
        raise StuckError("an offset is outside its block")
    return block, block.cells[pointer.offset]


def _with_register(
    state: State, into: Register, value: Value, labels: tuple[Label, Label]
) -> State:
    observer, program, pc, _, registers, memory, stack = state
    registers = _replaced(registers, into, Atom(value, labels[0]))
    return State(observer, program, pc + 1, labels[1], registers, memory, stack)


def _with_cell(state: State, pointer: Pointer, value: Value, labels: tuple[Label, Label]) -> State:
    observer, program, pc, _, registers, memory, stack = state
    stamp, number, offset = pointer
    label, cells = memory[stamp][number]
    block = Block(label, _replaced(cells, offset, Atom(value, labels[0])))
    memory = memory.with_blocks(stamp, _replaced(memory[stamp], number, block))
    return State(observer, program, pc + 1, labels[1], registers, memory, stack)


def _with_pc(state: State, pc: int, labels: tuple[Label, Label]) -> State:
    observer, program, _, _, registers, memory, stack = state
    return State(observer, program, pc, labels[1], registers, memory, stack)


def _wrapped(number: int) -> int:
    return (number + _WORD // 2) % _WORD - _WORD // 2


def _calculate(operator: Operator, left: Value, right: Value) -> Value:
    if operator is Operator.EQUAL:
        return int(left == right)
    if isinstance(left, int) and isinstance(right, int):
        if operator is Operator.ADD:
            return _wrapped(left + right)
        if operator is Operator.MULTIPLY:
            return _wrapped(left * right)
    elif isinstance(left, LabelValue) and isinstance(right, LabelValue):
        if operator is Operator.JOIN:
            return LABEL_VALUES[left.label | right.label]
        if operator is Operator.FLOWS_TO:
            return int(flows(left.label, right.label))
    raise StuckError("an operand is of the wrong kind")


def _noop(rule: Rule, state: State, _: op.Noop) -> State:
    return _with_pc(state, state.pc + 1, rule.apply(state.pc_label))


def _put(rule: Rule, state: State, put: op.Put) -> State:
    return _with_register(state, put.into, put.constant, rule.apply(state.pc_label))


def _move(rule: Rule, state: State, move: op.Move) -> State:
    value, label = state.registers[move.source]
    return _with_register(state, move.into, value, rule.apply(state.pc_label, label))


def _binary(rule: Rule, state: State, binary: op.Binary) -> State:
    left, left_label = state.registers[binary.left]
    right, right_label = state.registers[binary.right]
    labels = rule.apply(state.pc_label, left_label, right_label)
    return _with_register(state, binary.into, _calculate(binary.operator, left, right), labels)


def _jump(rule: Rule, state: State, jump: op.Jump) -> State:
    target, label = _operand(state, jump.target, int)
    return _with_pc(state, target, rule.apply(state.pc_label, label))


def _branch(rule: Rule, state: State, branch: op.Branch) -> State:
    condition, label = _operand(state, branch.condition, int)
    distance = branch.distance if condition else 1
    return _with_pc(state, state.pc + distance, rule.apply(state.pc_label, label))


def _call(rule: Rule, state: State, call: op.Call) -> State:
    observer, program, pc, pc_label, registers, memory, stack = state
    target, target_label = _operand(state, call.target, int)
    promised, label = _operand(state, call.label, LabelValue)
    caller, callee = rule.apply(pc_label, target_label, label)
    frame = Frame(pc + 1, caller, registers, call.into, promised.label)
    return State(observer, program, target, callee, registers, memory, (*stack, frame))


def _return(rule: Rule, state: State, _: op.Return) -> State:
    observer, program, _pc, pc_label, registers, memory, stack = state
    if not stack:
        raise StuckError("there is no call to return from")
    pc, caller, saved, into, promised = stack[-1]
    value, label = registers[into]
    label, pc_label = rule.apply(pc_label, label, promised, caller)
    registers = _replaced(saved, into, Atom(value, label))
    return State(observer, program, pc, pc_label, registers, memory, stack[:-1])


def _put_label(rule: Rule, state: State, put: op.PutLabel) -> State:
    return _with_register(state, put.into, LABEL_VALUES[put.constant], rule.apply(state.pc_label))


def _label_of(rule: Rule, state: State, ask: op.LabelOf) -> State:
    value = LABEL_VALUES[state.registers[ask.source].label]
    return _with_register(state, ask.into, value, rule.apply(state.pc_label))


def _pc_label(rule: Rule, state: State, ask: op.PcLabel) -> State:
    return _with_register(state, ask.into, LABEL_VALUES[state.pc_label], rule.apply(state.pc_label))


def _alloc(rule: Rule, state: State, alloc: op.Alloc) -> State:
    observer, program, pc, pc_label, registers, memory, stack = state
    size, size_label = _operand(state, alloc.size, int)
    chosen, label = _operand(state, alloc.label, LabelValue)
    if not 0 <= size <= LARGEST_BLOCK:
        raise StuckError("a block's size is out of range")
    stamp = LABELS[pc_label | size_label | label]
    label, pc_label = rule.apply(pc_label, size_label, label)
    blocks = memory[stamp]
    registers = _replaced(registers, alloc.into, Atom(Pointer(stamp, len(blocks), 0), label))
    memory = memory.with_blocks(stamp, (*blocks, Block(chosen.label, (Atom(0, L),) * size)))
    return State(observer, program, pc + 1, pc_label, registers, memory, stack)


def _load(rule: Rule, state: State, load: op.Load) -> State:
    pointer, label = _operand(state, load.pointer, Pointer)
    block, cell = _cell_at(state, pointer)
    labels = rule.apply(state.pc_label, label, block.label, cell.label)
    return _with_register(state, load.into, cell.value, labels)


def _store(rule: Rule, state: State, store: op.Store) -> State:
    pointer, label = _operand(state, store.pointer, Pointer)
    block, _ = _cell_at(state, pointer)
    source = state.registers[store.source]
    labels = rule.apply(state.pc_label, label, block.label, source.label)
    return _with_cell(state, pointer, source.value, labels)


def _write(rule: Rule, state: State, write: op.Write) -> State:
    pointer, label = _operand(state, write.pointer, Pointer)
    block, cell = _cell_at(state, pointer)
    source = state.registers[write.source]
    labels = rule.apply(state.pc_label, label, block.label, source.label, cell.label)
    return _with_cell(state, pointer, source.value, labels)


def _upgrade(rule: Rule, state: State, upgrade: op.Upgrade) -> State:
    pointer, pointer_label = _operand(state, upgrade.pointer, Pointer)
    new, label = _operand(state, upgrade.label, LabelValue)
    block, cell = _cell_at(state, pointer)
    labels = rule.apply(state.pc_label, pointer_label, block.label, cell.label, new.label, label)
    return _with_cell(state, pointer, cell.value, labels)


def _get_offset(rule: Rule, state: State, ask: op.GetOffset) -> State:
    pointer, label = _operand(state, ask.pointer, Pointer)
    return _with_register(state, ask.into, pointer.offset, rule.apply(state.pc_label, label))


def _set_offset(rule: Rule, state: State, move: op.SetOffset) -> State:
    pointer, pointer_label = _operand(state, move.pointer, Pointer)
    offset, offset_label = _operand(state, move.offset, int)
    labels = rule.apply(state.pc_label, pointer_label, offset_label)
    return _with_register(state, move.into, Pointer(pointer.stamp, pointer.block, offset), labels)


def _block_size(rule: Rule, state: State, ask: op.BlockSize) -> State:
    pointer, label = _operand(state, ask.pointer, Pointer)
    block = _block_at(state, pointer)
    labels = rule.apply(state.pc_label, label, block.label)
    return _with_register(state, ask.into, len(block.cells), labels)


def _block_label(rule: Rule, state: State, ask: op.BlockLabel) -> State:
    pointer, label = _operand(state, ask.pointer, Pointer)
    value = LABEL_VALUES[_block_at(state, pointer).label]
    return _with_register(state, ask.into, value, rule.apply(state.pc_label, label))


_EFFECTS: dict[type[Instruction], Callable[[Rule, State, Any], State]] = {
    op.Noop: _noop, op.Put: _put, op.Move: _move, op.Binary: _binary, op.Jump: _jump,
    op.Branch: _branch, op.Call: _call, op.Return: _return, op.PutLabel: _put_label,
    op.LabelOf: _label_of, op.PcLabel: _pc_label, op.Alloc: _alloc, op.Load: _load,
    op.Store: _store, op.Write: _write, op.Upgrade: _upgrade, op.GetOffset: _get_offset,
    op.SetOffset: _set_offset, op.BlockSize: _block_size, op.BlockLabel: _block_label,
}  # fmt: skip
