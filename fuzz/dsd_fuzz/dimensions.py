"""How large a case is, in each way that a generator can make it large."""

from collections import Counter
from typing import Any

from dsd_core.labels.label import TOP_ATOM
from dsd_core.rules.substitution import as_label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code
from dsd_core.syntax.program import Method, Program, flows_of
from dsd_fuzz.generators.surgery import stack_heights
from dsd_oracles.case import Case
from dsd_oracles.front_door import Offer
from dsd_oracles.wellformed import broken_condition


def dimensions(case: Case | Offer) -> dict[str, int]:
    """Where a program has several of a thing, the largest counts."""
    if isinstance(case, Offer) and broken_condition(case.program):
        return {}
    program, parents = case.program, {each.name: each.parent for each in case.program.classes}
    sizes = Counter(classes=len(program.classes), methods=len(program.methods))
    sizes["overrides of a method"] = max(map(len, program.overrides.values()), default=0)
    for each in program.classes:
        depth, name = 0, each.parent
        while name is not None:
            depth, name = depth + 1, parents[name]
        _note(sizes, {"inheritance depth": depth, "fields": len(program.layouts[each.name])})
    for method in program.methods.values():
        _note(sizes, _of_signature(method))
        if isinstance(method.body, Code):
            _note(sizes, _of_code(method.body, program))
        elif method.body is not None:
            _of_statements(sizes, method.body)
    if isinstance(case, Case) and not case.is_stateless:
        _note(sizes, {"objects": len(case.left.heap), "domains": len(case.lattice)})
    return sizes


def _note(sizes: dict[str, int], more: dict[str, int]) -> None:
    for name, size in more.items():
        sizes[name] = max(sizes.get(name, 0), size)


def _of_signature(method: Method[Any]) -> dict[str, int]:
    signature = method.signature
    assumed = flows_of(signature.precondition)
    # Repeats, and flows that hold of any result, would hide a ceiling.
    promised = {
        (atom, right)
        for atom, right in flows_of(signature.postcondition)
        if right.isdisjoint((atom, TOP_ATOM))
    }
    return {
        "parameters": len(signature.parameters),
        "local variables": len(method.locals),
        "flows in a precondition": len(assumed),
        "flows in a postcondition": len(promised),
        "atoms in an assumed join": max([len(right) for _, right in assumed], default=0),
    }


def _of_code(code: Code, program: Program[Any]) -> dict[str, int]:
    jumps = [abs(each.operand - at) for at, each in enumerate(code) if each.opcode in WITH_ADDRESS]
    return {
        "instructions": len(code),
        "length of a jump": max(jumps, default=0),
        "stack height": max(stack_heights(code, program)),
    }


def flow_tests_in(condition: tree.Expression) -> int:
    """Two labels that are compared by `==` or `!=` count too."""
    return sum(
        node.operator == "~>"
        or (node.operator in ("==", "!=") and None not in map(as_label, (node.left, node.right)))
        for node in tree.walk_expressions([condition])
        if type(node) is tree.Binary
    )


def _of_statements(sizes: dict[str, int], body: tree.Statements) -> None:
    statements = [(each, 0) for each in body]
    nodes: list[tuple[tree.Expression, int]] = []
    for statement, depth in statements:
        statements += [(each, depth + 1) for block in tree.blocks_of(statement) for each in block]
        nodes += [(each, 0) for each in tree.operands_of(statement)]
    conditions = [
        each.condition for each, _ in statements if isinstance(each, tree.If | tree.While)
    ]
    fields = 0
    for node, depth in nodes:
        if type(node) is tree.Binary:
            nodes += ((node.left, depth + 1), (node.right, depth + 1))
        elif type(node) is tree.Read:
            fields = max(fields, len(tree.path_of(node) or ()) - 1)
    _note(
        sizes,
        {
            "statements": len(statements),
            "nested blocks": statements[-1][1] if statements else 0,
            "nested operators": nodes[-1][1] if nodes else 0,
            "fields in a path": fields,
            "flow tests in a condition": max(map(flow_tests_in, conditions), default=0),
        },
    )
