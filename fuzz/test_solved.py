"""The two main theorems again, for all inputs of each program at once."""

from dsd_fuzz import properties


def test_the_solver_finds_no_leak_in_an_accepted_program(for_all_cases):
    for_all_cases(properties.SOLVED_NONINTERFERENCE, examples=2)


def test_the_solver_finds_no_input_on_which_compiled_code_differs(for_all_cases):
    for_all_cases(properties.SOLVED_PRESERVATION, examples=2)
