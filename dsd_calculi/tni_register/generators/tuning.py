"""Every size and weight of the generators. A number is a chance, and `odds` are relative."""

from dsd_calculi.generating.tuning import odds
from dsd_calculi.tni_register import instructions as op
from dsd_calculi.tni_register.labels import LABELS, M1, M2, H, L
from dsd_engine.plugin import Dimension

# One register of each kind of value lets every instruction run, and a spare gives it two operands.
REGISTERS = Dimension((4, 5), 12)
# Two blocks, or two cells, are enough for two pointers to differ.
BLOCKS = Dimension((2,), 8)
CELLS = Dimension((1, 2), 10)
FRAMES = Dimension((1, 1, 1, 1, 1, 2, 0), 8)
# Numbers lie below this. They serve as conditions, sizes and offsets, so most must be small.
NUMBERS = Dimension((2, 3), 60)
# The instructions that are chosen for a run before it is led to its end.
LENGTH = Dimension((4, 8, 12, 20), 60)

OF_A_STATE = (REGISTERS, BLOCKS, CELLS, FRAMES, NUMBERS)
OF_A_RUN = (REGISTERS, BLOCKS, CELLS, FRAMES, LENGTH, LENGTH)


class Labelling:
    # Flow checks pass far more often along a chain, so most programs use one. Its secret part has
    # two labels where it can, since a label may itself be the secret. From H nothing is hidden.
    OBSERVERS_AND_LABELS = odds({
        (L, (L, M1, H)): 3, (L, (L, M2, H)): 3, (L, LABELS): 2,
        (M1, (L, M1, H)): 1, (M1, LABELS): 1, (M2, (L, M2, H)): 1, (M2, LABELS): 1,
    })  # fmt: skip
    # Public to secret. An instruction reads up to six labels, and one secret is enough to leak.
    # The quiet mix is for the places beside one that is known to be secret.
    USUAL, QUIET = (3, 2), (15, 1)
    # A secret pc hides all the registers at once, and so has fewer cases than a public one.
    SECRET_PC = 0.3
    # Only secret pointers may name a block with a secret stamp, so most blocks have none.
    STAMPED_BLOCK = 0.15


class Values:
    # Now and then an offset is outside its block, and a number is negative or far from the rest.
    STRAY = 0.02
    STRAY_NUMBERS = (-1, -2, 42, 43, 2**31, 2**63 - 1, -(2**63))


class Varying:
    # A secret of another kind mostly leaves one run stuck, of which the theorems say nothing.
    OTHER_KIND = 0.03
    # A block that the observer cannot open mostly keeps its cells' places, for the same reason.
    GROWTH = odds({0: 4, 1: 5, -1: 1})
    # For each secret stamp, since even the number of its blocks is hidden.
    EXTRA_BLOCK = 0.6
    # Under a secret pc, the secret frames on top of the stack are hidden even in number.
    MORE_TOP_FRAMES = odds({0: 6, 1: 1, -1: 1})
    # A secret that comes out as it was tests nothing, so it is drawn up to this many times.
    DRAWS = 4


class Instructions:
    # Each label that an instruction can see doubles its cases, so those with more get more tries.
    KINDS = odds({
        op.Noop: 2, op.Put: 1, op.PutLabel: 1, op.PcLabel: 1, op.LabelOf: 1,
        op.Move: 3, op.Jump: 3, op.Branch: 3, op.GetOffset: 3,
        op.Binary: 5, op.SetOffset: 5, op.BlockSize: 5, op.BlockLabel: 5, op.Alloc: 5, op.Call: 5,
        op.Load: 9, op.Store: 9, op.Return: 9,
        op.Write: 15, op.Upgrade: 15,
    })  # fmt: skip
    # A distance of 1 goes to the same line either way.
    DISTANCES = (2, 2, 3, -1, 0, 1)


class Fitted:
    # Two memories cost as much to make as several tests, so this many pairs share them.
    PAIRS = 20
    # These also read labels of cells or frames, which are left to chance, so they come again.
    MORE_ROUNDS = odds({op.Load: 1, op.Store: 1, op.Return: 1, op.Write: 2, op.Upgrade: 2})


class Steps:
    # A pair of states costs as much to make as several tests, so it is tried with this many.
    INSTRUCTIONS = 12
    # Under secret pcs, the two states may be at different instructions.
    APART = 0.3


class Runs:
    # Most transfers of control are refused, as they land on code or cannot be returned from. And
    # only a call lets a run come back from a secret pc.
    KINDS = Instructions.KINDS + odds({op.Call: 50, op.Branch: 10, op.Jump: 5})
    # Lines for each instruction, so that most jumps land where there is no code yet.
    ROOM = 3
    # Instructions that are tried at one line, before the run is led to its end instead.
    ATTEMPTS = 6
    # Steps through code that is already there, before it is taken for an endless loop.
    PATIENCE = 12
    # Of numbers, those that are spread over the program, to serve as addresses.
    ADDRESS = 0.5


class Shares:
    """Fitted steps find the most at first. They have few cases, so the others take over."""

    FITTED, STEPS, RUNS = 20, 1, 1
    LATER_FITTED, LATER_STEPS, LATER_RUNS = 1, 8, 8
