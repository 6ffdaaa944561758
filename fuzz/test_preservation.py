"""Compiling changes neither whether a program is well typed, nor what it does."""

from dsd_fuzz import properties


def test_well_typed_source_has_well_typed_ir(for_all_cases):
    for_all_cases(properties.TYPE_PRESERVATION, examples=15)


def test_all_three_levels_end_in_the_same_state(for_all_cases):
    for_all_cases(properties.SEMANTICS_PRESERVATION, examples=30)
