"""The lemmas that the soundness proofs rest on."""

from dsd_fuzz import properties


def test_the_label_order_is_sound_and_complete(for_all_cases):
    for_all_cases(properties.LABEL_ORDER, examples=15)


def test_each_step_of_an_accepted_method_is_sound(for_all_cases):
    for_all_cases(properties.SOUND_STEPS, examples=50)


def test_meta_labels_are_monotone(for_all_cases):
    for_all_cases(properties.META_LABELS, examples=10)


def test_visible_expressions_agree_in_equivalent_states(for_all_cases):
    for_all_cases(properties.VISIBLE_EXPRESSIONS, examples=10)


def test_the_constraints_at_each_point_hold_when_it_is_reached(for_all_cases):
    for_all_cases(properties.CONSTRAINTS_HOLD, examples=25)


def test_the_pc_keeps_its_value(for_all_cases):
    for_all_cases(properties.PC_KEEPS_ITS_VALUE, examples=15)


def test_nothing_visible_changes_under_an_invisible_pc(for_all_cases):
    for_all_cases(properties.CONFINEMENT, examples=8)


def test_runs_keep_in_step_under_a_visible_pc(for_all_cases):
    for_all_cases(properties.LOCKSTEP, examples=8)


def test_confluence_stacks_list_the_open_regions(for_all_cases):
    for_all_cases(properties.CONFLUENCE_STACKS, examples=5)


def test_abstract_stacks_describe_real_ones(for_all_cases):
    for_all_cases(properties.ABSTRACT_STACKS, examples=10)
