"""One step of the machine. It asks the rules for every label."""

from collections.abc import Callable
from typing import Any

from dsd_calculi.tni_stack import syntax
from dsd_calculi.tni_stack.rules import Rules
from dsd_calculi.tni_stack.syntax import Atom, Frame, Instruction, Stack, State
from dsd_engine.plugin import Stuck

Outcome = State | Stuck | None

_UNDERFLOW = Stuck("too few operands")
_NO_CELL = Stuck("address out of range")
_UPGRADE = Stuck("sensitive upgrade")
_NO_FRAME = Stuck("no frame to return to")
_NO_INSTRUCTION = Stuck("pc out of range")


def step(rules: Rules, state: State) -> Outcome:
    if not 0 <= (address := state.pc.value) < len(state.program):
        return _NO_INSTRUCTION
    instruction = state.program[address]
    return _STEPS[type(instruction)](rules, instruction, state)


def execute(rules: Rules, instruction: Instruction, state: State) -> Outcome:
    """As if this instruction stood at the pc."""
    return _STEPS[type(instruction)](rules, instruction, state)


def _next(state: State, stack: Stack, memory: tuple[Atom, ...]) -> State:
    address, secret = state.pc
    return State(state.program, Atom(address + 1, secret), stack, memory)


def _operands(stack: Any, count: int) -> tuple[Atom, ...]:
    """The top entries, or none if a frame or the bottom comes first."""
    top: tuple[Atom, ...] = stack[-count:]
    return top if len(top) == count and Frame not in map(type, top) else ()


def _noop(rules: Rules, _: syntax.Noop, state: State) -> Outcome:
    return _next(state, state.stack, state.memory)


def _push(rules: Rules, instruction: syntax.Push, state: State) -> Outcome:
    return _next(state, (*state.stack, rules.pushed(instruction.atom)), state.memory)


def _pop(rules: Rules, _: syntax.Pop, state: State) -> Outcome:
    if not state.stack or not rules.may_pop(state.stack[-1]):
        return _UNDERFLOW
    return _next(state, state.stack[:-1], state.memory)


def _add(rules: Rules, _: syntax.Add, state: State) -> Outcome:
    if not (operands := _operands(state.stack, 2)):
        return _UNDERFLOW
    second, first = operands
    total = Atom(first.value + second.value, rules.sum_label(first.secret, second.secret))
    return _next(state, (*state.stack[:-2], total), state.memory)


def _load(rules: Rules, _: syntax.Load, state: State) -> Outcome:
    if not (operands := _operands(state.stack, 1)):
        return _UNDERFLOW
    address, is_secret = operands[0]
    if not 0 <= address < len(state.memory):
        return _NO_CELL
    cell = state.memory[address]
    loaded = Atom(cell.value, rules.load_label(is_secret, cell.secret))
    return _next(state, (*state.stack[:-1], loaded), state.memory)


def _store(rules: Rules, _: syntax.Store, state: State) -> Outcome:
    if not (operands := _operands(state.stack, 2)):
        return _UNDERFLOW
    (value, (address, is_secret)), memory, pc = operands, state.memory, state.pc.secret
    if not 0 <= address < len(memory):
        return _NO_CELL
    if not rules.may_store(pc, is_secret, memory[address].secret):
        return _UPGRADE
    cell = Atom(value.value, rules.store_label(pc, is_secret, value.secret))
    return _next(state, state.stack[:-2], (*memory[:address], cell, *memory[address + 1 :]))


def _jump(rules: Rules, _: syntax.Jump, state: State) -> Outcome:
    if not (operands := _operands(state.stack, 1)):
        return _UNDERFLOW
    pc = Atom(operands[0].value, rules.jump_label(state.pc.secret, operands[0].secret))
    return State(state.program, pc, state.stack[:-1], state.memory)


def _call(rules: Rules, instruction: syntax.Call, state: State) -> Outcome:
    count = instruction.arguments + 1
    if count < 1 or not (operands := _operands(state.stack, count)):
        return _UNDERFLOW
    target, (address, secret) = operands[-1], state.pc
    frame = Frame(address + 1, instruction.has_result, secret)
    pc = Atom(target.value, rules.call_label(secret, target.secret))
    return State(state.program, pc, (*state.stack[:-count], frame, *operands[:-1]), state.memory)


def _return(rules: Rules, instruction: syntax.Return, state: State) -> Outcome:
    stack = state.stack
    for at in range(len(stack) - 1, -1, -1):
        if isinstance(frame := stack[at], Frame):
            break
    else:
        return _NO_FRAME
    kept = stack[:at]
    if rules.has_result(frame, instruction):
        if not isinstance(result := stack[-1], Atom):
            return _UNDERFLOW
        kept += (Atom(result.value, rules.result_label(state.pc.secret, result.secret)),)
    return State(state.program, Atom(frame.address, frame.secret), kept, state.memory)


_STEPS: dict[type, Callable[[Rules, Any, State], Outcome]] = {
    syntax.Noop: _noop,
    syntax.Halt: lambda rules, instruction, state: None,
    syntax.Push: _push,
    syntax.Pop: _pop,
    syntax.Add: _add,
    syntax.Load: _load,
    syntax.Store: _store,
    syntax.Jump: _jump,
    syntax.Call: _call,
    syntax.Return: _return,
}
