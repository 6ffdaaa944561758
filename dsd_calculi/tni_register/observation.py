"""Indistinguishability. `view` defines it, and `alike` decides it without building views."""

from dsd_calculi.tni_register.labels import BELOW, Label, flows
from dsd_calculi.tni_register.state import Atoms, Block, Frame, State

HIDDEN = "•"


def is_public(state: State) -> bool:
    return not state.pc_label & ~state.observer


def without_secret_top(stack: tuple[Frame, ...], observer: Label) -> tuple[Frame, ...]:
    """The stack up to its newest public frame."""
    while stack and not flows(stack[-1].pc_label, observer):
        stack = stack[:-1]
    return stack


def view(state: State) -> dict[str, object]:
    """What the observer sees. A label is public, unless it lies inside something secret."""
    observer = state.observer

    def atoms(these: Atoms) -> tuple[str, ...]:
        return tuple(f"{value if flows(at, observer) else HIDDEN}@{at}" for value, at in these)

    def block(this: Block) -> object:
        return atoms(this.cells) if flows(this.label, observer) else HIDDEN, str(this.label)

    def frame(this: Frame) -> object:
        if not flows(this.pc_label, observer):
            return HIDDEN
        result = f"r{this.into}@{this.result_label}"
        return f"{this.pc}@{this.pc_label}", result, atoms(this.registers)

    public = is_public(state)
    stack = state.stack if public else without_secret_top(state.stack, observer)
    return {
        "observer": observer,
        "program": state.program,
        "pc": f"{state.pc}@{state.pc_label}" if public else HIDDEN,
        "registers": atoms(state.registers) if public else HIDDEN,
        "memory": tuple(tuple(map(block, state.memory[stamp])) for stamp in BELOW[observer]),
        "stack": tuple(map(frame, stack)),
    }


def alike(left: State, right: State) -> bool:
    observer, program, pc, pc_label, registers, memory, stack = left
    if observer is not right.observer or program != right.program:
        return False
    unseen, other_stack = ~observer, right.stack
    if pc_label & unseen and right.pc_label & unseen:
        stack = without_secret_top(stack, observer)
        other_stack = without_secret_top(other_stack, observer)
    elif not (
        pc == right.pc
        and pc_label is right.pc_label
        and _atoms_alike(registers, right.registers, unseen)
    ):
        return False
    if memory is not right.memory:
        for stamp in BELOW[observer]:
            if not _blocks_alike(memory[stamp], right.memory[stamp], unseen):
                return False
    return stack is other_stack or _frames_alike(stack, other_stack, unseen)


# Below, `unseen` has the bits that make a label secret. These loops are most of a test's time.


def _atoms_alike(left: Atoms, right: Atoms, unseen: int) -> bool:
    if len(left) != len(right):
        return False
    for at, one in enumerate(left):
        other = right[at]
        if one is not other:
            label = one.label
            if label is not other.label or not (label & unseen or one.value == other.value):
                return False
    return True


def _blocks_alike(left: tuple[Block, ...], right: tuple[Block, ...], unseen: int) -> bool:
    if len(left) != len(right):
        return False
    for at, (label, cells) in enumerate(left):
        other = right[at]
        if label is not other.label:
            return False
        if not (label & unseen or _atoms_alike(cells, other.cells, unseen)):
            return False
    return True


def _frames_alike(left: tuple[Frame, ...], right: tuple[Frame, ...], unseen: int) -> bool:
    if len(left) != len(right):
        return False
    for at, one in enumerate(left):
        other = right[at]
        if not (one.pc_label & unseen and other.pc_label & unseen) and not (
            one.pc == other.pc
            and one.pc_label is other.pc_label
            and one.into == other.into
            and one.result_label is other.result_label
            and _atoms_alike(one.registers, other.registers, unseen)
        ):
            return False
    return True
