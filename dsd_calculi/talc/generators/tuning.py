"""Every size and weight of talc's generators. See `dsd_calculi.generating.tuning`."""

from dsd_calculi.generating.tuning import MOST, Effort, odds
from dsd_calculi.talc.target.wellformed import MAX_ALLOCATION, MAX_NESTING
from dsd_engine.plugin import Dimension


class Size:
    """Likely sizes are the least that leave room for a bug. Spans are wider where size is cheap.

    `preservation` types the whole state after each step, so nearly every size costs its square.
    """

    # Besides one low and one high.
    VARIABLES = Dimension((0, 1, 2), span=14, degree=2, limit=MOST)
    # Many of them form a chain of calls.
    PROCEDURES = Dimension((0, 0, 1, 1, 1, 2, 2, 3), span=14, degree=3, limit=MOST // 8)
    # Each block of a procedure has a slot for each in its type.
    PARAMETERS = Dimension((0, 1, 1, 2, 2, 3), span=12, degree=4, limit=MOST // 16)
    COMMANDS = Dimension((1, 2, 3), span=20, degree=3, limit=MOST // 4)
    NESTING = Dimension((0,), span=14, degree=3, limit=MOST // 8)
    # An operand on the right takes one more register.
    EXPRESSION = Dimension((0,), span=20, degree=3, limit=MOST // 4)
    # Variables through which a value passes, one with each turn of a loop.
    RELAY = Dimension((2, 3), span=10, degree=3, limit=MOST // 8)
    TURNS = Dimension((0,), span=16, degree=3, limit=Effort.TURNS)

    # One for a public integer, one for a pointer, and three of any type.
    REGISTERS = Dimension((5,), span=14, degree=3, limit=MOST // 4)
    # Each may point to an earlier one, which adds three levels to its type.
    TUPLE_TYPES = Dimension((1, 2), span=8, degree=3, limit=MAX_NESTING // 4)
    WIDTH = Dimension((1, 2), span=12, degree=3, limit=MOST // 4)
    SLOTS = Dimension((0, 1, 2, 2, 3), span=14, degree=3, limit=MOST // 4)
    ALLOCATION = Dimension((1, 1, 2), span=14, degree=3, limit=MAX_ALLOCATION // 16)
    # Branches, loops and calls: in a row, and one inside the other.
    MOVES = Dimension((1, 2, 3), span=10, degree=4, limit=MOST // 16)
    REGIONS = Dimension((0,), span=10, degree=4, limit=MOST // 16)
    # Instructions before each move.
    STRAIGHT = Dimension((0, 1), span=24, degree=3, limit=MOST)

    # Which dimensions each generator stretches. One that is listed twice is stretched more often.
    OF_SOURCE = (
        VARIABLES,
        RELAY,
        TURNS,
        *(PROCEDURES, PARAMETERS, COMMANDS, NESTING, EXPRESSION) * 2,
    )
    OF_ASSEMBLY = (
        TUPLE_TYPES, ALLOCATION, TURNS, *(REGISTERS, WIDTH, SLOTS, MOVES, REGIONS, STRAIGHT) * 2,
    )  # fmt: skip


class Mix:
    """Each generator's share of the programs: at first, and in a long run."""

    TYPED_SOURCE = 18, 15
    ANY_SOURCE = 6, 5
    ASSEMBLY = 48, 30
    NEAR_MISSES = 2, 8
    # Reading text costs far more than checking a tree.
    OFFERS = 1, 4


class Writing:
    """Source. Two levels of blocks put a low test under a high one, and the other way round."""

    DEPTH_IN_MAIN, DEPTH_IN_PROCEDURES = 2, 1
    PROCEDURE_LENGTHS, ARM_LENGTHS = (1, 2, 3), (1, 2)
    CONDITIONAL, LOOP, RELAYS = 0.3, 0.2, 0.03
    # A call is dear in a loop, in a chain and in a long body.
    CALL, CALL_IF_DEAR = 0.4, 0.15
    RECURSES, RECURSES_MUTUALLY = 0.15, 0.5
    HIDES_A_VARIABLE = 0.1
    # Nothing may depend on the order of procedures.
    SHUFFLED = 0.3
    GUARD_DEPTH, VALUE_DEPTH = 1, 2
    SUM, VARIABLE = 0.3, 0.7
    # Where expressions are long, not every one is.
    USES_LARGE_SIZE = 0.3


class Moving:
    """Instructions that move data. Most operands are of the right shape, so that levels decide."""

    KINDS = ("mov", "add", "ld", "st", "sld", "sst", "stack")
    # The extra weights of the kinds that one program favours.
    FAVOURED = (6, 3)
    TRIES = 4
    FIELDS = (0, 0, 1)
    POINTER_IN_A_FIELD, POINTER_IN_A_SLOT, POINTERS_IN_REGISTERS = 0.2, 0.15, (0, 0.3, 0.9)
    TUPLE_HAS_A_LEVEL = 0.1
    WRONG_SHAPE = 0.08
    LITERAL_HAS_A_LEVEL = 0.15
    OVERWRITES_AN_INTEGER = 0.7
    ADDS_A_REGISTER = 0.6
    FRESH_POINTER = 0.3
    FREES = 0.3
    DISTORTS_A_REGISTER = 0.5


class Steering:
    """Control flow. False claims are rare, since each that is refused costs a proposal."""

    MOVES = odds({
        "conditional": 4, "indirect_jump": 2, "region": 1, "loop": 1, "call": 1, "side_exit": 1,
        "next_block": 1,
    })  # fmt: skip
    # Those that have a body.
    NESTING_MOVES = odds({"conditional": 3, "region": 2, "call": 2})
    # The extra weight of the move that one program favours.
    FAVOURED = 5
    DEPTH, BODY_LENGTHS = 1, (0, 1, 2)
    NESTS = 0.35
    DISTORTS_AN_ARM = 0.2
    JUMP_IN_A_REGION = 0.4
    BRANCH_CHOOSES_CODE = 0.4
    BRANCHES_BY_POINTER = 0.4
    CALL_IN_A_REGION = 0.5
    SECRET_GUARD = 0.6
    NO_RAISE = 0.1
    RAISES_TO_ANY_LEVEL = 0.1
    PASSES_A_REGISTER = 0.7
    DISTORTS_A_MEETING = 0.25
    CODE_HAS_A_LEVEL = 0.05


class Missing:
    """Which spot of a program a near miss changes, and how. Most levels are in annotations."""

    CHANGES = odds({
        ("replace", "level"): 8, ("replace", "variable"): 5, ("replace", "expression"): 3,
        ("insert", "command"): 4, ("delete", "command"): 1, ("swap", "command"): 1,
        ("swap", "declaration"): 1, ("rename", "variable"): 1, ("replace", "procedure"): 1,
        ("rename", "procedure"): 1, ("replace", "number"): 1, ("replace", "register"): 4,
        ("replace", "label"): 3, ("rename", "label"): 1, ("replace", "index"): 2,
        ("replace", "type"): 2, ("delete", "type"): 1, ("replace", "register type"): 2,
        ("delete", "assumption"): 2,
        ("replace", "context"): 2, ("replace", "binder"): 1, ("insert", "instruction"): 4,
        ("delete", "instruction"): 3, ("swap", "instruction"): 1, ("replace", "ending"): 2,
    })  # fmt: skip
    # Names that extend others, or that the compiler also makes, confuse lookups by name.
    NAMES = ("l0", "l0'", "l00", "f0", "x0", "v_l0", "p_f0", "L", "_")


class Pairing:
    """Zero decides a branch, and small numbers end loops soon."""

    VALUES, INTEGERS, LITERALS = (0, 0, 1, 2, 3), (0, 0, 0, 1, 2, 3), (0, 1, 2, 3)
    PAIRS, ASSEMBLY_PAIRS = 3, 4
