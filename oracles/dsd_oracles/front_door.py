"""What users call reads what was meant, and gives the verdicts that the other oracles judged."""

import json
from dataclasses import dataclass
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_core.certificates.bundle import Bundle, bundle_from_json, bundle_to_text
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.calls import method_run
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level, experiment
from dsd_oracles.spelling import plain_text, styled_text
from dsd_oracles.wellformed import broken_condition, fields_by_class


@dataclass(frozen=True, slots=True, eq=False)
class Offer:
    """A program that need not be well formed, as a user might hand it in.

    `text` is one way to write it, drawn by the seed `style`, and `meaning` the one way that leaves
    nothing to precedence. Reading takes long, so an offer without them goes in after the parser.
    """

    program: Program[Any]
    style: int | None = None
    text: str | None = None
    meaning: str | None = None


def as_text(program: Program[Any], style: int) -> Offer:
    return Offer(program, style, styled_text(program, style), plain_text(program))


def well_formedness(toolchain: Toolchain, offer: Offer) -> Verdict:
    broken = broken_condition(offer.program)
    problems = toolchain.problems(offer.program)
    if broken and not problems:
        return violated(f"the program passes for well formed, against the condition that {broken}")
    if problems and not broken:
        return violated(f"the program is well formed, and is refused: {problems[0].message}")
    for name, slots in () if broken else fields_by_class(offer.program.classes).items():
        if (given := offer.program.layouts[name]) != tuple(slot.name for slot in slots):
            return violated(f"class {name} is given the fields {', '.join(given)}")
        for called in offer.program.overrides:
            if (run := offer.program.callee(called, name)) is not method_run(
                offer.program, called, name
            ):
                return violated(f"an object of class {name} is given the method {run.name}")
    return HOLDS


def front_door(toolchain: Toolchain, offer: Offer) -> Verdict:
    if offer.text is None:
        return SKIPPED
    broken = broken_condition(offer.program)
    try:
        program = toolchain.parse(offer.text, is_bytecode=is_bytecode(offer.program))
    except InputError as error:
        why = error.diagnostics[0].message
        return HOLDS if broken else violated(f"the text is well formed, and is refused: {why}")
    if broken:
        return violated(f"the text is read, against the condition that {broken}")
    if (read := plain_text(program)) != offer.meaning:
        lines = zip(read.split("\n"), (offer.meaning or "").split("\n"), strict=False)
        was, meant = next(((a, b) for a, b in lines if a != b), (read, offer.meaning or ""))
        return violated(f"`{meant.strip()}` is read as `{was.strip()}`")
    build = Build(toolchain, program, None)
    if (
        verdict := _one_verdict(build, ("source", "ir") if build.is_source else ("ir",))
    ) is not HOLDS:
        return verdict
    return _bundle_verifies(build) if build.is_typed("ir") else HOLDS


def one_verdict(toolchain: Toolchain, case: Case) -> Verdict:
    build = experiment(toolchain, case).build
    return _one_verdict(build, (build.own_level,))


def _one_verdict(build: Build, levels: tuple[Level, ...]) -> Verdict:
    for level in levels:
        if (passes := build.passes_check(level)) != build.is_typed(level):
            return violated(
                f"`dsd check --level {level}` {'accepts' if passes else 'rejects'} the program, yet"
                f" {'a method has no' if passes else 'each method has a'} typing"
            )
    return HOLDS


def _bundle_verifies(build: Build) -> Verdict:
    written = Bundle(build.bytecode, build.certificate, build.toolchain.rules_name)
    try:
        read = bundle_from_json(json.loads(bundle_to_text(written)), "bundle")
    except InputError as error:
        return violated(f"its bundle is refused: {error.diagnostics[0].message}")
    if read != written:
        return violated("its bundle reads back as another")
    if not build.verifies(read.certificate):
        return violated("it is accepted, and its bundle does not verify")
    return HOLDS
