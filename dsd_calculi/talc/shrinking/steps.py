"""The shrinking steps that need to know the languages. The kit's structural ones do the rest."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from dsd_calculi.talc.case import Case, SourceCase, TargetCase, locations
from dsd_calculi.talc.shrinking.names import relevelled, rewritten
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.substitution import substitute
from dsd_calculi.talc.toolchain import Toolchain
from dsd_calculi.trees import rewrite, walk
from dsd_engine.plugin import put, smaller_lattices, spots

Body = tuple[t.Instruction, ...]
_RESULT = t.Register(t.RESULT_REGISTER)


def _collected(case: TargetCase, program: t.Program) -> TargetCase:
    """The case with this program, less the code and data that nothing mentions any more."""
    entries: dict[str, t.Data | t.Block] = {each.name: each for each in program.data}
    entries |= {each.name: each for each in program.blocks}
    roots = [name for name, _ in program.start.shape.registers] + [t.STACK]
    pending: list[Any] = [program.start, *[e[n] for e in (case.left, case.right) for n in roots]]
    live = set()
    while pending:
        for node in walk(pending.pop()):
            if isinstance(node, t.Label) and node.name not in live:
                live.add(node.name)
                pending += [entries[node.name], case.left.get(node.name), case.right.get(node.name)]
    data = tuple(each for each in program.data if each.name in live)
    program = replace(program, data=data, blocks=tuple(b for b in program.blocks if b.name in live))
    left, right = (
        {name: state[name][: len(types)] for name, types in program.state_types().items()}
        for state in (case.left, case.right)
    )
    return TargetCase(program, case.observer, left, right)


def _with_bodies(
    case: TargetCase, options: Callable[[Body], Iterator[Body]]
) -> Iterator[TargetCase]:
    blocks = (case.program.start, *case.program.blocks)
    for block in blocks:
        for body in options(block.body):
            start, *rest = [replace(b, body=body) if b is block else b for b in blocks]
            yield _collected(case, replace(case.program, start=start, blocks=tuple(rest)))


def cut_blocks_short(case: TargetCase) -> Iterator[TargetCase]:
    """Halt early, take a branch for certain, or go straight to a region's end."""
    halt = t.Halt(t.Labelled(t.INT, case.program.lattice.bottom.name))

    def options(body: Body) -> Iterator[Body]:
        for index, instruction in enumerate(body):
            yield (*body[:index], halt)
            yield (*body[:index], t.Move(_RESULT, t.Integer(0)), halt)
            match instruction:
                case t.Store(_, _, value) | t.StackStore(_, value):
                    yield (*body[:index], t.Move(_RESULT, value), halt)
                case t.Branch(_, code) | t.Raise(t.Context(_, code)):
                    yield (*body[:index], t.Jump(code))

    return _with_bodies(case, options)


def start_later(case: TargetCase) -> Iterator[TargetCase]:
    """Begin at another block, with plain values in its registers and on its stack."""
    program = case.program
    pointers = {each.shape: t.Label(each.name) for each in program.data}
    for block in reversed(program.blocks):
        if block.shape.binders or block.shape.context:
            continue
        later = replace(program, start=replace(block, name=t.START, level=program.start.level))
        left, right = dict(case.left), dict(case.right)
        fresh = [t.STACK, *[name for name, _ in block.shape.registers]]
        for state in (left, right):
            state.update(dict.fromkeys(fresh, ()))
        for each in locations(replace(case, program=later)):
            if each.name in fresh:
                shape: Any = getattr(each.type, "shape", None)
                zero, one = t.Integer(0), t.Integer(0 if each.visible else 1)
                pointer = pointers.get(shape, t.NONSENSE)
                left[each.name] += (zero if shape == t.INT else pointer,)
                right[each.name] += (one if shape == t.INT else pointer,)
        yield _collected(replace(case, left=left, right=right), later)


def drop_instructions(case: TargetCase) -> Iterator[TargetCase]:
    def options(body: Body) -> Iterator[Body]:
        for length in (4, 3, 2, 1):
            for index in range(len(body) - length):
                yield body[:index] + body[index + length :]

    return _with_bodies(case, options)


