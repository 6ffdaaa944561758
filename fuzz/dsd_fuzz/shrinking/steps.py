"""The shrinking steps, coarse ones first."""

from dsd_fuzz.shrinking import bodies, certificates, declarations, overriding, states

STEPS = (
    declarations.delete_methods,
    overriding.delete_overrides,
    overriding.delete_classes,
    states.cut_references,
    bodies.delete_statements,
    bodies.delete_instructions,
    declarations.bypass_methods,
    overriding.inline_callees,
    certificates.claim_less,
    certificates.shorten_summaries,
    states.collapse_lattice,
    bodies.simplify_statements,
    bodies.inline_copies,
    bodies.simplify_expressions,
    bodies.delete_instruction_pairs,
    bodies.simplify_instructions,
    overriding.align_overrides,
    declarations.simplify_signatures,
    declarations.delete_variables,
    declarations.delete_fields,
    declarations.fold_into_parent,
    declarations.merge_classes,
    overriding.gather_methods,
    declarations.simplify_field_types,
    states.delete_objects,
    states.align_heaps,
    states.lower_observer,
    states.simplify_values,
)
"""For a generated program, all of which may change."""

STATE_STEPS = (
    states.cut_references,
    states.collapse_lattice,
    states.delete_objects,
    states.align_heaps,
    states.lower_observer,
    states.simplify_values,
)
"""For a user's own program, which must stay as it is."""
