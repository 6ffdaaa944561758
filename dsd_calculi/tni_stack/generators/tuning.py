"""Every size and weight, with its reason."""

from dsd_engine.plugin import Dimension

# Two cells are the fewest for a secret pointer to choose between.
CELLS = Dimension((2, 2, 2, 3), 16)
# An instruction looks only at the top of the stack, so there is mostly little beneath its operands.
BENEATH = Dimension((0, 0, 1, 2), 16)
ARGUMENTS = Dimension((0, 0, 1, 2), 8)
# Unused instructions before the one that runs.
PADDING = Dimension((0,), 32)
# Numbers that are no address in memory are drawn from a range as wide as this.
NUMBERS = Dimension((3,), 1 << 16)
SNIPPETS = Dimension((2, 3, 4, 5), 24)
NESTING = Dimension((1, 2, 2), 4, degree=2)

OF_STEPS = (CELLS, BENEATH, ARGUMENTS, PADDING, NUMBERS)
OF_RUNS = (CELLS, BENEATH, ARGUMENTS, NUMBERS, SNIPPETS, NESTING)

# A pair of whole runs costs as much as some thirty single steps, and tells less.
STEPS_WEIGHT, RUNS_WEIGHT, LATER_RUNS_WEIGHT = 6, 1, 3

# Every other value is a secret, and secrets nearly always differ: equal ones can show no leak.
EQUAL_SECRETS = 0.05
# A frame that is missing, or lies among the operands, makes most instructions stick.
ODD_STACK = 0.1
FRAME_BENEATH = 0.3
# Runs come back from a secret context by the same kind of instruction, so most pairs share it.
TWIN_MOVES = 0.8
# Pop and Return may find a frame on top.
NO_OPERAND = 0.3

# In whole runs: how many snippets are proposed for each that is kept, at most.
TRIES = 4
# Only a secret target lets the runs part.
SECRET_TARGET = 0.6
