"""The shrinking steps that need to know the languages. The kit's structural ones do the rest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.shrinking.names import renamed
from dsd_calculi.stackasm.source import syntax as s
from dsd_calculi.stackasm.target.editing import removed, replaced
from dsd_calculi.stackasm.target.syntax import Code, Goto
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_calculi.trees import rewrite
from dsd_engine.plugin import put, spots

# The longest fragment that works only as a whole: a loop's step and test.
_LONGEST_RUN = 8


def _without(name: str, program: Any) -> Any:
    return replace(program, procedures=tuple(e for e in program.procedures if e.name != name))


def _inlined(callee: s.Procedure, block: Any, *, passing: bool) -> Any:
    def commands(each: Any) -> s.Block:
        if not isinstance(each, s.Invoke) or each.procedure != callee.name:
            return (each,)
        return (*map(s.Assign, callee.parameters if passing else (), each.arguments), *callee.body)

    return tuple(chain(*map(commands, block))) if type(block) is tuple else block


def simplify_commands(_: Toolchain, case: Case) -> Iterator[Case]:
    """Calls give way to their callee's body, a loop to one turn, and an operand to a constant."""
    for spot in spots(case) if isinstance(case.program, s.Program) else ():
        match spot.value:
            case s.Procedure(name) if name != MAIN:
                for passing in (False, True):
                    inline = partial(_inlined, spot.value, passing=passing)
                    yield replace(case, program=rewrite(_without(name, case.program), inline))
            case s.While(test, body):
                yield put(spot, s.Conditional(test, body[:-1], ()))
            case s.Variable() | s.Operation():
                yield from (put(spot, s.Constant(value)) for value in (0, 1))


def remove_instructions(_: Toolchain, case: Case) -> Iterator[Case]:
    """A callee takes the place of `main`, or instructions go, and jumps and regions move."""
    if isinstance(code := case.program, Code):
        for name, body in code.bodies.items():
            if name != MAIN:
                yield replace(case, program=renamed(_without(MAIN, code), {}, {name: MAIN}))
            for length in range(_LONGEST_RUN, 0, -1):
                for start in range(1, len(body) - length + 1):
                    run = [(name, start + offset) for offset in range(length)]
                    yield replace(case, program=removed(code, run))
        for (name, address), branch in code.branches.items():
            always = replaced(code, (name, address), Goto(branch.target))
            yield replace(case, program=removed(always, [(name, address - 1)]))
