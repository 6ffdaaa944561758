"""Bytecode that no compiler wrote: compiled code, edited for as long as the IR checker allows."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from dsd_core.ir.translator import NoIrError
from dsd_core.labels.label import Flow
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.growth import Growth, finish
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import (
    ENTRY,
    UNTYPED_PAIRS,
    CheckerCrashError,
    Generated,
    asking,
    assuming_less,
    build_program,
)
from dsd_oracles.case import Case

_TYPED_EDITS = (0, 1, 1, 1, 1, 1, 2, 3)
_UNTYPED_EDITS = (2, 3, 4)
_CALLEE_EDITS = (0, 0, 0, 0, 0, 1)
_TRIES_PER_EDIT = 4


def _editing(
    toolchain: Toolchain, typed: bool
) -> Callable[[Growth, Method[Any]], Method[Any] | None]:
    def rewrite(growth: Growth, grown: Method[Any]) -> Method[Any] | None:
        # Start from what was assumed on purpose: the edited code may need other flows.
        method = toolchain.compiler().method(growth.current(grown.body or ()))
        assert method.body is not None
        editor, needed = Editor(growth, method.body), growth.needed
        # Control is what the IR checker adds to the source rules, and the stack what BC2IR does.
        control_share = 0.65 if typed else 0.2
        edits = _CALLEE_EDITS if method.name != ENTRY else _TYPED_EDITS if typed else _UNTYPED_EDITS
        for _ in range(growth.pick(edits)):
            for _ in range(_TRIES_PER_EDIT):
                if (code := editor.edit(of_control=growth.chance(control_share))) is not None:
                    answer = growth.ask(method.with_body(code))
                    if answer is not None:
                        editor.adopt(code)
                        needed = answer
                        break
        return finish(growth.declarations, method.with_body(editor.code), needed, growth.ask_again)

    return rewrite


def bytecode_program(choices: Choices, toolchain: Toolchain, *, typed: bool) -> Generated | None:
    """Code that has IR and, if `typed`, that the IR checker under test accepts."""

    def infer(declarations: Program[Any], method: Method[Any]) -> set[Flow] | None:
        if not isinstance(method.body, Code):
            if not typed:
                return set()
            method = toolchain.compiler().method(method)
        try:
            translated = toolchain.translator(declarations).method(method)
            if not typed:
                return set()
            return toolchain.for_ir(declarations, translated).missing_precondition()
        except NoIrError:
            return None
        except Exception as error:
            raise CheckerCrashError(method) from error

    ask = asking(toolchain, infer)
    return build_program(choices, ask, _editing(toolchain, typed), Plan.for_bytecode)


def typed_bytecode_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := bytecode_program(choices, toolchain, typed=True):
        yield from assuming_less(choices, toolchain, generated).cases(choices)


def any_bytecode_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := bytecode_program(choices, toolchain, typed=False):
        yield from islice(generated.cases(choices), UNTYPED_PAIRS)
