"""What "simpler" means for a case: one sort key, from what matters most to a reader."""

from typing import Any

from dsd_base.lattice import Domain
from dsd_core.runtime.state import Reference, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import OPCODES, WITH_ADDRESS, Code
from dsd_core.syntax.program import Method, Program
from dsd_fuzz.shrinking.certificates import claims_made
from dsd_oracles.case import Case

_TYPE_COSTS = {"BOT": 0, "TOP": 1, "XDELTA": 2, "FDELTA": 2}
_FORM_COSTS = {
    tree.Skip: 0, tree.Assign: 1, tree.Write: 2, tree.If: 3,
    tree.While: 4, tree.New: 5, tree.Call: 6,
}  # fmt: skip
_OPERATOR_COSTS = {name: cost for cost, name in enumerate(["+", "-", *tree.PRECEDENCE])}
_OPERATOR_COSTS |= {"+": 0, "-": 1}


def body_size(program: Program[Any]) -> int:
    """Statements at any depth, or instructions, in all methods."""
    return sum(
        len(body) if isinstance(body, Code) else sum(1 for _ in tree.walk_statements(body))
        for method in program.methods.values()
        if (body := method.body)
    )


def size(case: Case) -> tuple[int, ...]:
    global _latest
    if _latest is None or _latest[0] is not case.program:
        _latest = case.program, _program_size(case.program)
    coarse, fine = _latest[1]
    states = (case.left, case.right)
    left, right = ([v for s in (state.store, *state.heap) for v in s.values()] for state in states)
    return (
        *coarse,
        len(case.lattice),
        len(case.left.heap) + len(case.right.heap),
        *fine,
        sum(a != b for a, b in case.bijection.items()),
        -len(case.bijection),
        sum(
            (a != b) + ((a is None) != (b is None)) + (type(a) is not type(b))
            for a, b in zip(left, right, strict=False)
        ),
        sum(map(_value_cost, left + right)),
        sum(map(_value_cost, left)),
        case.observer.index,
        claims_made(case),
    )


_Sizes = tuple[tuple[int, ...], tuple[int, ...]]
_latest: tuple[Program[Any], _Sizes] | None = None


def _value_cost(value: Value | str) -> int:
    if isinstance(value, Reference):
        return 2 + value.address
    if isinstance(value, Domain):
        return 2 + value.index
    if isinstance(value, str):
        return 2 + (value == "TOP")
    return 0 if value is None else 1 + 2 * abs(value) + (value < 0)


def _program_size(program: Program[Any]) -> _Sizes:
    methods = list(program.methods.values())
    fields = [slot for each in program.classes for slot in each.fields]
    variables = [slot for m in methods for slot in m.signature.parameters + m.locals]
    forms, nodes, details = map(sum, zip((0, 0, 0), *map(_body_costs, methods), strict=True))
    labels = [m.signature.pc for m in methods]
    for method in methods:
        for each in method.signature.precondition + method.signature.postcondition:
            labels += [each.left | {("~>",)}, each.right]
    types = [t for m in methods for t in m.variable_types().values()] + [f.type for f in fields]
    coarse = (
        body_size(program),
        len(methods) + len(program.classes),
        forms,
        nodes,
        len(fields) + len(variables) + sum(len(m.locals) for m in methods),
        sum(len(atom) for label in labels for atom in label),
    )
    details += sum(m.signature != program.methods.get(m.called_as, m).signature for m in methods)
    if program.overrides:
        later = [m for each in program.classes[1:] for m in each.methods]
        details += sum(m.called_as not in program.overrides for m in later)
    return coarse, (sum(_TYPE_COSTS[each] for each in types), details)


def _body_costs(method: Method[Any]) -> tuple[int, int, int]:
    """The cost of a body's forms, the count of its expression nodes, and the cost of details."""
    forms = nodes = details = 0
    if isinstance(method.body, Code):
        for each in method.body:
            forms += OPCODES.index(each.opcode)
            if each.opcode == "push":
                details += _value_cost(each.operand)
            elif each.opcode == "store":
                details += each.operand != "ret"
            elif each.opcode == "prim":
                details += _OPERATOR_COSTS[each.operand]
            elif each.opcode in WITH_ADDRESS:
                details += len(method.body) - each.operand
        return forms, nodes, details
    for statement in tree.walk_statements(method.body or ()):
        forms += _FORM_COSTS[type(statement)]
        details += getattr(statement, "target", "ret") != "ret"
        details += getattr(statement, "receiver", None) == tree.Variable("xdelta")
        details += isinstance(statement, tree.If) and bool(statement.otherwise)
        for node in tree.walk_expressions(tree.operands_of(statement)):
            nodes += 1 if isinstance(node, tree.Constant) else 2
            if isinstance(node, tree.Constant):
                details += _value_cost(node.value)
            elif isinstance(node, tree.Binary):
                details += _OPERATOR_COSTS[node.operator]
    return forms, nodes, details
