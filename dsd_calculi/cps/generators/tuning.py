"""Every size and weight of cps's generators. See `dsd_calculi.generating.tuning`."""

from typing import ClassVar

from dsd_calculi.generating.tuning import MOST, Effort, odds
from dsd_engine.plugin import Dimension


class Size:
    """Likely sizes are the least that leave room for a bug. Spans are wider where size is cheap.

    `subject-reduction` types the whole term after each step, so no size is very cheap.
    """

    # Besides a secret, a public cell and a secret cell.
    INPUTS = Dimension((0,), span=12, degree=2, limit=MOST)
    # Budgets that the parts of a term share, in source and in target code.
    EXPRESSIONS = Dimension((2, 3, 5, 8), span=20, degree=4, limit=MOST)
    TERMS = Dimension((3, 5, 8, 12), span=24, degree=4, limit=MOST)
    # Bindings, branches, calls and pending continuations, each inside the one before.
    LAYERS = Dimension((0,), span=20, degree=4, limit=MOST // 4)
    # A value of a deep type spells out each of its parts' types.
    TYPE_DEPTH = Dimension((0,), span=10, degree=3, limit=MOST // 16)
    EXPRESSION = Dimension((0,), span=14, degree=4, limit=MOST // 8)
    TURNS = Dimension((0,), span=20, degree=2, limit=Effort.TURNS)

    # Which dimensions each generator stretches. One that is listed twice is stretched more often.
    OF_BOTH = (INPUTS, TYPE_DEPTH, TYPE_DEPTH, LAYERS, LAYERS, LAYERS, LAYERS)
    OF_SOURCE = (*OF_BOTH, EXPRESSIONS, EXPRESSION, TURNS)
    OF_TARGET = (*OF_BOTH, TERMS)
    # Bugs of higher-order types take thousands of small programs, so large ones come in later: a
    # program may be large with a chance of the run's maturity to this power.
    LATENESS = 4


class Mix:
    """Each generator's share of the programs: at first, and in a long run."""

    SOURCE = 32, 26
    TARGET = 39, 27
    NEAR_MISSES = 2, 10
    # Reading text costs far more than checking a tree.
    OFFERS = 1, 4


class Declaring:
    """Labels and types. Each feature is off in some programs, and much used in others."""

    FEATURE_CHANCES = (0, 0.15, 0.4)
    RECURSION_CHANCES = (0.05, 0.3, 1)
    # What the weight of a move is multiplied by, in one program.
    FAVOURS = (1, 0, 1, 3)
    TYPE_DEPTH = 2
    LAYERS = odds({"argument": 2, "answer": 2, "content": 1})
    # Where types are deep, not every one is.
    USES_LARGE_SIZE = 0.35
    MORE_LABELS = 0.4
    THIRD_NUMBER = 0.5
    IS_CELL = 0.3
    LITERAL_HAS_A_LABEL = 0.2
    LATEST_NAME = 0.4
    KNOWN_TYPE = 0.35
    LATEST_TYPE = 0.5
    UNIT = 0.05
    SAME_TYPE = 0.4


class Writing:
    """Source. Calls have the most premises."""

    MOVES: ClassVar[dict[str, int]] = {
        "let": 3,
        "branch": 3,
        "call": 3,
        "write": 2,
        "read": 2,
        "calculate": 3,
        "count": 1,
    }
    LAYERS: ClassVar[dict[str, int]] = {"statement": 2, "relay": 2, "branch": 2, "call": 1}
    TRIES = 3
    # Dead ends make the search back up, and this many proposals bound it.
    EFFORT, EFFORT_PER_SIZE = 60, 4
    BODY_SIZES, ARM_SHARES = (0, 1, 2, 2, 3), (0.5, 0.1, 0.9)
    ARITHMETIC_DEPTH = 2
    # A number can carry a label as a literal. A reference needs a function to stamp it.
    STAMPS, STAMPS_A_NUMBER = 0.25, 0.02
    # Most premises matter only under a secret pc.
    OPENS_WITH_A_SECRET = 0.3
    ONE_TERM_TWICE = 0.35
    # The chance, in one program, that a function only calls itself. Its runs are inconclusive.
    DIVERGENCES = odds({0: 3, 0.7: 1})
    OTHER_LABEL = 0.25
    VARIABLE = 0.65
    NEAR_TYPE = 0.3
    DEFINES = 0.3
    CALLS_A_NAME = 0.8
    CALLS_DIRECTLY = 0.5
    OPERAND_IS_A_CALL = 0.25


class Growing:
    """Target code. Jumps, and the order of linear continuations, have the most premises."""

    MOVES: ClassVar[dict[str, int]] = {
        "copy": 1, "calculate": 1, "read": 2, "allocate": 2, "write": 3, "branch": 3, "push": 2,
        "define": 2, "jump": 4, "call": 2, "select": 1, "alias": 1, "region": 2,
        "pass_on": 3, "capture": 2,
    }  # fmt: skip
    TRIES, TRIES_PER_LAYER = 5, 8
    # Dead ends make the search back up, and this many proposals bound it.
    EFFORT, EFFORT_PER_SIZE = 250, 8
    BESIDE_A_SPINE = 1
    # The chance, in one program, that a linear continuation is used out of turn.
    DISORDERS = (0.05, 0.05, 0.5)
    ARM_SHARES = (0.5, 0.1, 0.9)
    USES_THE_LATEST = 0.3
    VARIABLE = 0.6
    NUMBER_HAS_THE_LABEL = 0.3
    TRACES = 0.3
    UNNAMED_FRAME = 0.35
    PASSES_CODE = 0.7
    USES_AT_ONCE = 0.5
    KEEPS = 0.2
    CAPTURES = 0.2
    WRITES = 0.5
    PUBLIC_CODE = 0.6
    CAPTURES_THE_LATEST = 0.7
    CALLS_A_NAME = 0.85
    SECRET_CALLEE = 0.5
    RESTORES_THE_PC = 0.6
    RELABELS = 0.15


class Missing:
    """Which spot of a program a near miss changes, and how. Most labels are in annotations."""

    CHANGES = odds({
        ("replace", "label"): 10, ("replace", "value"): 5, ("replace", "term"): 3,
        ("replace", "type"): 2, ("replace", "linear"): 2, ("replace", "name"): 3,
        ("rename", "name"): 3, ("replace", "number"): 1, ("replace", "operator"): 1,
        ("swap", "input"): 1,
    })  # fmt: skip
    # Names that extend others, or that the translation also makes, confuse lookups by name.
    NAMES = ("k1", "k2", "k3", "v1", "v2", "v3", "h'", "x1'", "L", "_")


class Pairing:
    """Zero decides a branch, and small numbers end recursion soon."""

    VALUES, LITERALS = (0, 0, 0, 1, 2, -1, 5), (0, 1, 2, 3)
    PAIRS = 4
