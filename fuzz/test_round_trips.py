"""What is printed reads back as the same thing."""

from hypothesis import given
from hypothesis import strategies as st

from dsd_base.lattice import parse_lattice
from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_engine.hypothesis_driver import drawn
from dsd_engine.random_lattices import any_lattice
from dsd_fuzz import codec
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.programs import well_formed_program, well_typed_cases


@given(drawn(well_formed_program))
def test_source_reads_back(generated):
    assert parse_source(show_program(generated.program)) == generated.program


@given(drawn(lambda choices: bytecode_program(choices, Toolchain(), typed=False)).filter(bool))
def test_bytecode_reads_back(generated):
    assert parse_bytecode(show_program(generated.program)) == generated.program


@given(drawn(any_lattice))
def test_a_lattice_reads_back(lattice):
    again = parse_lattice(str(lattice))
    assert list(again.by_name) == list(lattice.by_name)
    assert (again.order_table == lattice.order_table).all()


@given(st.integers(0, 2**32))
def test_a_case_reads_back(seed):
    for case in well_typed_cases(SeededChoices(seed), Toolchain()):
        again = codec.decode(codec.encode(case))
        assert again.program == case.program
        assert repr((again.left, again.right)) == repr((case.left, case.right))
        assert (again.bijection, again.observer.name) == (case.bijection, case.observer.name)
