"""Every size and weight of stackasm's generators. See `dsd_calculi.generating.tuning`."""

from dsd_calculi.generating.tuning import MOST, Effort, odds
from dsd_engine.plugin import Dimension


class Size:
    """Likely sizes are the least that leave room for a bug. Spans are wider where size is cheap."""

    LOW_REGISTERS = Dimension((1, 2, 2, 3), span=12, degree=2, limit=MOST)
    HIGH_REGISTERS = Dimension((1, 2, 2), span=12, degree=2, limit=MOST)
    # Besides main, in source and in code. Many of them form a chain of calls.
    PROCEDURES = Dimension((0, 0, 1, 1, 2, 3), span=16, degree=3, limit=MOST)
    ROUTINES = Dimension((0, 0, 1, 1, 2), span=16, degree=3, limit=MOST)
    PARAMETERS = Dimension((0, 0, 1, 1, 2, 2, 3), span=14, degree=2, limit=MOST)
    # Each command or move asks the checker about the whole program.
    COMMANDS = Dimension((2, 4, 6, 9, 14), span=40, degree=3, limit=MOST)
    MOVES = Dimension((1, 2, 4, 6, 9), span=14, degree=4, limit=MOST)
    # Each region holds all those inside it, and the oracles compare it with each of them.
    NESTING = Dimension((0,), span=14, degree=4, limit=MOST)
    EXPRESSION = Dimension((0,), span=30, degree=3, limit=MOST)
    # Registers through which a value passes, one with each turn of a loop.
    RELAY = Dimension((2, 3, 4), span=10, degree=2, limit=MOST)
    # Operands that wait across a branch or a call.
    STACK = Dimension((1, 2, 3, 4), span=24, degree=3, limit=MOST)
    # Instructions that a jump passes over.
    PADDING = Dimension((0,), span=40, degree=3, limit=MOST)
    TURNS = Dimension((0,), span=20, degree=2, limit=Effort.TURNS)

    # Which dimensions each generator stretches. One that is listed twice is stretched more often.
    OF_BOTH = (LOW_REGISTERS, HIGH_REGISTERS, NESTING, NESTING, TURNS)
    OF_SOURCE = (*OF_BOTH, RELAY, *(PROCEDURES, PARAMETERS, COMMANDS, EXPRESSION) * 2)
    OF_CODE = (*OF_BOTH, *(ROUTINES, MOVES, STACK, PADDING) * 2)


class Mix:
    """Each generator's share of the programs: at first, and in a long run."""

    TYPED_SOURCE = 20, 16
    ANY_SOURCE = 8, 8
    TYPED_CODE = 24, 18
    ANY_CODE = 4, 3
    DECLARED_REGIONS = 12, 8
    FORGED_REGIONS = 2, 5
    NEAR_MISSES = 2, 8
    # Reading text costs far more than checking a tree.
    OFFERS = 1, 4


class Writing:
    """Source. Most commands are simple, since they go inside the few that are not."""

    COMMANDS = odds({"simple": 12, "if": 8, "while": 4, "relay": 1})
    DEPTHS = (0, 1, 1, 2)
    # The sound rules refuse recursion, so few programs try it.
    RECURSION_CHANCES = (0, 0, 0, 0, 0.3)
    IN_MAIN = 0.4
    AT_THIS_DEPTH = 0.45
    IN_ELSE_ARM = 0.5
    ARM_IS_FILLED = 0.5
    CALL = 0.45
    LOOP_ON_ANY_TEST = 0.1
    OPERATION = 0.5
    VARIABLE = 0.7
    # Where one dimension is large, not every command or expression is.
    USES_LARGE_SIZE = 0.3
    NESTS_IN_A_LOOP = 0.25
    # One refused call would cut a chain, so most of its links are plain.
    GUARDS_LINK, LINK_HAS_PARAMETERS = 0.1, 0.2
    ODD_PARAMETER = 0.3
    SHARED_ARGUMENT = 0.5


class Splicing:
    """Code. Control and the stack are what its checker adds to the source rules."""

    MOVES = odds({
        "assignment": 2, "branch": 2, "diamond": 1, "guarded": 2, "guarded_exit": 2, "loop": 1,
        "chosen_value": 1, "carried_values": 2, "stray": 1, "call": 1,
    })  # fmt: skip
    IN_ARMS = odds({"assignment": 2, "call": 2, "stray": 1, "guarded": 1})
    ARM_LENGTHS = (0, 1, 2, 2)
    # With no checker to ask, many moves only make runs get stuck.
    UNTYPED_MOVES = (2, 4, 8)
    RECURSION_CHANCES = (0, 0, 0, 0, 0.2)
    # Operands that a call leaves for its callee, and that it takes back.
    PASSED_AND_TAKEN = odds({(0, 0): 3, (1, 1): 2, (1, 0): 1, (0, 1): 1})
    STRAYS, LEFT_BEHIND = (1, 1, 2), (0, 1, 2)
    CARRIES_ACROSS_A_CALL = 0.1
    USES_LARGE_SIZE = 0.4
    IMPLICIT = 0.5
    HAS_MOVE = 0.6
    CATCHES_JUMPS = 0.5
    JUMPS_ANYWHERE = 0.06
    EXIT_RETURNS = 0.6
    LOOPS_FURTHER_BACK = 0.6
    TESTS_AN_EXPRESSION = 0.25
    OPERATION = 0.35
    LOAD = 0.55


class Forging:
    """Declared regions: guessed whole, or computed and then changed in one spot."""

    MOVES = (2, 3, 5)
    EXTENSIONS, DECLARATIONS, FORGERIES = 5, 3, 6
    CHANGES = odds({
        "drop a point": 5, "add a point": 2, "drop the junction": 1, "move the junction": 2,
    })  # fmt: skip
    ANOTHER_BRANCH = 0.25
    FOLLOWS_ONE_ARM = 0.15
    HAS_CALLEES = 0.8
    LACKS_A_POINT = 0.5
    HAS_A_STRAY_POINT = 0.2


class Missing:
    """Which spot of a program a near miss changes, and how."""

    CHANGES = odds({
        ("replace", "register"): 5, ("replace", "level"): 3, ("replace", "expression"): 3,
        ("replace", "instruction"): 3, ("replace", "address"): 3, ("replace", "procedure"): 1,
        ("replace", "number"): 1, ("replace", "operator"): 1, ("insert", "command"): 4,
        ("delete", "command"): 1, ("swap", "command"): 1, ("swap", "instruction"): 1,
        ("swap", "declaration"): 1, ("rename", "register"): 1, ("rename", "procedure"): 1,
    })  # fmt: skip
    # Names that extend others, or serve in both roles, confuse lookups by name.
    NAMES = ("l1'", "l11", "h", "f1", "l1", "main'", "L1", "_")


class Pairing:
    # Zero decides a branch, and small numbers end loops soon.
    VALUES = (0, 1, 0, 2, 3, 0, 1, -1, 4)
    PAIRS = 5
    # A large program gets more fuel: for each turn and procedure, and for its length.
    FUEL_PER_STEP, PARTS_PER_FUEL = 2, 8
