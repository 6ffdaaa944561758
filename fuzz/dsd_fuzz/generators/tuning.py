"""Every size and weight of DSD's generators, with its reason.

A `Dimension` has likely sizes and no largest one. A number is a chance, and `odds` are relative.
No chance is 0 or 1, so nothing is out of reach.
"""

from types import MappingProxyType
from typing import Any

from dsd_core.limits import MAX_NESTING, MAX_SIGNATURE_PATH
from dsd_engine.sizes import Dimension


def odds(weights: dict[Any, int]) -> tuple[Any, ...]:
    """Options to pick from, each as often as its weight. Put the simplest first."""
    return tuple(option for option, weight in weights.items() for _ in range(weight))


class Size:
    """Likely sizes are the least that leave room for a bug. Spans are wider where size is cheap."""

    OTHER_CLASSES = Dimension((0,), span=8)
    INHERITANCE = Dimension((0,), span=8, degree=2)
    EXTRA_FIELDS = Dimension(odds({0: 5, 1: 1}), span=12)
    LINK_FIELDS = Dimension(odds({1: 3, 2: 1}), span=2)
    # Two references let paths alias, and a third lets a flow pass through one.
    REFERENCES = Dimension(odds({1: 1, 2: 3, 3: 1}), span=12, degree=2)
    NUMBERS = Dimension(odds({1: 2, 2: 2, 3: 1}), span=14)
    LOCALS = Dimension((0,), span=10)
    OTHER_METHODS = Dimension((0,), span=10, degree=2)
    # Methods that do nothing need no checker to make, so there can be many more.
    IDLE_METHODS = Dimension((0,), span=24)
    # Methods that only pass a call on, between a caller and the callee that it is about.
    FORWARDERS = Dimension((0,), span=9, degree=2)
    # Each move asks the checker about the whole body, so these cost with the square.
    MOVES = Dimension(odds({0: 2, 1: 1}), span=12, degree=3)
    PADDING = Dimension((0,), span=60)
    NESTING = Dimension(odds({0: 8, 1: 3, 2: 1}), span=20, degree=2, limit=MAX_NESTING // 4)
    WRAPPERS = Dimension((0,), span=40, degree=2, limit=MAX_NESTING // 4)
    # Variables through which a reference passes, or atoms through which a flow is assumed.
    RELAY = Dimension(odds({2: 3, 3: 2}), span=10, degree=2)
    PATH = Dimension(odds({1: 3, 2: 2, 3: 1}), span=8, degree=3, limit=MAX_SIGNATURE_PATH // 4)
    SPARE_FLOWS = Dimension((0,), span=90, degree=2)
    JOIN = Dimension(odds({1: 10, 0: 2, 2: 3, 3: 1}), span=9, degree=2)
    POSTCONDITION = Dimension(odds({1: 4, 2: 2, 3: 1}), span=10, degree=2)
    EXPRESSION = Dimension(odds({1: 3, 2: 3, 3: 1}), span=36, degree=2, limit=MAX_NESTING // 4)
    SUMS = Dimension((3, 6, 9), span=8)
    # Values that wait on the stack across an assignment.
    STACK = Dimension(odds({1: 4, 2: 3, 3: 1}), span=14, degree=3)
    WAITING_SUM = Dimension(EXPRESSION.likely, span=90, degree=2, limit=MAX_NESTING // 4)
    SKELETON = Dimension((3, 4, 6), span=12, degree=2, limit=MAX_NESTING // 4)
    # Harmless assignments in a skeleton, each to a variable of its own.
    FLESH = Dimension((0,), span=12, degree=2)
    EDITS = Dimension(odds({0: 1, 1: 5, 2: 2, 3: 1}), span=8, degree=3)
    TANGLE = Dimension((3, 5, 8), span=20, degree=3)
    # Few objects make aliases and cycles common.
    OBJECTS = Dimension(odds({1: 1, 2: 3, 3: 4, 4: 1}), span=12)
    TURNS = Dimension((3,), span=50)
    NAME = Dimension((0,), span=16)
    OVERRIDES = Dimension(odds({1: 5, 2: 2, 3: 1}), span=8, degree=2)
    TESTS = Dimension(odds({1: 3, 2: 4, 3: 2, 4: 1}), span=16, degree=2, limit=MAX_NESTING // 4)
    # References whose domains a condition compares. With few, its tests bear on each other.
    TESTED = Dimension((2,), span=12)
    CALL_GRAPH = Dimension((2, 3, 4, 6), span=40)
    GRAPH_BODY = Dimension((0, 1, 2, 3), span=40, degree=2)
    SIGNATURE_LINKS = Dimension((1,), span=8, degree=2, limit=MAX_SIGNATURE_PATH // 4)
    # Of a path, a label, a list or a meeting point, when a finished program is widened.
    WIDTH = Dimension((11,), span=64, degree=3)
    # All the flows that one method needs: a wide label, times the statements that have it.
    DEMANDS = Dimension((199,), span=2000, degree=3)

    # Which dimensions each generator stretches. One that is listed twice is stretched more often.
    OF_PROBES = (
        *(INHERITANCE, EXTRA_FIELDS, FORWARDERS, NESTING, RELAY, PATH, JOIN, SPARE_FLOWS) * 2,
        LINK_FIELDS, REFERENCES, NUMBERS, POSTCONDITION, EXPRESSION, OTHER_CLASSES, NAME,
    )  # fmt: skip
    OF_WHOLE_PROGRAMS = (OTHER_CLASSES, OTHER_METHODS, IDLE_METHODS, LOCALS, MOVES, WRAPPERS)
    OF_TYPING = (*OF_PROBES, *(*OF_WHOLE_PROGRAMS, PADDING, PADDING) * 4)
    OF_SOURCE = (*OF_TYPING, *(OBJECTS, TURNS, TURNS, NUMBERS, EXPRESSION, MOVES, MOVES, MOVES) * 2)
    OF_BYTECODE = (*OF_SOURCE, *(STACK, STACK, EDITS, TANGLE) * 8)
    OF_DECLARATIONS = (
        *(OTHER_CLASSES, INHERITANCE) * 3, OTHER_METHODS, IDLE_METHODS, LOCALS, NUMBERS,
        EXTRA_FIELDS, LINK_FIELDS, POSTCONDITION, SPARE_FLOWS, *(JOIN, EXPRESSION) * 2, PADDING,
        WRAPPERS,
    )  # fmt: skip
    NEEDING_FUEL = (TURNS, FORWARDERS, OTHER_METHODS, WRAPPERS, MOVES)


class Mix:
    """Each generator's share of the programs: at first, and in a long run.

    At first the share of the time follows the number of rules that a generator tests. Later, when
    small programs have had their say, it goes to those that are large or go through text.
    """

    SINGLE_STEPS = 165, 48
    COMPILED_STEPS = 24, 14
    SINGLE_BYTECODE_STEPS = 42, 38
    WIDE_STEPS = 0, 30
    WIDE_RUNS = 0, 3
    WIDE_FORGERIES = 0, 8
    NEAR_MISSES = 6, 16
    BYTECODE_NEAR_MISSES = 2, 3
    TYPED_SOURCE = 24, 12
    ANY_SOURCE = 62, 36
    TYPED_BYTECODE = 1, 3
    ANY_BYTECODE = 48, 14
    ARITHMETIC = 14, 16
    FORGERIES = 14, 12
    ASSUMPTIONS = 26, 3
    SKELETONS = 0, 10
    SPOILT_TREES = 1, 13
    TEXTS = 1, 8
    # Only under the extended rules.
    CALL_GRAPHS, CONDITIONS, SIGNATURES = (14, 10), (30, 10), (16, 10)
    SOUND_STEPS, SOUND_BYTECODE, SOUND_PROGRAMS = (20, 8), (6, 4), (4, 4)


class Solving:
    """A program takes the solver about five times as long as any other judge."""

    SHARE = 0.006
    IS_BYTECODE, IS_ARITHMETIC = 0.2, 0.3


class Effort:
    """How much is tried with one program. A new program is likelier to find a bug than an old."""

    # Asking costs with a body's statements or instructions times its flows. When one method has
    # cost this much, times the run's reach, it gets no more moves and no more edits.
    ASKED = 500
    # A plan that the checker refuses costs little, so try others rather than come back empty.
    PLANS = 6
    TRIES_PER_MOVE = 3
    TRIES_PER_EDIT = 3
    # Declarations cost as much as a try of the move that a plan is about, so they serve several.
    PROBES, BYTECODE_PROBES, WIDE_PROBES = 5, 3, 2
    # Preconditions of methods that call each other settle in a few rounds, or never.
    ROUNDS = 4
    # Runs are there for the compiler and the interpreters, whose bugs show in nearly any state.
    PAIRS, MORE_PAIRS_LATER = 2, 4
    # Many more, where a claim is open to doubt that only a whole run can settle.
    PAIRS_IN_DOUBT = 48
    PAIRS_PER_LATTICE = 2
    NEAR_MISSES = 2
    # A large program is dear to make, and has more spots.
    NEAR_MISSES_IF_LARGE = 5
    FORGERIES, WIDE_FORGERIES = 14, 6
    MALFORMATIONS, MALFORMATIONS_IF_LARGE = 10, 24
    # The checker may take a tenth of a second for each.
    FLOWS_WITH_MANY_CASES = 2
    # Mending one flow of a state can break another.
    REPAIR_ROUNDS = 8
    # A longer list of arguments is always mostly filler.
    SHARP_OPERANDS = 5
    # Generated loops turn a few times. A run that needs more is far more likely never to end.
    FUEL_PER_SIZE = 4


class Planning:
    """Calls have the most premises, and writes the most ways to disturb a path."""

    FORMS = odds({"assign": 3, "write": 2, "new": 2, "call": 5})
    DISTURBING_FORMS = odds({"assign": 2, "new": 2, "write": 4, "call": 5})
    FREE_FORMS = odds({"assign": 2, "write": 2, "new": 1, "call": 1})
    DISTURBING = odds({
        "against its condition": 4, "before a use": 4, "after an assumption": 4, "after a test": 1,
        "in one arm": 2, "in a loop": 2, "through a relay": 1, "against its signature": 2,
    })  # fmt: skip
    SETTINGS = (
        *odds({"alone": 7, "under a condition": 7, "tested use": 5, "by a chain": 1}),
        *odds({"calling itself": 1, "free": 1}),
        *DISTURBING,
    )
    # What assignments do to flows is the same in bytecode as in source, so it is mostly branches.
    BYTECODE_SETTINGS = odds({"alone": 2, "tested use": 2, "under a condition": 6, "free": 1})
    STACK_SETTINGS = odds({"alone": 5, "before a use": 2, "free": 2})
    RESULT_SETTINGS = odds({"under a condition": 3, "alone": 1})
    COMPILED_SETTINGS = odds(
        {"under a condition": 10, "tested use": 2, "in a loop": 2, "before facts lapse": 7}
    )
    BYTECODE_LIKE_SOURCE = 0.2
    # Programs that lean on their preconditions give a forger something to remove.
    FORGERY_SETTINGS = odds(
        {"under a condition": 2, "before a use": 3, "in a loop": 2, "tested use": 1, "free": 2}
    )
    # The verifier has rules of its own for what survives a call.
    FORGERY_HAS_A_CALL = 0.45
    FORGERY_OF_A_LAPSE, LAPSE_IN_A_CALLEE = 0.6, 0.6
    FORGERY_FROM_EDITED_CODE, FORGERY_MAY_BE_LARGE = 0.1, 0.4
    # With no checker to ask, statements are cheap beside the runs.
    UNTYPED_IS_FREE, EXTRA_MOVES_IF_UNTYPED = 0.7, 2
    # A flow test is there for a copy between fields.
    TESTED_USE_COPIES = 0.8
    CALL_DISTURBS_FIELDS = 0.45
    # Where each operand has a domain of its own, one accepted statement tests all its premises.
    INDEPENDENT = 0.55
    # Probes take each form in turn, so they have a callee and links more often.
    PROBES_HAVE_CALLS = 0.65
    LOCALS_IF_UNTYPED, OPERATORS_IF_UNTYPED = 0.3, 0.4
    IS_ABOUT_ITS_SIZE = 0.8
    FREE_HAS_CALLS = 0.5
    # Each feature is off in most programs, and much used where it is on (swarm testing).
    LINK_CHANCES = odds({0: 3, 0.25: 1, 0.5: 1})
    LINK_CHANCES_IF_DISTURBED = (0.1, 0.45)
    FEATURE_IF_ALONE, FEATURE_OTHERWISE = 0.45, 0.14
    SLOPPY_IF_ALONE, SLOPPY_OTHERWISE, SLOPPY_IF_UNTYPED = 0.15, 0.02, 0.25
    # A stand-in costs nothing to make, but it never writes.
    EXTERNAL, EXTERNAL_IF_FREE = 0.3, 0.1
    CALLS_BACK = 0.1
    # Names that are prefixes of each other, or the same in several roles, confuse lookups by name.
    CONFUSING_NAMES = 0.15


class Declaring:
    """Most types are dependent or public: a secret reference leaves a program little to do."""

    VALUE_TYPES = odds({"FDELTA": 6, "BOT": 1, "TOP": 1})
    LINK_TYPES = odds({"BOT": 3, "FDELTA": 2, "TOP": 1})
    LINK_TYPES_IF_DISTURBED = odds({"BOT": 15, "FDELTA": 2, "TOP": 1})
    FIELD_TYPES = ("BOT", "TOP", "FDELTA")
    TYPE_MIXES = (
        ("BOT", "TOP"), ("BOT", "XDELTA"),
        ("BOT", "XDELTA", "TOP"), ("BOT", "BOT", "XDELTA", "TOP"),
    )  # fmt: skip
    EXTRA_KINDS = odds({"number": 4, "reference": 1, "domain": 1})
    DOMAIN_FIELD = 0.4
    # Objects of another class lack a field, or have it elsewhere.
    STRANGERS = 0.3
    OTHER_CLASS_IS_ROOT = 0.5
    INDEPENDENT_REFERENCES = 4
    INDEPENDENT_TYPES = odds({"BOT": 2, "XDELTA": 3, "TOP": 1})
    INDEPENDENT_LINKS = odds({"FDELTA": 3, "BOT": 1})
    PUBLIC_REFERENCE, PUBLIC_REFERENCE_IF_USED_LATER = 0.35, 0.75
    CALLEE_HAS_FEWER_INPUTS = 0.8
    # Nothing may depend on the order of declarations.
    SHUFFLED = 0.5
    # A callee's pc matters where it is called under a condition.
    PC, CALLEE_PC, CALLEE_PC_UNDER_A_CONDITION = 0.1, 0.3, 0.7
    WIDE_PC = 0.3
    PCS = odds({"TOP": 2, "XDELTA": 3, "path": 3, "join": 1})
    POSTCONDITION, CALLEE_POSTCONDITION = 0.35, 0.6
    PC_GOES_DEEPER = 0.3
    REPEATS_A_PROMISE = 0.3
    PROMISE_GOES_DEEPER = 0.25
    DEPENDENT_RESULT = 0.45
    DEPENDENT_TYPES = odds({"XDELTA": 3, "TOP": 1})
    RESULT_KINDS = odds({"number": 7, "reference": 2})
    RESULT_IS_DOMAIN, RESULT_IS_NEW = 0.1, 0.4
    # Where a plan is about what a call disturbs, the call's own premises are only in the way.
    ASKS_FOR_NOTHING = 0.8
    EXTERNAL_ASSUMES = 0.7
    # `a \\/ b ~> c` is another way to write two flows.
    JOINS_LEFT_SIDES = 0.3


class Proposing:
    """Statements interact only if they mention the same things, so most draws look back."""

    WRONG_KIND, READS_A_NUMBER = 0.15, 0.02
    SAME_PATH = 0.2
    LINK_CHANCE = 0.3
    # Where one dimension is large, not every path, join or expression is.
    USES_LARGE_SIZE = 0.5
    XDELTA, TOP_ON_THE_LEFT = 0.25, 0.1
    BARE_REFERENCE, NULL = 0.4, 0.06
    VARIABLE, VARIABLE_IF_INDEPENDENT, SKIPS_A_TURN = 0.5, 0.15, 0.2
    OPERATION, CONSTANT = 0.55, 0.15
    OPERATIONS = odds({"arithmetic": 7, "equality": 1, "flow test": 1})
    DOMAIN_VARIABLE = 0.5
    DOMAINS = odds({"atom": 7, "BOT": 2, "TOP": 2, "join": 1})
    CONDITIONS = odds({"place": 12, "flow test": 4, "operation": 2, "constant": 1})
    OTHER_FORM, OTHER_FORM_IF_FREE = 0.15, 0.6
    # Constant operands leave the setting of an assignment to do the harm.
    QUIET = 0.7
    XDELTA_TARGET, ANY_TARGET, VISIBLE_TARGET, RET_TARGET = 0.07, 0.06, 0.4, 0.3
    DOMAIN_KIND, DOMAIN_KIND_IF_PLANNED, REFERENCE_KIND = 0.1, 0.4, 0.2
    INCREMENT, OVERWRITES_ITS_SOURCE = 0.1, 0.1
    ANY_CLASS = 0.4
    FEW_SHARP_OPERANDS = 0.6
    CALLS_ON_WHAT_IT_DISTURBS = 0.3
    EFFECT_ON_LINK, EFFECT_ON_PARAMETER = 0.3, 0.3
    USE_INTO_VARIABLE, USE_FROM_ANY_PLACE, USE_AS_SOURCE = 0.6, 0.3, 0.5
    DISTURBS_LAST_FIELD, DISTURBS_BY_SAME_PATH, DISTURBS_NOTHING = 0.7, 0.6, 0.15
    ALIAS_IS_A_VARIABLE = 0.8


class Calculating:
    """Optimisers go wrong at the ends of the range, on signs, and next to true identities."""

    LITERALS = odds({"tiny": 9, "small": 5, "near a power of two": 4, "any": 1})
    TINY = odds({0: 4, 1: 4, 2: 3, 3: 1})
    SMALL = 12
    # Operands and immediates have these widths.
    WIDTHS = (*range(2, 64), *(7, 8, 15, 16, 31, 32, 53, 62, 63, 63) * 5)
    NEGATIVE, SAME_LITERAL = 0.35, 0.15
    SHAPES = odds({
        "two terms": 4, "literal on the right": 6, "literal on the left": 3, "two literals": 3,
        "one term twice": 2, "unary": 3,
    })  # fmt: skip
    FAMILIES = (("+", "-"), ("*", "/", "%"), ("==", "!=", "<", "<=", ">", ">="), ("&&", "||"))
    # Reassociation needs neighbours of one family.
    SAME_FAMILY, UNARY_AGAIN = 0.4, 0.35
    # A run that is stuck says little of what follows.
    SAFE_DIVISOR = 0.85
    GUARDED_DIVISION = 0.1
    STOPS_EARLY = 0.3
    SUM_IS_TESTED = 0.2
    WRONG_KINDS = 0.15
    # Domains need not be comparable, so what holds of `<=` can fail of `~>`.
    COMPARES_DOMAINS, JOINS_DOMAINS = 0.15, 0.25


class Growing:
    """Moves aim at flows that the checker has asked for, or that are easily mistaken for those."""

    MOVES = odds(
        {"prepend": 3, "use": 1, "echo": 3, "feed": 3, "branch": 2, "loop": 2, "under_condition": 1}
    )
    AIMED_MOVES = odds({
        "disturb": 2, "guard": 2, "assume": 1, "disturb_in_one_arm": 1, "disturb_in_loop": 1,
    })  # fmt: skip
    # Asking what a method needs and checking it are different code, and the second gives verdicts.
    GOES_UNASKED = 0.15
    RECURSES = 0.06
    # Peepholes see neighbours.
    ABOUT_THE_NEXT, FEEDS_BETWEEN = 0.7, 0.35
    ECHOES_ELSEWHERE = 0.3
    # In a long run, a probe often gets one more statement.
    PROBE_GOES_ON = 0.4
    CALLEE_RETURNS, CALLEE_TESTS, CALLEE_ASSUMES, CALLEE_GOES_ON = 0.65, 0.15, 0.4, 0.2
    CALLEE_WRITES, CALLEE_WRITES_IF_IT_RETURNS_THE_HARM = 0.7, 0.15
    LOCALS_STAY_NULL = 0.3
    RETURNS_A_FIELD = 0.4
    STILL_NEEDED, ANY_FLOW = 0.7, 0.05
    NEAR_FLOWS = odds({"same": 5, "wider": 2, "other left": 1, "other right": 1, "reversed": 2})
    OTHER_ARM, IN_ELSE_ARM, USE_IN_ELSE_ARM = 0.08, 0.4, 0.25
    OTHER_ARM_IF_FREE = 0.45
    # In a long run. What was worked out for one arm must not be used for another that is like it.
    ARMS_ALIKE = 0.3
    LOOP_OVER_BRANCH, LOOP_ON_ANY_CONDITION = 0.25, 0.06
    NESTS_DIRECTLY = 0.6
    SKIP = 0.03
    DRESSED_TEST, TEST_BEFORE_USE, TEST_IN_LOOP = 0.45, 0.15, 0.05
    # None is any operator.
    DRESSINGS = odds({"&&": 3, "||": 3, "==": 2, "!=": 2, None: 2})
    ODD_JOIN = 0.1
    ASSUMED_FIRST, USE_IN_THE_LOOP = 0.5, 0.6
    UNDERMINED_DEEPER = 0.45
    RELAY_IN_A_LOOP, RELAY_ASSUMES_ITS_START = 0.6, 0.5
    CHAIN_IS_TESTED = 0.3
    PADDINGS = odds({"sums": 3, "copies": 2, "branches": 1})
    PADDED_SPOTS = odds({1: 3, 2: 1, 3: 1})


class Widening:
    """Labels meet the most rules. The rest of a program stays small, so that one fault shows."""

    SORTS = odds({
        "labels": 12, "paths": 6, "lists": 3, "promises": 2, "statements": 2, "fan_in": 2,
        "padding": 1, "nesting": 1, "pile": 1, "demands": 1,
    })  # fmt: skip
    SORTS_TO_RUN = odds({"nesting": 4, "lists": 2, "labels": 2, "paths": 1, "promises": 1})
    SORTS_TO_FORGE = odds({
        "labels": 8, "lists": 3, "pile": 3, "promises": 1, "statements": 1, "classes": 1,
        "methods": 1,
    })  # fmt: skip
    TWO_SORTS = 0.08
    # Only whole runs judge what a callee writes, so that needs more tries than other rules.
    ABOUT_EFFECTS = 0.3
    SETTINGS = (*odds({"alone": 5, "under a condition": 4, "tested use": 2}), *Planning.DISTURBING)
    LABELS = MappingProxyType({
        "number": 0.3, "domain": 0.6, "condition": 0.6, "left sides": 0.35, "right sides": 0.6,
        "pc": 0.4, "new condition": 0.4, "new object": 0.25,
    })  # fmt: skip
    # Dependent links make a label as wide as the path is long.
    LINK_TYPES = odds({"BOT": 2, "FDELTA": 1})
    IS_BYTECODE = 0.1
    # What a small program was asked to assume would hide what a wide one is not asked for.
    CORE_IS_SETTLED = 0.25
    # The one fault may be in the small program, or come with the crowd.
    CORE_GOES_UNASKED = 0.5
    UNASKED, UNASKED_IF_FORGED = 0.1, 0.25
    CROWD_IS_PUBLIC, ONE_HAS_A_LINK = 0.3, 0.7
    # Cases double with each branch, so these programs are the dearest of all to check.
    STIRRED_IN_BRANCHES = 0.3
    STIRRED = 0.3
    # Flows that facts settle on the spot never travel, and most bugs of inference are on the way.
    RENEWED = 0.3


class Missing:
    """Which spot of an accepted program a near miss changes."""

    OF_SIGNATURES = odds({
        "drop_flow": 3, "bend_flow": 2, "retype_variable": 4, "retype_field": 1, "change_pc": 1,
        "promise_more": 1,
    })  # fmt: skip
    OF_STATEMENTS = odds(
        {"insert": 4, "echo": 4, "change_operand": 4, "control": 2, "swap": 1, "delete": 1}
    )
    IN_SIGNATURE = 0.35
    # What was learnt of one method must not vouch for another that is nearly the same.
    BESIDE_THE_ORIGINAL = 0.2
    INSERTS_A_DISTURBANCE = 0.5
    # Most methods of a program are there for its last.
    IN_ENTRY = 0.7


class Editing:
    """Control is what the IR checker adds to the source rules, and the stack what BC2IR does."""

    CONTROL_IF_TYPED, CONTROL_IF_UNTYPED = 0.7, 0.15
    PROBES = odds({"compiled": 3, "edited": 5, "tangled": 3, "unstored": 2})
    EDITS_A_CALLEE = 0.15
    EXTRA_IF_UNTYPED = 1
    # A result that is not stored at once is what makes the types of temporaries matter.
    USES_RESULT_IF_TYPED, USES_RESULT_IF_UNTYPED = 0.5, 0.12
    OF_STACK = odds({"carry": 4, "interleave": 1, "add_filler": 2})
    OF_CONTROL = odds({
        "add_branch": 2, "repeat": 3, "escape": 2, "tangle": 3, "add_control": 1, "move_to_end": 1,
        "add_dead_code": 1,
    })  # fmt: skip
    OF_JUMPS = odds({
        "retarget": 4, "drop_arm": 4, "join_arms": 2, "swap_jump": 1, "drop_control": 1,
        "drop_region": 1,
    })  # fmt: skip
    DISCARDS, USES_AS_OWNER, WRITES_TO_OWNER, COMPUTES_FIRST = 0.08, 0.5, 0.5, 0.2
    NEGATIVE_IMMEDIATE = 0.5
    ACROSS_HEAP_CHANGE, ACROSS_SEVERAL = 0.5, 0.15
    CARRIES_WHAT_CHANGES, CARRIES_A_FIELD_OF_IT, CARRIES_A_SUM = 0.8, 0.6, 0.45
    CARRIES_FROM_SAME_OWNER = 0.65
    RESULT_IS_COMPUTED_WITH, RESULT_IS_TESTED = 0.5, 0.5
    SHARED_TARGET, FORWARD_TARGET, MOVES_WHOLE_REGION = 0.5, 0.75, 0.7
    # A checker that skips what does nothing can skip too far.
    DRESSED = 0.35
    LONE_CONTROL, BRANCH_ROUND_FILLER, ROUND_A_STATEMENT = 0.4, 0.6, 0.8
    TANGLE_IN_A_REGION, TANGLE_IS_SHUFFLED = 0.75, 0.7
    TANGLE_STEPS = odds({"branch": 5, "open": 4, "assign": 1, "leave": 5})
    # Paths meet, and regions share an end, only where a label is used again.
    OLD_LABEL, OLD_REGION_END, BRANCHES_TO_NEXT = 0.35, 0.7, 0.15
    # To jump where other regions are open, or leave one the wrong way.
    STRAYS = 0.035


class Skeletal:
    """Most conditions are public, so that many places have the same pc."""

    CONDITIONS = odds({"public": 40, "dependent": 4, "field": 2, "no path": 1})
    VALUES = odds({"dependent": 3, "field": 2, "public": 1})
    LOOP = 0.35
    WRAPPINGS = (("then",), ("else",), ("loop",), ("then", "else", "loop"))


class Forging:
    """One spot at a time, so that the fault is at one edge or one use."""

    CHANGES = odds({
        "drop_flow": 3, "drop_before_an_edge": 3, "add_flow": 8, "lower_pc": 2, "change_region": 1,
        "move_to_other_stack": 1, "forget_addresses": 1, "retype_temporary": 1, "change_program": 5,
        "change_instruction": 3, "forget_method": 1,
    })  # fmt: skip
    # A wide program has many flows, and the verifier must miss each of them.
    CHANGES_IF_WIDE = (*CHANGES, *odds({"forget_flow": 50, "drop_flow": 15}))
    EXTENTS = odds({"one place": 4, "up to there": 2, "from there": 1, "a stretch": 1})
    FLOW_FROM_ELSEWHERE = 0.3
    # A flow that was needed is mostly true already, and claiming it forges nothing.
    NEW_FLOW = 0.7
    HIDES_A_RETYPING = 0.3


class Pairing:
    NUMBERS = odds({0: 3, 1: 2, 2: 2, 3: 2, -1: 1})
    WIDE_NUMBERS = 3
    SEES_EVERYTHING = 0.02
    # With no more aliases than the size forces, many domains are independent.
    SPREAD_OUT = 0.5
    SELF_LOOP, NULL = 0.3, 0.12
    RAISES_RIGHT_SIDE = 0.6
    RELATES_EVERY_OBJECT = 0.6
    OBJECT_ON_ONE_SIDE = 0.25


class Offering:
    TEXTS = odds({"typed": 3, "sums": 3, "spoilt": 1})
    IS_BYTECODE, IS_A_NEAR_MISS = 0.3, 0.4
    STYLES = 2**30
    OPERATIONS = odds({"rename": 6, "transplant": 2, "delete": 1, "rename everywhere": 1})
    BY_SIZE, CROWDED = 0.4, 0.5
    # Which list is long. Labels and paths grow in several places at once.
    CROWDS = odds({
        "copies": 2, "classes": 2, "methods": 1, "overrides": 2, "variables": 1, "lists": 2,
        "promises": 1, "labels": 1, "paths": 1, "wide_pc": 2, "long_pc": 2,
    })  # fmt: skip
    AT_AN_END, IDLE_CLASS = 0.3, 0.3
    # What is well formed does not depend on the rules.
    OVERRIDES = 0.3
    # Most names are of the right role, so that only one thing is wrong.
    BUILT_IN_NAME, NAME_OF_ANY_ROLE, KEYWORD = 0.3, 0.1, 0.25
    LONGER_PATH = 0.45


class Extending:
    """The thesis's proposed extensions. Each program has one or two, and uses them much."""

    # The default rules refuse most of them, but have to be seen to. They run under any rules.
    SHARE, SHARE_IF_REFUSED = 0.9, 0.04
    SWITCHES = odds({"tests": 4, "summaries": 4, "overrides": 5, "fdelta": 5, "xdelta": 3})
    SWITCHES_IF_REFUSED = (*SWITCHES, *("overrides",) * 12)
    ANOTHER_SWITCH = 0.35
    # Dispatch matters only for a receiver that may be secret, and xdelta for what depends on it.
    SECRET_RECEIVER, SECRET_PC, DEPENDENT_RESULT = 0.65, 0.35, 0.35
    IS_ABOUT_ITS_SWITCH = 0.8
    # Whole runs alone show what one method's summary or raised domain does to another.
    WEIGHTS = MappingProxyType({"well-typed source": 3, "forged bundles": 2, "near misses": 2})
    # A test is a small tree, most of whose leaves are about the flow that is needed.
    LEAVES = odds({"~>": 9, "==": 3, "!=": 2, "other": 3})
    CONNECTIVES = odds({"&&": 2, "||": 2, "!": 6, "compared": 4, "any": 3})
    TEST_GROWS, NEAR_LEAF, COMPOUND_CONDITION = 0.35, 0.5, 0.3
    TEST_PLACES = odds({"then": 4, "else": 4, "in a loop": 1, "after a loop": 1})
    RAISES, RAISES_AN_ALIAS, RAISES_FOR_A_NEED = 0.65, 0.45, 0.55
    NEW_DOMAINS = odds({"TOP": 3, "join": 3, "any": 4})
    # A call that assigns the variable of a path would be refused for that alone.
    CALL_SPARES_THE_PATH, CALLEE_ACTS = 0.7, 0.7
    HAS_A_BODY, FORWARDED, THROUGH_FIELDS = 0.8, 0.4, 0.3
    # What one body does must not be taken for what all do.
    OVERRIDE_BODIES = odds({"grown": 5, "empty": 3, "external": 2})
    COMES_FIRST, OVERRIDES_A_FORWARDER, INHERITS_AN_OVERRIDE = 0.5, 0.3, 0.3
    RENAMES_PARAMETERS, OTHER_SIGNATURE = 0.4, 0.15
    SAME_SIGNATURE = 0.4
    FORGES_A_SUMMARY, IN_EVERY_SUMMARY = 0.3, 0.4
    # In a call graph: most methods only pass on what others write.
    GRAPH_STEPS = odds({"call": 6, "write": 2, "raise": 1})
    GRAPH_EXTERNAL, GRAPH_OVERRIDE, GRAPH_CHAIN, GRAPH_NESTED = 0.06, 0.25, 0.6, 0.25
    GRAPH_IS_BYTECODE, GRAPH_DEAD_CODE, GRAPH_FORGERIES = 0.5, 0.15, 4


class Outsiders:
    """For an outside tool. An answer costs as much as some fifty runs, so runs come first."""

    # The weight of each generator, and its weight later in a run.
    MIX = MappingProxyType({
        "one more move": (9, 9), "one more call": (9, 9), "one secret": (9, 8),
        "one more link": (4, 4), "one more test": (3, 3), "one change": (3, 5),
        "wide steps": (1, 2), "bytecode steps": (1, 2), "bytecode near misses": (1, 1),
        "well-typed source": (6, 6), "well-formed source": (8, 8), "arithmetic": (3, 3),
        "wide runs": (1, 2),
    })  # fmt: skip
    PROBES, CHANGES, IF_MET_BEFORE, IF_REFUSED_BEFORE = 8, 5, 0.5, 0.1
    UNASKED, LOSES_A_FLOW, CHANGED_TOO = 0.8, 0.4, 0.2
    SETTINGS_OF_CALLS = odds({
        "alone": 6, "under a condition": 3, "before a use": 3, "after an assumption": 2,
        "after a test": 1, "against its condition": 1,
    })  # fmt: skip
    PROMISES, SETTINGS_OF_PROMISES = 0.3, odds({"alone": 1, "before a use": 2})
    SETTINGS_OF_RELINKING = odds({"before a use": 4, "after a test": 1, "in a loop": 1})
    CALLEE_READINGS, CALLEE_WRITES, CALLEE_ASSUMES, CALLEE_TESTS = 6, 0.5, 0.35, 0.9
    CALLEE_OVERSTEPS, FORWARDED, PASSES_DOMAINS, PUBLIC_RESULT = 0.1, 0.2, 0.25, 0.25
    # Sizes grow with the count of programs, and far fewer of these fit into a minute.
    REACH = 1.3
    # Well-typed programs show only where a checker is stricter, and that it accepts anything.
    IF_WELL_TYPED = 0.12
    # One bug seldom lets a program through that breaks several premises.
    IF_FAR_OFF = 0.15
    # A checker may be too weak for the strongest precondition, so the program also goes as it was.
    ALSO_AS_IT_WAS = 0.2
    PAIRS, LEAKS_OF_A_PROGRAM, AS_BYTECODE = 10, 2, 0.05
    # A longer precondition takes long to read, and its far paths are seldom needed.
    MOST_ATOMS = 16
    # For a program that only the outside checker accepts.
    PAIRS_IN_DOUBT, NEIGHBOURS, WANDERS = 60, 8, 0.5
