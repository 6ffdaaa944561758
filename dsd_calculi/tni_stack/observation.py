"""What the observer sees: the paper's full indistinguishability. Labels themselves are public."""

from collections.abc import Sequence

from dsd_calculi.tni_stack.syntax import Atom, Frame, Instruction, Push, Stack, State


def view(state: State) -> object:
    """The definition. `alike` says the same of two states, and is quicker."""

    def seen(entry: Atom | Frame) -> object:
        return type(entry) if entry.secret else entry

    program = [seen(each.atom) if isinstance(each, Push) else each for each in state.program]
    stack = _cropped(state.stack) if state.pc.secret else state.stack
    return program, seen(state.pc), list(map(seen, stack)), list(map(seen, state.memory))


def _cropped(stack: Stack) -> Stack:
    """In a secret context, all above the last public frame is hidden."""
    height = len(stack)
    while height and (type(top := stack[height - 1]) is Atom or top.secret):
        height -= 1
    return stack[:height]


def alike(left: State, right: State) -> bool:
    ours, theirs = left.stack, right.stack
    if left.pc.secret and right.pc.secret:
        ours, theirs = _cropped(ours), _cropped(theirs)
    elif left.pc != right.pc:
        return False
    return (
        (ours == theirs or _entries_alike(ours, theirs))
        and (left.memory == right.memory or _entries_alike(left.memory, right.memory))
        and (left.program is right.program or _programs_alike(left.program, right.program))
    )


def _entries_alike(left: Stack, right: Stack) -> bool:
    if len(left) != len(right):
        return False
    for one, other in zip(left, right):  # noqa: B905
        if one != other and not (one.secret and other.secret and type(one) is type(other)):
            return False
    return True


def _programs_alike(left: Sequence[Instruction], right: Sequence[Instruction]) -> bool:
    if len(left) != len(right):
        return False
    for one, other in zip(left, right):  # noqa: B905
        if one is not other and one != other:
            are_pushes = isinstance(one, Push) and isinstance(other, Push)
            if not (are_pushes and one.atom.secret and other.atom.secret):  # type: ignore[attr-defined]
                return False
    return True
