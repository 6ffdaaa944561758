"""In every lattice, for every observer: well-typed code keeps equivalent states equivalent."""

from dsd_fuzz import properties


def test_well_typed_source_is_noninterferent(for_all_cases):
    for_all_cases(properties.SOURCE_NONINTERFERENCE, examples=25)


def test_bytecode_with_well_typed_source_or_ir_is_noninterferent(for_all_cases):
    for_all_cases(properties.BYTECODE_NONINTERFERENCE, examples=15)


def test_well_typed_ir_is_noninterferent(for_all_cases):
    for_all_cases(properties.IR_NONINTERFERENCE, examples=10)
