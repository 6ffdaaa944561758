"""The instructions, indistinguishability and well-formedness, on states written out in full."""

import pytest

from dsd_calculi.tni_register import instructions as op
from dsd_calculi.tni_register.instructions import Operator
from dsd_calculi.tni_register.labels import M1, M2, H, L
from dsd_calculi.tni_register.machine import step
from dsd_calculi.tni_register.observation import alike, view
from dsd_calculi.tni_register.state import Atom, Block, Frame, LabelValue, Memory, Pointer, State
from dsd_calculi.tni_register.table import SOUND
from dsd_calculi.tni_register.wellformed import why_ill_formed
from dsd_engine.plugin import Stuck

ZERO = Atom(0, L)
CELL = Pointer(L, 0, 1)
FRAME = Frame(7, M2, (Atom(8, L), Atom(9, H)), 0, M1)


def state(*registers, pc_label=L, block=M1, cell=M2, stack=(), memory=None, run=None):
    """By default, with one block whose second cell holds 5. The observer is M1."""
    memory = memory or Memory(L=(Block(block, (ZERO, Atom(5, cell))),))
    atoms = tuple(Atom(*each) for each in registers)
    return State(M1, (run or op.Halt(),), 0, pc_label, atoms, memory, stack)


def after(instruction, *registers, **others):
    return step(SOUND, state(*registers, run=instruction, **others))


def name_of(value):
    return str(value) if isinstance(value, op.Instruction) else ""


@pytest.mark.parametrize(
    ("instruction", "operands", "result", "pc_label"),
    [
        (op.Put(3, 0), [(0, H)], "3@L", L),
        (op.PutLabel(M2, 0), [(0, H)], "M2@L", L),
        (op.Move(1, 0), [ZERO, (4, M2)], "4@M2", L),
        (op.LabelOf(0, 0), [(4, M2)], "M2@L", L),
        (op.PcLabel(0), [(4, M2)], "L@L", L),
        (op.Binary(Operator.ADD, 0, 1, 0), [(2, M1), (3, M2)], "5@H", L),
        (op.Binary(Operator.MULTIPLY, 0, 1, 0), [(2**62, L), (2, L)], f"{-(2**63)}@L", L),
        (op.Binary(Operator.EQUAL, 0, 1, 0), [ZERO, (LabelValue(L), L)], "0@L", L),
        (op.Binary(Operator.JOIN, 0, 1, 0), [(LabelValue(M1), L), (LabelValue(M2), L)], "H@L", L),
        (
            op.Binary(Operator.FLOWS_TO, 0, 1, 0),
            [(LabelValue(M1), L), (LabelValue(H), L)],
            "1@L",
            L,
        ),
        (op.Load(0, 0), [(CELL, L)], "5@M2", M1),
        (op.Load(0, 0), [(CELL, M2)], "5@M2", H),
        (op.GetOffset(0, 0), [(CELL, M2)], "1@M2", L),
        (op.SetOffset(0, 1, 0), [(CELL, M2), (9, M1)], "&L.0[9]@H", L),
        (op.BlockSize(0, 0), [(CELL, M2)], "2@M1", M2),
        (op.BlockLabel(0, 0), [(CELL, M2)], "M1@M2", L),
        (op.Alloc(0, 1, 0), [(2, L), (LabelValue(H), L)], "&L.1[0]@L", L),
    ],
    ids=name_of,
)
def test_an_instruction_writes_its_register(instruction, operands, result, pc_label):
    end = after(instruction, *operands)
    assert (str(end.registers[0]), end.pc, end.pc_label) == (result, 1, pc_label)
    assert list(end.registers[1:]) == operands[1:]


@pytest.mark.parametrize(
    ("instruction", "operand", "cell"),
    [
        (op.Store(0, 1), (6, H), "6@H"),
        (op.Write(0, 1), (6, H), "6@M2"),
        (op.Upgrade(0, 1), (LabelValue(H), M1), "5@H"),
    ],
    ids=name_of,
)
def test_an_instruction_writes_its_cell(instruction, operand, cell):
    end = after(instruction, (CELL, M1), operand, pc_label=M1)
    assert str(end.memory.L[0]) == f"[0@L, {cell}]@M1"


@pytest.mark.parametrize(
    ("instruction", "number", "pc"),
    [(op.Noop(), 4, 1), (op.Jump(0), 4, 4), (op.Branch(-3, 0), 4, -3), (op.Branch(-3, 0), 0, 1)],
    ids=name_of,
)
def test_an_instruction_moves_the_pc(instruction, number, pc):
    end = after(instruction, (number, M2), pc_label=M1)
    assert (end.pc, end.pc_label) == (pc, M1 if instruction == op.Noop() else H)


def test_a_block_is_stamped_with_all_that_its_allocation_depends_on():
    end = after(op.Alloc(0, 1, 0), (2, M1), (LabelValue(L), L), pc_label=M2)
    assert end.registers[0] == (Pointer(H, 0, 0), M1)
    assert end.memory[H] == (Block(L, (ZERO, ZERO)),)


