"""Other states for a program that has broken a lemma, in which it may be seen to leak."""

from collections.abc import Iterator
from dataclasses import replace

from dsd_core.syntax.instructions import is_bytecode
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_engine.random_lattices import chain
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.pairs import Pairs
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.usage import Usage
from dsd_fuzz.shrinking.size import body_size
from dsd_oracles.case import FUEL, Case

# About a tenth of a second: so many pairs for a short program, and fewer for a longer one.
_PAIRS, _SHORT = 400, 20


def other_states(case: Case) -> Iterator[Case]:
    program, choices, lattice = case.program, SeededChoices(0), chain(2)
    usage = Usage(program if is_bytecode(program) else Toolchain().compile(program))
    constants = sorted({number for each in usage.constants.values() for number in each})
    shapes, numbers = Shapes(usage), Numbers(choices, constants, constants)
    methods = [name for name, method in program.methods.items() if method.body is not None]
    makers = [Pairs(choices, shapes, numbers, name) for name in methods]
    for _ in range(_PAIRS * _SHORT // max(_SHORT, body_size(program)) if makers else 0):
        maker = choices.pick(makers)
        if (left := maker.fresh(lattice)) is not None:
            right, bijection = maker.twin(left, lattice, lattice.bottom)
            yield replace(
                case, method=maker.method, lattice=lattice, observer=lattice.bottom,
                left=left, right=right, bijection=bijection, fuel=max(case.fuel, FUEL),
            )  # fmt: skip
