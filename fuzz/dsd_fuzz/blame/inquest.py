"""Goes through the toolchain, from the parts that all others rest on to those that rest on them."""

from collections.abc import Iterator
from dataclasses import replace

from dsd_base.diagnostics import InputError
from dsd_core.certificates.mapping import Certificate
from dsd_core.labels.label import BOT
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.toolchain import Toolchain
from dsd_engine.blame import Blame
from dsd_fuzz import properties
from dsd_fuzz.blame import extensions, names
from dsd_fuzz.blame.entailment import wrong_answer
from dsd_fuzz.blame.names import RULE_OF_FORM, blamed
from dsd_fuzz.blame.rejected_ir import blame_rejection
from dsd_fuzz.blame.stages import blame_stage
from dsd_fuzz.blame.steps import Inquiry, IrInquiry, SourceInquiry
from dsd_fuzz.generators.states import stateless_case
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level, experiment
from dsd_oracles.front_door import Offer, well_formedness
from dsd_oracles.spelling import plain_text
from dsd_oracles.steps.claims import Branching, Claim
from dsd_oracles.user_case import UserCase

_OF_RUNS = [each.name for each in (*properties.OF_LEVELS, properties.ABSTRACT_STACKS)]
_OF_FORGERIES = (properties.VERIFIED_NONINTERFERENCE.name, properties.VERIFIED_STEPS.name)
_OF_EXPRESSIONS = [each.name for each in properties.OF_EXPRESSIONS]


def blame(toolchain: Toolchain, case: Case | Offer, property_name: str) -> Blame | None:
    if isinstance(case, Offer):
        return _of_offer(toolchain, case)
    if isinstance(case, UserCase):
        return None
    return next(
        filter(None, _suspects(experiment(toolchain, case).build, case, property_name)), None
    )


def _suspects(build: Build, case: Case, property_name: str) -> Iterator[Blame | None]:
    if property_name in _OF_RUNS:
        yield blame_stage(build, case)
        yield blamed(names.TRANSLATOR, "its abstract stack does not describe the real one")
    if property_name == properties.LABEL_ORDER.name:
        yield blamed(names.ENTAILMENT, "it does not derive exactly the flows that follow")
    if property_name in _OF_EXPRESSIONS:
        yield _of_expressions(build, case)
    if property_name == properties.SUMMARIES_COVER.name:
        yield extensions.short_summary(build, is_claimed=case.certificate is not None)
    if property_name == properties.EXTENDS_SOUND.name:
        yield extensions.needless_rejection(build)
    forged = case.certificate if property_name in _OF_FORGERIES else None
    inquiries = list(_inquiries(build, forged))
    if inquiries:
        yield extensions.wrong_override(build.program)
    step = next(filter(None, (each.false_step() for each in inquiries)), None)
    if claim := wrong_answer(build, forged):
        yield replace(blamed(names.ENTAILMENT, claim), line=step.line if step else None)
    if forged is None:
        yield extensions.wrong_summary(build)
    yield step
    yield from (each.any_underived_edge() for each in inquiries if isinstance(each, IrInquiry))
    yield _of_verdicts(build)
    yield from (each.lost_pc() for each in inquiries if isinstance(each, SourceInquiry))
    yield blame_stage(build, case)
    if property_name == properties.TYPE_PRESERVATION.name:
        yield blame_rejection(build, case)
    if property_name == properties.CERTIFICATES_VERIFY.name and build.ir is not None:
        problem = build.toolchain.verify(build.ir, build.certificate)[0]
        yield blamed(
            names.VERIFIER, f"it refuses claims that are true: {problem.message}", problem.place
        )
    yield from (each.trusting_call() for each in inquiries)
    yield extensions.raised_result(build)
    if forged is not None:
        yield blamed(names.VERIFIER, "it accepts a certificate that does not fit the code")


def _inquiries(build: Build, forged: Certificate | None) -> Iterator[Inquiry]:
    if forged is not None:
        typed = [name for name in build.types if name in forged]
        yield from (IrInquiry(build, name, forged[name], forged=True) for name in typed)
        return
    if build.is_typed("source"):
        yield from (SourceInquiry(build, name) for name in build.types)
    if build.is_typed("ir"):
        claims = build.certificate
        yield from (IrInquiry(build, name, claims[name], forged=False) for name in build.types)


def _of_expressions(build: Build, case: Case) -> Blame | None:
    inquiry, types = SourceInquiry(build, case.method), build.types[case.method]
    for each in tree.walk_statements(inquiry.method.body or ()):
        for operand in tree.operands_of(each):
            action = Branching(operand, True, None)
            if found := inquiry.wrong_label(
                Claim(each, each.place, types, BOT, frozenset(), action, frozenset())
            ):
                return found
    return blamed(RULE_OF_FORM[tree.Read], "it gives an expression too low a label")


def _of_verdicts(build: Build) -> Blame | None:
    levels: tuple[Level, ...] = ("source", "ir") if build.is_source else ("ir",)
    for level in levels:
        if build.passes_check(level) != build.is_typed(level):
            typings = build.source_typings if level == "source" else build.ir_typings
            places = [each.place for typing in typings.values() for each in typing.failures]
            return blamed(names.CHECK, "its verdict is not that of the typings", *places[:1])
    return None


def _of_offer(toolchain: Toolchain, offer: Offer) -> Blame | None:
    if (verdict := well_formedness(toolchain, offer)).status == "violated":
        return blamed(names.WELL_FORMEDNESS, verdict.reason)
    try:
        program = toolchain.parse(offer.text or "", is_bytecode=is_bytecode(offer.program))
    except InputError as error:
        return blamed(names.PARSER, "it refuses this text", error.diagnostics[0].place)
    if plain_text(program) != offer.meaning or toolchain.problems(program):
        return blamed(names.PARSER, "it does not read the text as it was meant")
    build = Build(toolchain, program, None)
    if found := _of_verdicts(build):
        return found
    if build.is_typed("ir") and not build.verifies(build.certificate):
        case = stateless_case(program, next(iter(build.types)))
        return blame(toolchain, case, properties.CERTIFICATES_VERIFY.name)
    return blamed(names.BUNDLES, "a bundle does not read back as it was written")
