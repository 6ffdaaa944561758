"""Methods that are all precondition, to exercise the label order on its own."""

from collections.abc import Iterator

from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM
from dsd_core.syntax.program import Class, Method, Program, Signature, constraints_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.declarations import FIELD_KINDS, VARIABLE_KINDS, slot
from dsd_fuzz.generators.kinds import Kinds
from dsd_fuzz.generators.states import StatePairs
from dsd_oracles.case import Case

_ATOMS = (XDELTA_ATOM, ("p", "fdelta"), ("q", "fdelta"), ("p", "next", "fdelta"))
_FIELDS = (slot("fdelta", "BOT"), slot("next", "BOT"))
_PARAMETERS = (slot("xdelta", "BOT"), slot("p", "BOT"), slot("q", "BOT"))


def assumption_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    pick, atoms = choices.pick, (*_ATOMS, *_ATOMS, TOP_ATOM)
    flows = [
        (pick(atoms), frozenset([pick(atoms) for _ in range(pick((1, 1, 2, 2, 0, 3)))]))
        for _ in range(1 + choices.below(4))
    ]
    signature = Signature(_PARAMETERS, precondition=constraints_of(flows))
    program = Program([Class("Cell", None, _FIELDS, (Method("test", signature, (), ()),))])
    kinds = Kinds(VARIABLE_KINDS, FIELD_KINDS, ("Cell",))
    return StatePairs(choices, program, "test", kinds).cases(2)