def inline_blocks(case: TargetCase) -> Iterator[TargetCase]:
    blocks = {t.Label(each.name): each for each in case.program.blocks}

    def options(body: Body) -> Iterator[Body]:
        if isinstance(body[-1], t.Jump | t.Lower):
            label, arguments = t.unapplied(body[-1].code)
            if isinstance(label, t.Label) and (block := blocks.get(label)):
                actual = dict(zip(block.shape.binders, arguments, strict=False))
                yield body[:-1] + substitute(block.body, actual)

    return _with_bodies(case, options)


def drop_regions(case: TargetCase) -> Iterator[TargetCase]:
    """Remove a `raise`, with its `lower`s and its mentions in types."""
    for raised in t.instructions_of(case.program):
        if isinstance(raised, t.Raise):
            changed = _without_region(case, raised.context)
            yield _collected(changed, changed.program)


def _without_region(case: TargetCase, region: t.Context) -> TargetCase:
    end = t.unapplied(region.postdominator)[0]
    outer = next((b.shape.context for b in case.program.blocks if t.Label(b.name) == end), None)

    def change(node: Any) -> Any:
        match node:
            case t.CodeType() if node.context == region:
                return replace(node, context=outer)
            case t.Lower(code) if code == region.postdominator:
                return t.Jump(code)
            case t.Block():
                return replace(node, body=tuple(e for e in node.body if e != t.Raise(region)))
        return node

    return rewritten(case, change)


def forget_everywhere(case: TargetCase) -> Iterator[TargetCase]:
    """Remove one register, the deepest stack slot, or a last field, from all types at once."""
    nodes = list(walk(case.program))
    registers = {name for e in nodes if isinstance(e, t.CodeType) for name, _ in e.registers}

    def without_register(name: str) -> Callable[[Any], Any]:
        return lambda node: (
            replace(node, registers=tuple(each for each in node.registers if each[0] != name))
            if isinstance(node, t.CodeType)
            else node
        )

    def without_last_field(shape: t.TupleType) -> Callable[[Any], Any]:
        return lambda node: t.TupleType(shape.fields[:-1]) if node == shape else node

    def without_slot(node: Any) -> Any:
        is_whole = isinstance(node, t.StackType) and node.tail is None
        return t.StackType(node.slots[:-1]) if is_whole else node

    changes = [*map(without_register, sorted(registers)), without_slot]
    changes += [without_last_field(each.shape) for each in case.program.data]
    for change in changes:
        changed = rewritten(case, change)
        yield _collected(changed, changed.program)


def shrink_lattice(case: TargetCase) -> Iterator[TargetCase]:
    lattice = case.program.lattice
    for image in smaller_lattices(lattice, lattice.by_name[case.observer]):
        yield relevelled(case, *image)


def _with_arguments(callee: s.Procedure, arguments: tuple[s.Variable, ...]) -> s.Body:
    actual = {s.Variable(p.name): a for p, a in zip(callee.parameters, arguments, strict=True)}
    return rewrite(callee.body, lambda node: actual.get(node, node))


def simplify_commands(_: Toolchain, case: Case) -> Iterator[Case]:
    """In source, a call gives way to its callee's body, and a loop to one turn."""
    if not isinstance(case, SourceCase):
        return
    for spot in spots(case):
        match spot.value:
            case s.Call(name, arguments) if block := spot.parent:
                callee = next(each for each in case.program.procedures if each.name == name)
                body = _with_arguments(callee, arguments)
                before, after = block.value[: spot.key], block.value[spot.key + 1 :]
                inlined = put(block, (*before, *body, *after))
                others = tuple(each for each in inlined.program.procedures if each.name != name)
                yield replace(inlined, program=replace(inlined.program, procedures=others))
            case s.While(guard, body):
                yield put(spot, s.If(guard, body[:-1], ()))


def _for_assembly(
    step: Callable[[TargetCase], Iterator[TargetCase]],
) -> Callable[[Toolchain, Case], Iterable[Case]]:
    return lambda _, case: step(case) if isinstance(case, TargetCase) else ()


_COARSE_TO_FINE = (
    start_later, cut_blocks_short, shrink_lattice, forget_everywhere, drop_instructions,
    inline_blocks, drop_regions,
)  # fmt: skip
STEPS = tuple(map(_for_assembly, _COARSE_TO_FINE))