def test_a_call_saves_the_registers_and_a_return_restores_all_but_the_result():
    operands = (Atom(4, M1), Atom(LabelValue(H), M2))
    called = after(op.Call(0, 1, 1), *operands)
    assert (called.pc, called.pc_label, called.stack) == (4, M1, (Frame(1, M2, operands, 1, H),))
    back = after(op.Return(), (1, M1), (2, L), pc_label=H, stack=(FRAME,))
    assert (back.pc, back.pc_label, back.stack) == (7, M2, ())
    assert back.registers == ((1, M1), (9, H))


@pytest.mark.parametrize(
    ("instruction", "operands", "others", "reason"),
    [
        (op.Store(0, 0), [(CELL, M2)], {}, "flow check"),
        (op.Store(0, 0), [(CELL, L)], {"pc_label": M2}, "flow check"),
        (op.Write(0, 1), [(CELL, L), (6, M2)], {"cell": L}, "flow check"),
        (op.Upgrade(0, 1), [(CELL, L), (LabelValue(L), L)], {}, "flow check"),
        (op.Upgrade(0, 1), [(CELL, L), (LabelValue(H), M2)], {}, "flow check"),
        (op.Return(), [(1, M2), ZERO], {"stack": (FRAME._replace(pc_label=L),)}, "flow check"),
        (op.Return(), [ZERO], {}, "no call"),
        (op.Jump(0), [(LabelValue(L), L)], {}, "wrong kind"),
        (op.Binary(Operator.JOIN, 0, 0, 0), [ZERO], {}, "wrong kind"),
        (op.Load(0, 0), [(Pointer(L, 0, -1), L)], {}, "outside its block"),
        (op.Load(0, 0), [(Pointer(L, 0, 2), L)], {}, "outside its block"),
        (op.BlockSize(0, 0), [(Pointer(L, -1, 0), L)], {}, "no block"),
        (op.Alloc(0, 1, 0), [(43, L), (LabelValue(L), L)], {}, "out of range"),
        (op.Alloc(0, 1, 0), [(-1, L), (LabelValue(L), L)], {}, "out of range"),
    ],
    ids=name_of,
)
def test_an_instruction_sticks(instruction, operands, others, reason):
    assert reason in after(instruction, *operands, **others).reason


def test_only_halt_halts():
    assert step(SOUND, state(ZERO)) is None
    assert all(isinstance(step(SOUND, state(ZERO)._replace(pc=pc)), Stuck) for pc in (-1, 1))


PUBLIC_FRAME = FRAME._replace(pc_label=M1)
OTHER_FRAME = Frame(0, H, (ZERO, ZERO), 1, L)


@pytest.mark.parametrize(
    ("left", "right", "are_alike"),
    [
        (state((1, M2)), state((2, M2)), True),
        (state((1, M1)), state((2, M1)), False),
        (state((1, M2)), state((1, H)), False),
        (state(ZERO), state((LabelValue(L), L)), False),
        (state(ZERO), state(ZERO, pc_label=M1), False),
        (state(ZERO), state(ZERO, pc_label=M2), False),
        (state(ZERO, pc_label=H), state((1, M1), pc_label=M2)._replace(pc=3), True),
        (state(cell=L), state(cell=H), False),
        (state(block=H, cell=L), state(block=H, cell=H), True),
        (state(block=H), state(block=M2), False),
        (state(memory=Memory()), state(memory=Memory(M2=(Block(L, ()),))), True),
        (state(memory=Memory()), state(memory=Memory(M1=(Block(H, ()),))), False),
        (state(stack=(FRAME,)), state(stack=(OTHER_FRAME,)), True),
        (state(stack=(FRAME,)), state(), False),
        (state(stack=(FRAME,)), state(stack=(PUBLIC_FRAME,)), False),
        (state(stack=(PUBLIC_FRAME,)), state(stack=(PUBLIC_FRAME._replace(into=1),)), False),
        (state(pc_label=H, stack=(FRAME,)), state(pc_label=H), True),
        (
            state(pc_label=H, stack=(FRAME, PUBLIC_FRAME)),
            state(pc_label=H, stack=(PUBLIC_FRAME,)),
            False,
        ),
    ],
)
def test_what_the_observer_tells_apart(left, right, are_alike):
    assert alike(left, right) == alike(right, left) == (view(left) == view(right)) == are_alike


STAMPED = Pointer(M2, 0, 0)


def leading_to_a_stamped_block(label):
    cells = (Atom(CELL, L), Atom(STAMPED, L))
    return Memory(L=(Block(label, cells),), M2=(Block(L, ()),))


@pytest.mark.parametrize(
    ("start", "complaint"),
    [
        (state((STAMPED, M2)), None),
        (state((STAMPED, M1)), "M1 can reach &M2.0[0]"),
        (state((STAMPED, M1), pc_label=M2), None),
        (state(ZERO, pc_label=H, stack=(Frame(0, L, (Atom(STAMPED, L),), 0, L),)), "L can reach"),
        (state((CELL, L), memory=leading_to_a_stamped_block(L)), "L can reach &M2.0[0]"),
        (state((CELL, L), memory=leading_to_a_stamped_block(M2)), None),
        (state(ZERO, memory=leading_to_a_stamped_block(L)), None),
        (state(ZERO, run=op.Move(1, 0)), "does not have"),
        (state(ZERO, run=op.Move(0, -1)), "does not have"),
        (state(ZERO, stack=(FRAME,)), "has not saved"),
    ],
)
def test_well_formedness(start, complaint):
    why = why_ill_formed(start)
    assert why is None if complaint is None else complaint in why
