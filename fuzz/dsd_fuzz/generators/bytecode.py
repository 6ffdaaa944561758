"""Bytecode that no compiler wrote: compiled code, edited for as long as the IR checker allows."""

from collections.abc import Iterator
from typing import Any

from dsd_core.ir.translator import NoIrError
from dsd_core.labels.label import Flow
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.growth import Ask, Growth
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import (
    CheckerCrashError,
    Generated,
    Rewrite,
    asking,
    build_program,
)
from dsd_fuzz.generators.tuning import Editing, Effort, Size
from dsd_oracles.case import Case


def _editing(toolchain: Toolchain, typed: bool) -> Rewrite:
    def rewrite(growth: Growth, grown: Method[Any], is_entry: bool) -> Method[Any] | None:
        # Start from what was assumed on purpose: the edited code may need other flows.
        method = toolchain.compiler().method(growth.current(grown.body or ()))
        assert method.body is not None
        editor, needed = Editor(growth, method.body), growth.needed
        edits = growth.sizes[Size.EDITS] + (0 if typed else Editing.EXTRA_IF_UNTYPED)
        for _ in range(edits if is_entry else growth.chance(Editing.EDITS_A_CALLEE)):
            for _ in range(Effort.TRIES_PER_EDIT if growth.can_afford_more else 0):
                if (code := editor.edit(typed=typed)) is not None:
                    answer = growth.ask(method.with_body(code))
                    if answer is not None:
                        editor.adopt(code)
                        needed = answer
                        break
        return growth.finish(method.with_body(editor.code), needed)

    return rewrite


def asking_of_bytecode(toolchain: Toolchain, *, typed: bool) -> Ask:
    """Source is compiled first. Unless `typed`, it is enough to have IR."""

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

    return asking(infer)


def bytecode_program(choices: Choices, toolchain: Toolchain, *, typed: bool) -> Generated | None:
    """Code that has IR and, if `typed`, that the IR checker under test accepts."""
    ask = asking_of_bytecode(toolchain, typed=typed)
    sizes, plan = Sizes(choices, Size.OF_BYTECODE), Plan.for_bytecode if typed else Plan.for_stack
    return build_program(choices, sizes, ask, plan, _editing(toolchain, typed))


def typed_bytecode_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := bytecode_program(choices, toolchain, typed=True):
        yield from generated.cases()


def any_bytecode_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    if generated := bytecode_program(choices, toolchain, typed=False):
        yield from generated.cases()
