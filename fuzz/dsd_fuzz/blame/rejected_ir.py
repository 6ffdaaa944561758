"""Accepted source whose IR is rejected, where no step of the source is shown to be wrong."""

from itertools import islice

from dsd_core.ir import instructions as ir
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.regions import Context
from dsd_core.rules.premises import PREMISES, RefusalError
from dsd_core.syntax import tree
from dsd_core.syntax.parser import parse_source
from dsd_core.syntax.printer import show_program
from dsd_engine.blame import Blame
from dsd_fuzz.blame import names
from dsd_fuzz.blame.names import blamed, rule_of
from dsd_fuzz.blame.stages import blame_stage
from dsd_fuzz.leaks.related import other_states
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build

_STATES_TO_TRY = 6
_CONTROL = {"bnz": ir.Branch, "jmp": ir.Jump, "cpush": ir.OpenRegion, "cjmp": ir.CloseRegion}


def blame_rejection(build: Build, case: Case) -> Blame | None:
    for name, typing in build.ir_typings.items():
        if not typing.accepted:
            checker = build.ir_checkers[name]
            runs = (blame_stage(build, each) for each in islice(other_states(case), _STATES_TO_TRY))
            return (
                _mistranslated(build, name, checker)
                or _wrong_region_rule(checker)
                or next(filter(None, runs), None)
                or _by_premise(build, name)
            )
    return None


def _mistranslated(build: Build, name: str, checker: IrChecker) -> Blame | None:
    code = build.bytecode.methods[name].body or ()
    for each, made in zip(code, checker.code.instructions, strict=False):
        if made is not None and type(made) is not _CONTROL.get(each.opcode, ir.Block):
            claim = f"it makes another kind of instruction of `{each.opcode}`"
            return blamed(names.TRANSLATOR, claim, each.place)
    return None


def _wrong_region_rule(checker: IrChecker) -> Blame | None:
    for address, context in checker.contexts.items():
        each = checker.code.instructions[address] if address < checker.exit else None
        if isinstance(each, ir.OpenRegion | ir.CloseRegion):
            try:
                ((_, there, _),) = checker.regions.successors(address, each, context)
            except RefusalError:
                continue
            inner, outer = (there, context) if type(each) is ir.OpenRegion else (context, there)
            top = inner.confluence_stack
            is_raised = type(each) is ir.OpenRegion and there.pc != context.pc
            if top is None or Context(top.pc, top.below) != outer or is_raised:
                claim = "a region must end with the pc that it began with"
                return blamed(names.IR_REGIONS, claim, each.place)
    return None


def _by_premise(build: Build, name: str) -> Blame:
    """Regions and their pcs are the compiler's doing. All else is the source statement's."""
    if not build.program.source.text:
        # Only places tie the IR to the statements that it came from.
        build = Build(build.toolchain, parse_source(show_program(build.program)), None)
    premise, place = build.ir_typings[name].failures[0].cause
    broken = PREMISES[premise].statement
    statements = tree.walk_statements(build.program.methods[name].body or ())
    there = [each for each in statements if each.place == place]
    if premise.startswith("ir.") or premise.endswith((".pc", "callee-pc")):
        return blamed(names.COMPILER, f"its code breaks the condition that {broken}", place)
    rule = rule_of(there[0], build.source_typings[name].graph.rules) if there else names.METHOD
    return blamed(rule, f"it accepts source whose IR breaks the condition that {broken}", place)
