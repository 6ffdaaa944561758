"""Names, scopes and sizes: the validity judgments of Figure 9, and what a state must give."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from types import NoneType
from typing import Any, NamedTuple

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.trees import children
from dsd_engine.plugin import Diagnostic, Place

# The checker spells out the type of every slot.
MAX_ALLOCATION = 4096
# Comparing types recurses on the C stack.
MAX_NESTING = 100

_ENDINGS = t.Lower | t.Jump | t.Halt
_WITHOUT_REGISTERS = t.Context | t.Lower | t.Labelled


class Entry(NamedTuple):
    name: str
    words: tuple[t.Value, ...]
    place: Place


def malformations(program: t.Program, *words: tuple[t.Value, ...]) -> Iterator[Diagnostic]:
    """Of a program, and of any `words` of its states."""
    # No text can break the rules for `start`, endings, order and sigils, but shrinking can.
    start = program.start
    is_plain = not (start.shape.binders or start.shape.context)
    if not is_plain or (start.name, start.level) != (t.START, program.lattice.bottom.name):
        yield Diagnostic("'start' comes first, with no binder, context or level", start.place)
    names = _Names(program)
    seen = set()
    entries: tuple[t.Data | t.Block, ...] = (*program.data, program.start, *program.blocks)
    for entry in entries:
        if entry.name in seen:
            yield Diagnostic(f"the label '{entry.name}' is declared twice", entry.place)
        seen.add(entry.name)
        yield from names.errors(t.Labelled(entry.shape, entry.level), (), entry.place)
        if isinstance(entry, t.Block):
            endings = [at for at, each in enumerate(entry.body, 1) if isinstance(each, _ENDINGS)]
            if endings != [len(entry.body)]:
                yield Diagnostic("a block ends, and only ends, with a transfer", entry.place)
            for instruction in entry.body:
                yield from names.errors(instruction, entry.shape.binders, instruction.place)
    for each in words:
        yield from names.errors(each, (), start.place)


def initial_state(program: t.Program, entries: Iterable[Entry]) -> tuple[t.State, list[Diagnostic]]:
    """Integers that the text leaves out are 0. Pointers have no default."""
    names, types = _Names(program), program.state_types()
    given: dict[str, tuple[t.Value, ...]] = {}
    errors = []
    for name, words, place in entries:
        if name not in types:
            errors.append(Diagnostic(f"'{name}' is neither data nor a register of start", place))
        elif name in given:
            errors.append(Diagnostic(f"'{name}' is given twice", place))
        elif len(words) != len(types[name]):
            message = f"'{name}' holds {len(types[name])} word(s), not {len(words)}"
            errors.append(Diagnostic(message, place))
        errors += names.errors(words, (), place)
        given[name] = words
    places = {each.name: each.place for each in program.data}
    for name, held in types.items():
        if name in given:
            continue
        given[name] = tuple(t.Integer(0) if isinstance(e, t.Labelled) else e for e in held)
        if any(isinstance(each, t.Labelled) and each.shape != t.INT for each in held):
            message = f"'{name}' holds a pointer, and has no initial value"
            hint = f"end the file with: state {{ {name} = ...; }}"
            errors.append(Diagnostic(message, places.get(name, program.start.place), hints=(hint,)))
    return {name: given[name] for name in types}, errors


class _Names:
    def __init__(self, program: t.Program) -> None:
        self.labels = program.heap_types()
        self.levels = program.lattice.by_name

    def errors(self, tree: Any, bound: Collection[str], place: Place) -> Iterator[Diagnostic]:
        """The first thing wrong with one declaration, instruction or entry."""
        pending = [(tree, bound, isinstance(tree, t.Instruction), 0)]
        while pending:
            node, bound, takes_registers, depth = pending.pop()
            too_deep = depth > MAX_NESTING and "this is nested too deeply"
            if problem := too_deep or self._problem(node, bound, takes_registers):
                yield Diagnostic(problem, place)
                return
            if isinstance(node, t.CodeType):
                bound = (*bound, *node.binders)
            takes_registers &= not isinstance(node, _WITHOUT_REGISTERS)
            for index, part in enumerate(children(node)):
                # A leaf is judged with its node, and can only be too deep.
                if depth == MAX_NESTING or not isinstance(part, (str, int, NoneType)):
                    is_argument = index == 1 and isinstance(node, t.Applied)
                    pending.append((part, bound, takes_registers and not is_argument, depth + 1))

    def _problem(self, node: Any, bound: Collection[str], takes_registers: bool) -> str | None:
        match node:
            case tuple() | t.IntType():
                return None
            case t.Labelled(_, level) | t.Context(level) | t.Integer(_, str(level)):
                return (
                    None if level in self.levels else f"the level '{level}' is not in the lattice"
                )
            case t.Label(name) if name not in self.labels:
                return f"the label '{name}' is not declared"
            case t.Register(name) if not takes_registers:
                return f"the register {name} stands where only a word can"
            case t.PostdominatorVariable(name) | t.StackType(_, str(name)) if name not in bound:
                return f"the variable {name} is not bound"
            case t.PostdominatorVariable(name) | t.StackType(_, str(name)):
                return None if type(t.variable(name)) is type(node) else f"{name} is misplaced"
            case t.CodeType(binders) if len(set(binders)) < len(binders):
                return "a variable is bound twice in one list"
            case t.CodeType(_, _, held) if any(a >= b for (a, _), (b, _) in pairwise(held)):
                return "the registers of a type must be distinct, and in order"
            case t.Allocate(count) if count > MAX_ALLOCATION:
                return f"salloc takes at most {MAX_ALLOCATION:,} slots at once"
        return None
