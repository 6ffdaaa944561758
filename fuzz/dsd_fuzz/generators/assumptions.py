"""Methods that are all precondition, to exercise the label order on its own."""

from collections.abc import Iterator

from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM
from dsd_core.syntax.program import Class, Method, Program, Signature, constraints_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.declarations import slot
from dsd_fuzz.generators.names import Kinds
from dsd_fuzz.generators.states import StatePairs
from dsd_fuzz.generators.tuning import Size
from dsd_oracles.case import Case

_ATOMS = (XDELTA_ATOM, ("p", "fdelta"), ("q", "fdelta"), ("p", "next", "fdelta"))
_FIELDS = (slot("fdelta", "BOT"), slot("next", "BOT"))
_PARAMETERS = (slot("xdelta", "BOT"), slot("p", "BOT"), slot("q", "BOT"))
_KINDS = Kinds(
    {"xdelta": "domain", "this": "reference", "p": "reference", "q": "reference"},
    {"fdelta": "domain", "next": "reference"},
    ("Cell",),
)


def assumption_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    """Few atoms, since every flow over them is asked about. Probes have the long chains."""
    pick, atoms, sizes = choices.pick, (*_ATOMS, *_ATOMS, TOP_ATOM), Sizes(choices)
    flows = [
        (pick(atoms), frozenset([pick(atoms) for _ in range(sizes[Size.JOIN])]))
        for _ in range(sizes[Size.RELAY] + choices.below(2))
    ]
    signature = Signature(_PARAMETERS, precondition=constraints_of(flows))
    program = Program([Class("Cell", None, _FIELDS, (Method("test", signature, (), ()),))])
    return StatePairs(choices, program, "test", _KINDS).cases(2)
