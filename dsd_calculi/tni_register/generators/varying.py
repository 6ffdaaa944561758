"""Another state that looks the same to the observer, with as much changed as can be."""

from dsd_calculi.tni_register.generators.states import KINDS, Drawing, Kind, memory_of
from dsd_calculi.tni_register.generators.tuning import Varying
from dsd_calculi.tni_register.labels import Label
from dsd_calculi.tni_register.observation import without_secret_top
from dsd_calculi.tni_register.state import Atom, Atoms, Block, Frame, Memory, State


def any_pair(draw: Drawing, pc_label: Label) -> tuple[State, State]:
    state = draw.state(pc_label)
    return state, varied(draw, state, varied_memory(draw, state.memory))


def varied_memory(draw: Drawing, memory: Memory) -> Memory:
    """`draw` must have drawn the memory."""
    unseen, shapes = ~draw.observer, list(draw.shapes)
    for stamp in draw.secret:
        if draw.chance(Varying.EXTRA_BLOCK):
            draw.add_shape(shapes, stamp)
    blocks = []
    for stamp, number, label, size in shapes:
        if (stamp | label) & unseen:
            label = draw.pick(draw.labels) if stamp & unseen else label
            blocks.append(draw.block((stamp, number, label, size + draw.pick(Varying.GROWTH))))
        else:
            blocks.append(Block(label, _atoms(draw, memory[stamp][number].cells, stamp | label)))
    return memory_of(shapes, blocks)


def varied(draw: Drawing, state: State, memory: Memory) -> State:
    """`memory` is the state's own, already varied."""
    observer, program, pc, pc_label, registers, _, stack = state
    if not pc_label & ~observer:
        registers, stack = _atoms(draw, registers, pc_label), stack and _frames(draw, stack)
        return State(observer, program, pc, pc_label, registers, memory, stack)
    pc_label, kinds = draw.pick(draw.secret), _kinds(registers)
    if stack:
        seen = without_secret_top(stack, observer)
        count = len(stack) - len(seen) + draw.pick(Varying.MORE_TOP_FRAMES)
        top = [draw.frame(draw.pick(draw.secret), kinds) for _ in range(count)]
        stack = (*_frames(draw, seen), *top)
    registers = draw.atoms(kinds, pc_label, draw.quiet)
    return State(observer, program, pc, pc_label, registers, memory, stack)


def _kinds(atoms: Atoms) -> list[Kind]:
    return [type(atom.value) for atom in atoms]


def _frames(draw: Drawing, frames: tuple[Frame, ...]) -> tuple[Frame, ...]:
    others = []
    for pc, label, registers, into, result_label in frames:
        if label & ~draw.observer:
            others.append(draw.frame(draw.pick(draw.secret), _kinds(registers)))
        else:
            others.append(Frame(pc, label, _atoms(draw, registers, label), into, result_label))
    return tuple(others)


def _atoms(draw: Drawing, atoms: Atoms, guard: int) -> Atoms:
    unseen, others = ~draw.observer, []
    for atom in atoms:
        old, label = atom
        if label & unseen:
            kind = draw.pick(KINDS) if draw.chance(Varying.OTHER_KIND) else type(old)
            for _ in range(Varying.DRAWS):
                if (new := draw.value(kind, guard | label)) != old:
                    atom = Atom(new, label)
                    break
        others.append(atom)
    return tuple(others)
