"""What an expression's label promises (thesis, 3.7, 3.14 and 3.15)."""

from dsd_core.labels.label import TOP_ATOM, Label, show_label
from dsd_core.rules.premises import RefusalError
from dsd_core.runtime.outcome import StuckError
from dsd_core.runtime.state import Reference, show_value
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_expression
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import label_value, value_of
from dsd_oracles.experiment import Build, experiment


def _labelled(build: Build, method: str) -> list[tuple[tree.Expression, Label]]:
    """The expressions of a source method, with the labels that the checker gives them."""
    key = f"expressions of {method}"
    if key not in build.notes:
        found = build.notes[key] = []
        if build.is_source:
            rules = build.source_typings[method].graph.rules
            for statement in tree.walk_statements(build.program.methods[method].body or ()):
                for expression in tree.operands_of(statement):
                    if type(expression) is not tree.Constant:
                        try:
                            found.append((expression, rules.label(expression)))
                        except RefusalError:
                            continue
    labelled: list[tuple[tree.Expression, Label]] = build.notes[key]
    return labelled


def meta_labels(toolchain: Toolchain, case: Case) -> Verdict:
    """The label of a label is below that label."""
    build = experiment(toolchain, case).build
    labelled = _labelled(build, case.method)
    for expression, label in labelled:
        if TOP_ATOM in label:
            continue
        rules = build.source_typings[case.method].graph.rules
        for atom in sorted(label):
            if not (meta := rules.label(tree.path_expression(atom))) <= label:
                return violated(
                    f"{show_expression(expression)} has label {show_label(label)},"
                    f" whose own label {show_label(meta)} is not below it"
                )
    return HOLDS if labelled else SKIPPED


def visible_expressions(toolchain: Toolchain, case: Case) -> Verdict:
    """An expression is visible in both states or in neither, and if visible has one value."""
    labelled = _labelled(experiment(toolchain, case).build, case.method)
    lattice, observer = case.lattice, case.observer
    for expression, label in labelled:
        if TOP_ATOM in label and observer is not lattice.top:
            continue
        visible = label_value(label, case.left, lattice).flows_to(observer)
        if visible != label_value(label, case.right, lattice).flows_to(observer):
            return violated(f"{_named(expression, label)} is visible in one state only")
        if not visible:
            continue
        try:
            left = value_of(expression, case.left, lattice)
            right = value_of(expression, case.right, lattice)
        except StuckError:
            continue
        if type(left) is Reference and type(right) is Reference:
            agree = case.bijection.get(left.address) == right.address
        else:
            agree = left == right
        if not agree:
            return violated(
                f"{_named(expression, label)} is visible to {observer}, yet is"
                f" {show_value(left)} on the left and {show_value(right)} on the right"
            )
    return HOLDS if labelled else SKIPPED


def _named(expression: tree.Expression, label: Label) -> str:
    return f"{show_expression(expression)}, with label {show_label(label)},"
