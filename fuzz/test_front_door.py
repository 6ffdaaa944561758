"""What users call reads their text as they meant it, and gives the verdicts that were judged."""

from dsd_fuzz import properties


def test_exactly_the_well_formed_programs_pass(for_all_cases):
    for_all_cases(properties.WELL_FORMEDNESS, examples=4)


def test_text_is_read_checked_and_certified_as_its_tree_is(for_all_cases):
    for_all_cases(properties.FRONT_DOOR, examples=3)


def test_a_program_is_accepted_exactly_if_each_method_is(for_all_cases):
    for_all_cases(properties.ONE_VERDICT, examples=6)
