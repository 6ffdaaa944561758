"""Smaller assembly cases."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from dsd_calculi.talc.case import TargetCase, locations
from dsd_calculi.talc.shrinking.names import relevelled, rewritten
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.substitution import substitute
from dsd_calculi.talc.trees import variants, walk
from dsd_engine.plugin import smaller_lattices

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


def simplify_nodes(case: TargetCase) -> Iterator[TargetCase]:
    def options(node: Any) -> Iterator[Any]:
        match node:
            case t.CodeType(registers=registers):
                for index in range(len(registers)):
                    yield replace(node, registers=registers[:index] + registers[index + 1 :])
            case t.Integer(value, level) if value or level:
                yield from (t.Integer(0), t.Integer(1), t.Integer(value))
            case t.Add(target, left, right):
                yield from (t.Move(target, left), t.Move(target, right))
            case t.Load(target) | t.StackLoad(target):
                yield t.Move(target, t.Integer(0))

    return (_collected(case, each) for each in variants(case.program, options))


def merge_data(case: TargetCase) -> Iterator[TargetCase]:
    def redirect(gone: t.Label, heir: t.Label) -> Callable[[Any], Any]:
        return lambda node: heir if node == gone else node

    for gone in case.program.data:
        for heir in case.program.data:
            if gone is not heir and gone.shape == heir.shape:
                changed = rewritten(case, redirect(t.Label(gone.name), t.Label(heir.name)))
                yield _collected(changed, changed.program)


def shrink_lattice(case: TargetCase) -> Iterator[TargetCase]:
    lattice = case.program.lattice
    for image in smaller_lattices(lattice, lattice.by_name[case.observer]):
        yield relevelled(case, *image)


def simplify_values(case: TargetCase) -> Iterator[TargetCase]:
    for name, offset, _, _ in locations(case):
        if isinstance(case.left[name][offset], t.Integer):
            for pair in ((0, 0), (0, 1), (1, 0), (1, 1)):
                left, right = (
                    {**e, name: (*e[name][:offset], t.Integer(value), *e[name][offset + 1 :])}
                    for e, value in zip((case.left, case.right), pair, strict=True)
                )
                yield replace(case, left=left, right=right)
