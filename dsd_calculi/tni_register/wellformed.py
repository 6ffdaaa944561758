"""The states of which the theorems speak: those of the right shape that are well stamped."""

from collections.abc import Iterator

from dsd_calculi.tni_register.labels import LABELS, Label, flows
from dsd_calculi.tni_register.state import Atom, Pointer, State


def why_ill_formed(state: State) -> str | None:
    count = len(state.registers)
    named = [register for each in state.program for register in each.registers().values()]
    if any(len(frame.registers) != count for frame in state.stack):
        return "a frame has not saved exactly the machine's registers"
    if not all(0 <= each < count for each in (*named, *(frame.into for frame in state.stack))):
        return "a register is named that the machine does not have"
    return why_ill_stamped(state)


def why_ill_stamped(state: State) -> str | None:
    """Whoever can reach a block must be allowed to know that it was allocated."""
    for level in LABELS:
        for pointer in _reachable(state, level):
            if not flows(pointer.stamp, level):
                return f"{level} can reach {pointer}, which is stamped {pointer.stamp}"
    return None


def _reachable(state: State, level: Label) -> Iterator[Pointer]:
    """The pointers that someone at this level can read, or get to through others."""
    waiting: list[Atom] = list(state.registers) if flows(state.pc_label, level) else []
    for frame in state.stack:
        if flows(frame.pc_label, level):
            waiting += frame.registers
    opened = set()
    while waiting:
        pointer, label = waiting.pop()
        if isinstance(pointer, Pointer) and flows(label, level):
            yield pointer
            stamp, number, _ = pointer
            if (stamp, number) not in opened and 0 <= number < len(state.memory[stamp]):
                opened.add((stamp, number))
                block = state.memory[stamp][number]
                if flows(block.label, level):
                    waiting += block.cells
