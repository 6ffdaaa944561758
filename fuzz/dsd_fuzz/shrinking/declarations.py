"""Steps that make classes and signatures smaller."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import BOT, TOP, Label
from dsd_core.runtime.state import Reference, State
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Class, Constraint, Method, Program, Slot
from dsd_core.toolchain import Toolchain
from dsd_fuzz.generators.surgery import operand_span, splice, stack_heights
from dsd_fuzz.rewriting import Renaming, map_statements, without_stretches
from dsd_fuzz.shrinking.families import relatives
from dsd_fuzz.shrinking.refitting import with_method, with_program
from dsd_oracles.case import Case
from dsd_oracles.user_case import callees_of, reachable_part

_SIMPLER_TYPES = {"BOT": (), "TOP": ("BOT",), "XDELTA": ("BOT", "TOP"), "FDELTA": ("BOT", "TOP")}


def without_methods(program: Program[Any], names: Collection[str]) -> Program[Any]:
    return Program(
        replace(each, methods=tuple(m for m in each.methods if m.name not in names))
        for each in program.classes
    )


def delete_methods(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    program = case.program
    others = [name for name in program.methods if name != case.method]
    yield replace(case, program=Program(reachable_part(program, case.method).classes))
    for name in others:
        # What goes wrong before anything runs may be in another method alone.
        if program.methods[name].body is not None:
            part = Program(reachable_part(program, name).classes)
            yield with_program(replace(case, method=name), part)
    yield from (with_program(case, without_methods(program, [name])) for name in others)


def bypass_methods(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A method goes, and its callers call what it called."""
    program = case.program
    for gone in dict.fromkeys(each.called_as for each in program.methods.values()):
        family = {each.name: each for each in program.implementations(gone)}
        heirs = {name for each in family.values() for name in callees_of(each)} - {gone}
        for heir in sorted(heirs) if case.method not in family else ():
            renamed = program.map_methods(Renaming({}, {("method", gone): heir}).uses)
            yield replace(case, program=without_methods(renamed, family))


