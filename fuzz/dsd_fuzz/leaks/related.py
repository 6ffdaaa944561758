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
from dsd_oracles.case import FUEL, Case

# About a tenth of a second, for a program that has been shrunk.
_PAIRS = 400


def other_states(case: Case) -> Iterator[Case]:
    program, choices, lattice = case.program, SeededChoices(0), chain(2)
    usage = Usage(program if is_bytecode(program) else Toolchain().compile(program))
    constants = sorted({number for each in usage.constants.values() for number in each})
    shapes, numbers = Shapes(usage), Numbers(choices, constants, constants)
    methods = [name for name, method in program.methods.items() if method.body]
    makers = [Pairs(choices, shapes, numbers, name) for name in methods]
    for _ in range(_PAIRS if makers else 0):
        maker = choices.pick(makers)
        if (left := maker.fresh(lattice)) is not None:
            right, bijection = maker.twin(left, lattice, lattice.bottom)
            yield replace(
                case, method=maker.method, lattice=lattice, observer=lattice.bottom,
                left=left, right=right, bijection=bijection, fuel=max(case.fuel, FUEL),
            )  # fmt: skip
