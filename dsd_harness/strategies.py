"""Hypothesis strategies for DSD's programs, lattices and pairs of states.

@given(strategies.cases())
def test_secrets_stay_secret(case):
    assert case.run().verdict != "leak"
"""

from functools import partial
from typing import Any, Literal

from hypothesis import reject
from hypothesis.strategies import SearchStrategy

from dsd_base.diagnostics import InputError
from dsd_base.lattice import Lattice, parse_lattice
from dsd_core.extended.toolchain import EXTENDED
from dsd_core.syntax import program as syntax
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.hypothesis_driver import drawn
from dsd_engine.random_lattices import any_lattice
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.extended.switches import switch_on
from dsd_fuzz.generators.mains import MAIN, calling_mains, idle_main
from dsd_fuzz.generators.programs import Generated, well_formed_program, well_typed_program
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.pairs import Pairs
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.usage import Usage
from dsd_harness.cases import Case, PairResult, State, state_of
from dsd_harness.checking import RulesName, toolchain_for
from dsd_harness.compiling import compile
from dsd_harness.leaks import methods_to_search
from dsd_harness.programs import Program, parse, require_one_of, tree_of
from dsd_harness.running import run

__all__ = [
    "Case", "PairResult", "State", "cases", "lattices", "programs", "state_pairs",
    "well_typed_programs",
]  # fmt: skip

_Level = Literal["source", "bytecode"]

_NAME = "<generated>"
# A precondition is met within a few tries, or hardly ever.
_TRIES = 4
_MAIN_CALLS = 0.9
# A program that ignores the types is hardly ever well typed, so the others heed them.
_IGNORES_TYPES = 0.7
# A `main` that needs more is taken never to end, and would take `run` seconds.
_FUEL_OF_MAIN = 200
_ONE_POINT = "DEF"


def lattices() -> SearchStrategy[Lattice]:
    """Chains, the diamond, powersets and random lattices. They shrink toward `L<H`."""
    return drawn(any_lattice)


def programs(*, level: _Level = "source") -> SearchStrategy[Program]:
    """Well-formed programs, typed or not. Each has a `main` that ends, and bytecode has IR."""
    return drawn(_Maker(level, None).program)


def well_typed_programs(
    *, rules: RulesName = "sound", level: _Level = "source"
) -> SearchStrategy[Program]:
    """Programs that `check` accepts under these `rules`. Each has a `main` that ends."""
    return drawn(_Maker(level, rules).program)


def cases(*, rules: RulesName | None = "sound", level: _Level = "source") -> SearchStrategy[Case]:
    """A program with two states for it. It is well typed under `rules`, unless they are None."""
    return drawn(_Maker(level, rules).case)


def state_pairs(
    program: Program, *, method: str | None = None, lattice: Lattice | str | None = None
) -> SearchStrategy[Case]:
    """Cases of your own program, typed or not: for any of its methods, or for `method`.

    `lattice` keeps them to one policy. Raises InputError.
    """
    if not (methods := methods_to_search(tree_of(program), {}, method)):
        raise InputError.about(program.name, "no method has a body, so none has states")
    if lattice is not None and not isinstance(lattice, Lattice):
        lattice = parse_lattice(lattice)
    shapes = Shapes(Usage(tree_of(compile(program))))
    return drawn(partial(_state_pair, program, methods, lattice, shapes))


def _state_pair(
    program: Program, methods: list[str], fixed: Lattice | None, shapes: Shapes, choices: Choices
) -> Case:
    method, constants = choices.pick(methods), shapes.usage.constants
    everywhere = sorted({number for each in constants.values() for number in each})
    pairs = Pairs(choices, shapes, Numbers(choices, constants.get(method, ()), everywhere), method)
    for _ in range(_TRIES):
        lattice = fixed or any_lattice(choices)
        if (left := pairs.fresh(lattice)) is not None:
            break
    else:
        reject()
    observer = pairs.observer(left, lattice)
    right, related = pairs.twin(left, lattice, observer)
    return Case(program, method, lattice, observer, state_of(left), state_of(right), related)


class _Maker:
    """Without `rules`, its programs need only be well formed."""

    def __init__(self, level: _Level, rules: RulesName | None) -> None:
        require_one_of("level", level, "source", "bytecode")
        self.level, self.is_typed = level, rules is not None
        self.toolchain = Toolchain() if rules is None else toolchain_for(rules)
        # Building the parser within the first example would fail Hypothesis's check on speed.
        parse("class A { fdelta : BOT; }", level=level)

    def program(self, choices: Choices) -> Program:
        # It comes first, so that shrinking can drop it without disturbing the rest.
        calls = choices.chance(_MAIN_CALLS)
        generated = self._generated(choices)
        for case in generated.cases(_TRIES) if calls else ():
            for tree in filter(self._is_accepted, calling_mains(case, self.toolchain)):
                if _ends(program := self._read_back(tree)):
                    return program
        return self._read_back(idle_main(generated.program, self.toolchain))

    def case(self, choices: Choices) -> Case:
        if (case := next(self._generated(choices).cases(_TRIES), None)) is None:
            reject()
        program = self._read_back(idle_main(case.program, self.toolchain))
        states = state_of(case.left), state_of(case.right)
        return Case(program, case.method, case.lattice, case.observer, *states, case.bijection)

    def _generated(self, choices: Choices) -> Generated:
        is_typed = self.is_typed or not choices.chance(_IGNORES_TYPES)
        if self.toolchain.rules_name == EXTENDED:
            switch_on(choices, self.toolchain)
        if self.level == "bytecode":
            generated = bytecode_program(choices, self.toolchain, typed=is_typed)
        elif is_typed:
            generated = well_typed_program(choices, self.toolchain)
        else:
            generated = well_formed_program(choices)
        if generated is None or MAIN in generated.program.methods:
            reject()
        # Some overrides are given another signature on purpose.
        if generated.program.overrides and not self._is_accepted(generated.program):
            reject()
        return generated

    def _is_accepted(self, tree: syntax.Program[Any]) -> bool:
        tools = self.toolchain
        check = tools.check_source if self.level == "source" else tools.check_bytecode
        return not (self.is_typed and check(tree))

    def _read_back(self, tree: syntax.Program[Any]) -> Program:
        """Through its text, so that errors and findings have lines to point at."""
        return parse(show_program(tree), level=self.level, name=_NAME)


def _ends(program: Program) -> bool:
    """All that `main` can tell of a lattice is whether its ends differ."""
    runs = (run(program, lattice=each, fuel=_FUEL_OF_MAIN) for each in ("L<H", _ONE_POINT))
    return all(each.status != "out of fuel" for each in runs)