def fold_into_parent(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A class goes. Its parent, or else its child, takes its members, objects and subclasses."""
    classes = case.program.classes
    for gone in classes:
        for keeper in classes:
            if keeper.name == gone.parent:
                merged = replace(keeper, fields=keeper.fields + gone.fields)
            elif keeper.parent == gone.name:
                merged = replace(keeper, parent=gone.parent, fields=gone.fields + keeper.fields)
            else:
                continue
            yield from _merged(case, gone, merged)


def merge_classes(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Fold a class into another, which takes its methods, its fields and its objects."""
    program = case.program
    for gone in reversed(program.classes):
        keeper = next((c for c in program.classes if c is not gone and c.parent is None), None)
        if keeper is None:
            continue
        extra = tuple(slot for slot in gone.fields if slot not in keeper.fields)
        yield from _merged(case, gone, replace(keeper, fields=keeper.fields + extra))


def _merged(case: Case, gone: Class[Any], keeper: Class[Any]) -> Iterator[Case]:
    """Where both classes have a method, first the one's stays and then the other's."""
    ours, theirs = ({m.called_as: m for m in each.methods} for each in (keeper, gone))
    for methods in (ours | theirs, ours | theirs | ours)[: 1 + bool(ours.keys() & theirs.keys())]:
        merged = replace(keeper, methods=tuple(methods.values()))
        kept = [
            merged if c.name == keeper.name else c for c in case.program.classes if c is not gone
        ]
        yield with_heir(case, kept, gone.name, keeper.name)


def with_heir(case: Case, kept: list[Class[Any]], gone: str, heir: str) -> Case:
    """With only the kept classes. Whatever named the one that is gone names its heir."""
    renaming = Renaming({}, {("class", gone): heir})
    classes = [replace(c, parent=c.parent and renaming.member("class", c.parent)) for c in kept]
    entry = heir + case.method.removeprefix(gone) if case.method.startswith(f"{gone}.") else None

    def moved(state: State) -> State:
        names = [renaming.member("class", name) for name in state.classes]
        return State(state.store, state.heap, names)

    left, right = moved(case.left), moved(case.right)
    smaller = replace(case, method=entry or case.method, left=left, right=right)
    return with_program(smaller, Program(classes).map_methods(renaming.uses))


def _without_argument(
    program: Program[Any], position: Callable[[str, str], int | None]
) -> Program[Any]:
    """`position(opcode, name)` says which argument of that `new` or `call` goes, if any."""

    def from_statement(statement: tree.Statement) -> tree.Statement:
        if not isinstance(statement, tree.New | tree.Call):
            return statement
        if isinstance(statement, tree.New):
            at = position("new", statement.class_name)
        else:
            at = position("call", statement.method)
        kept = tuple(each for index, each in enumerate(statement.arguments) if index != at)
        return replace(statement, arguments=kept)

    def from_code(code: Code) -> Code:
        heights, spans = stack_heights(code, program), []
        for address, each in enumerate(code):
            at = position(each.opcode, each.operand) if each.opcode in ("new", "call") else None
            if at is not None:
                spans.append(operand_span(heights, address, _arity(program, each) - 1 - at))
        for start, stop in sorted(spans, reverse=True):
            code = splice(code, start, stop)
        return code

    def from_method(method: Method[Any]) -> Method[Any]:
        if isinstance(method.body, Code):
            return method.with_body(from_code(method.body))
        return method.with_body(method.body and map_statements(method.body, from_statement))

    return program.map_methods(from_method)


def _arity(program: Program[Any], instruction: Instruction) -> int:
    if instruction.opcode == "new":
        return len(program.layouts[instruction.operand])
    return len(program.methods[instruction.operand].signature.parameters)


def delete_fields(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A field goes, and whatever mentioned it mentions another field, if need be."""
    program = case.program
    names = [name for name in program.field_types if name != "fdelta"]
    for name in names:

        def position(opcode: str, class_name: str, name: str = name) -> int | None:
            layout = program.layouts[class_name] if opcode == "new" else ()
            return layout.index(name) if name in layout else None

        smaller = Program(
            replace(each, fields=tuple(slot for slot in each.fields if slot.name != name))
            for each in _without_argument(program, position).classes
        )
        for other in names:
            renaming = Renaming({}, {("field", name): other})
            yield with_program(case, smaller.map_methods(renaming.uses))


def delete_variables(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A variable goes, and whatever mentioned it mentions another variable, if need be."""
    for owner in case.program.methods.values():
        parameters = owner.signature.parameters
        for slot in (*parameters[1:], *owner.locals):
            at = parameters.index(slot) if slot in parameters else None

            def position(*key: str, name: str = owner.called_as, at: int | None = at) -> int | None:
                return at if key == ("call", name) else None

            program = _without_argument(case.program, position)
            if at is not None:
                program = _without_parameter(program, relatives(program, owner), at)
            method = program.methods[owner.name]
            kept = tuple(each for each in parameters if each != slot)
            method = replace(
                method,
                signature=replace(method.signature, parameters=kept),
                locals=tuple(each for each in method.locals if each != slot),
            )
            heirs = list(reversed(method.variable_types()))
            if not isinstance(case.left.store.get(slot.name), Reference):
                # `this := 0` is smaller, and would puzzle every reader.
                heirs.remove("this")
            for other in (slot.name, *heirs):
                renamed = Renaming({slot.name: other}, {}).uses(method)
                if other != slot.name and renamed == method:
                    break
                yield with_program(case, program.with_method(renamed))
                if other != slot.name and owner.name == case.method:
                    yield with_program(
                        _passed_on(case, slot.name, other), program.with_method(renamed)
                    )
            if at is None and owner.name == case.method and not relatives(program, owner):
                signature = replace(method.signature, parameters=(*parameters, slot))
                yield from with_method(toolchain, case, replace(method, signature=signature))


def _without_parameter(program: Program[Any], methods: list[Method[Any]], at: int) -> Program[Any]:
    """Where a body still uses it, it becomes a local variable."""
    for each in methods:
        slots = each.signature.parameters
        signature = replace(each.signature, parameters=slots[:at] + slots[at + 1 :])
        is_used = Renaming({slots[at].name: "ret"}, {}).uses(each).body != each.body
        own = (*each.locals, slots[at]) if is_used else each.locals
        program = program.with_method(replace(each, signature=signature, locals=own))
    return program


def _passed_on(case: Case, old: str, new: str) -> Case:
    left, right = case.left.copy(), case.right.copy()
    for state in (left, right):
        state.store[new] = state.store[old]
    return replace(case, left=left, right=right)


def _smaller_labels(label: Label) -> Iterator[Label]:
    for atom in sorted(label):
        yield label - {atom}
        yield label - {atom} | TOP
        if len(atom) > 2:
            yield label - {atom} | {atom[:-2] + atom[-1:]}


def _smaller_constraints(constraints: tuple[Constraint, ...]) -> Iterator[tuple[Constraint, ...]]:
    yield from without_stretches(constraints)
    for at, each in enumerate(constraints):
        before, after = constraints[:at], constraints[at + 1 :]
        for left in _smaller_labels(each.left):
            yield (*before, Constraint(left, each.right), *after)
        for right in _smaller_labels(each.right):
            yield (*before, Constraint(each.left, right), *after)


def simplify_signatures(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    for method in case.program.methods.values():
        old = method.signature
        signatures = [replace(old, precondition=c) for c in _smaller_constraints(old.precondition)]
        signatures += [
            replace(old, postcondition=c) for c in _smaller_constraints(old.postcondition)
        ]
        signatures += [replace(old, pc=pc) for pc in (BOT, *_smaller_labels(old.pc)) if old.pc]
        signatures += [replace(old, this_type=each) for each in _SIMPLER_TYPES[old.this_type]]
        signatures += [replace(old, return_type=each) for each in _SIMPLER_TYPES[old.return_type]]
        signatures += [replace(old, parameters=slots) for slots in _retyped(old.parameters)]
        for signature in signatures:
            yield from with_method(toolchain, case, replace(method, signature=signature))
        for slots in _retyped(method.locals):
            yield from with_method(toolchain, case, replace(method, locals=slots))


def _retyped(slots: tuple[Slot, ...]) -> Iterator[tuple[Slot, ...]]:
    for at, slot in enumerate(slots):
        for security_type in _SIMPLER_TYPES[slot.type]:
            yield (*slots[:at], Slot(slot.name, security_type), *slots[at + 1 :])


def simplify_field_types(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    classes = case.program.classes
    for each in classes:
        for fields in _retyped(each.fields):
            changed = [replace(c, fields=fields) if c is each else c for c in classes]
            yield replace(case, program=Program(changed))
