"""Standard names, given in order of first use, so that one bug reads the same each time."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from dsd_core.runtime.state import Reference, Slots, State
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Class, Method, Program, Slot
from dsd_engine.smaller_lattices import standard_lattice
from dsd_fuzz.rewriting import Renaming
from dsd_fuzz.shrinking.certificates import with_names
from dsd_fuzz.shrinking.states import in_lattice, with_objects
from dsd_oracles.case import Case

_INCIDENTAL = {
    "assign",
    "load",
    "store",
    "push",
    "pop",
    "nop",
    "getf",
    "prim",
    "cpush",
    "cjmp",
    "jmp",
}
_FIXED = {"variable": ("this", "ret", "xdelta"), "field": ("fdelta",)}


def _names(*first: str) -> Iterator[str]:
    yield from first
    yield from (f"{first[0]}{number}" for number in count(len(first) + 1))


def _mentions(method: Method[Any]) -> Iterator[tuple[str, str]]:
    """("variable", name) and ("field", name), in the order of the text."""
    if isinstance(method.body, Code):
        for each in method.body:
            if each.opcode in ("load", "store", "getf", "putf"):
                yield "field" if each.opcode.endswith("f") else "variable", each.operand
        return
    for statement in tree.walk_statements(method.body or ()):
        if isinstance(statement, tree.Assign | tree.New | tree.Call):
            yield "variable", statement.target
        for node in tree.walk_expressions(tree.operands_of(statement)):
            if isinstance(node, tree.Variable | tree.Read):
                yield "field" if isinstance(node, tree.Read) else "variable", node.name
        if isinstance(statement, tree.Write):
            yield "field", statement.name


def _in_order(kind: str, methods: list[Method[Any]], declared: list[str]) -> list[str]:
    used = [name for method in methods for of, name in _mentions(method) if of == kind]
    return [name for name in dict.fromkeys(used + declared) if name not in _FIXED[kind]]


def canonical(case: Case) -> Case:
    return with_standard_states(_with_standard_program(case))


def _with_standard_program(case: Case) -> Case:
    program, entry = case.program, case.program.methods[case.method]
    callees = [method for method in program.methods.values() if method is not entry]
    fields = _in_order("field", [entry, *callees], list(program.field_types))
    members = {("method", entry.called_as): "test"}
    called = dict.fromkeys(each.called_as for each in callees if each.called_as != entry.called_as)
    for kind, old, new in (
        ("field", fields, _names("f", "g", "h")),
        ("class", [each.name for each in program.classes], _names("C", "D", "E")),
        ("method", list(called), _names("callee")),
    ):
        members |= {(kind, before): after for before, after in zip(old, new, strict=False)}

    def renaming(method: Method[Any]) -> Renaming:
        # What has one name in a method and its overrides keeps one name.
        family = program.implementations(method.called_as)
        names = _in_order("variable", family, [v for m in family for v in m.variable_types()])
        return Renaming(dict(zip(names, _names("a", "b", "c", "d"), strict=False)), members)

    def renamed(method: Method[Any]) -> Method[Any]:
        names = renaming(method)
        parameters, own = (
            tuple(Slot(names.variable(slot.name), slot.type) for slot in slots)
            for slots in (method.signature.parameters, method.locals)
        )
        if not callees and not _calls(method):
            parameters = (parameters[0], *sorted(parameters[1:], key=lambda slot: slot.name))
        method = names.uses(method)
        signature = replace(method.signature, parameters=parameters)
        return Method(names.member("method", method.called_as), signature, own, method.body)

    names = renaming(entry)
    classes = [
        Class(
            names.member("class", each.name),
            each.parent and names.member("class", each.parent),
            tuple(Slot(names.member("field", slot.name), slot.type) for slot in each.fields),
            tuple(map(renamed, each.methods)),
        )
        for each in program.classes
    ]

    def state(old: State) -> State:
        store: Slots = {names.variable(name): value for name, value in old.store.items()}
        heap = [{names.member("field", f): v for f, v in fields.items()} for fields in old.heap]
        return State(store, heap, [names.member("class", name) for name in old.classes])

    left, right = state(case.left), state(case.right)
    standard = Program(classes)
    new_names = dict(zip(program.methods, standard.methods, strict=True))
    certificate = case.certificate and {
        new_names[name]: with_names(claimed, renaming(program.methods[name]))
        for name, claimed in case.certificate.items()
        if name in new_names
    }
    case = replace(case, program=standard, method=new_names[entry.name], certificate=certificate)
    return replace(case, left=left, right=right)


def _calls(method: Method[Any]) -> bool:
    return "call" in _forms(method)


def with_standard_states(case: Case) -> Case:
    """Name the domains L, H and letters between, and number objects as they are reached."""
    case = in_lattice(case, *standard_lattice(case.lattice))
    variables = list(case.program.methods[case.method].variable_types())
    lefts = sorted(_as_reached(case.left, variables), key=lambda a: a not in case.bijection)
    partners = [case.bijection[a] for a in lefts if a in case.bijection]
    rights = list(dict.fromkeys(partners + _as_reached(case.right, variables)))
    return with_objects(case, (lefts, rights))


def _as_reached(state: State, variables: list[str]) -> list[int]:
    order: list[int] = []
    values = [state.store[name] for name in variables]
    for value in values:
        if isinstance(value, Reference) and value.address not in order:
            order.append(value.address)
            values += state.heap[value.address].values()
    return order + [address for address in range(len(state.heap)) if address not in order]


def _forms(method: Method[Any]) -> set[str]:
    if isinstance(method.body, Code):
        return {each.opcode for each in method.body}
    return {type(each).__name__.lower() for each in tree.walk_statements(method.body or ())}


def shape(case: Case) -> str:
    """The forms that a minimal case needs. One bug has many minimal cases, but few shapes."""
    forms = set().union(*map(_forms, case.program.methods.values()))
    forms |= {"override"} if case.program.overrides else set()
    return " ".join(sorted(forms - _INCIDENTAL))
