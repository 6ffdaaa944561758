"""Steps for programs that override. Each leaves any other program alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, permutations

from dsd_core.syntax.program import Program, Slot
from dsd_core.toolchain import Toolchain
from dsd_fuzz.shrinking.declarations import with_heir, without_methods
from dsd_fuzz.shrinking.families import by_position
from dsd_fuzz.shrinking.refitting import with_method, with_program
from dsd_oracles.case import Case
from dsd_oracles.user_case import callees_of


def delete_overrides(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """All of a method's overrides go, or all but one. That one may take the method's place."""
    program = case.program
    for called, overrides in program.overrides.items():
        names = {each.name for each in overrides}
        yield with_program(case, without_methods(program, names))
        for each in overrides:
            yield with_program(case, without_methods(program, names - {each.name}))
            for gone in (names, {each.name}):
                promoted = without_methods(program, gone).with_method(replace(each, name=called))
                entry = called if case.method == each.name else case.method
                yield with_program(replace(case, method=entry), promoted)


def delete_classes(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A class goes with its methods. Any other takes its objects, and its parent its subclasses."""
    classes = case.program.classes if case.program.overrides else ()
    for gone, heir in permutations(reversed(classes), 2):
        kept = [
            replace(each, parent=gone.parent) if each.parent == gone.name else each
            for each in classes
            if each is not gone
        ]
        yield with_heir(case, kept, gone.name, heir.name)


def align_overrides(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """An override takes the other's signature, or only its names for the parameters."""
    program = case.program
    for each in chain(*program.overrides.values()):
        first = program.methods[each.called_as]
        names = by_position(each, first)
        parameters = [Slot(names.variable(s.name), s.type) for s in each.signature.parameters]
        renamed = names.uses(each)
        for signature in (
            first.signature,
            replace(renamed.signature, parameters=tuple(parameters)),
        ):
            yield with_program(case, program.with_method(replace(renamed, signature=signature)))


def inline_callees(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """An override takes the body of a method that it calls. No other step can bypass it."""
    program = case.program
    for each in chain(*program.overrides.values()):
        for called in sorted(set(callees_of(each)) - {each.called_as}):
            callee = program.methods[called]
            body = by_position(callee, each).uses(callee).body
            if body is not None:
                inlined = replace(each, locals=callee.locals, body=body)
                yield from with_method(toolchain, case, inlined)


def gather_methods(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """A method that is not overridden moves to the first class, where a reader looks for it."""
    program = case.program
    for home in program.classes[1:] if program.overrides else ():
        plain = tuple(each for each in home.methods if each.called_as not in program.overrides)
        if plain:
            first, *rest = without_methods(program, {each.name for each in plain}).classes
            moved = Program([replace(first, methods=first.methods + plain), *rest])
            yield replace(case, program=moved)
