"""Each step of an accepted method, or of a verified certificate, keeps what is claimed of it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from dsd_base.diagnostics import Place
from dsd_core.certificates.mapping import Certificate
from dsd_core.labels.label import show_flow, sorted_flows
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_head
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive, violated
from dsd_oracles.calls import methods_called
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, experiment
from dsd_oracles.steps.claims import Claim, Incoherence, ir_claims, override_claims, source_claims
from dsd_oracles.steps.doubts import Sketch
from dsd_oracles.steps.states import Pair, pairs_for
from dsd_oracles.steps.trial import what_goes_wrong

RESTS_ON_CALLEE = inconclusive("a claim counts on a callee to leave a field alone")
_MOST_SHOWN = 8


class Review(NamedTuple):
    """For a violation, where it is; and if a step was taken, the claim and the states before."""

    verdict: Verdict
    place: Place | None = None
    claim: Claim | None = None
    pair: Pair | None = None


def sound_steps(toolchain: Toolchain, case: Case) -> Verdict:
    return review_typing(experiment(toolchain, case).build).verdict


def verified_steps(toolchain: Toolchain, case: Case) -> Verdict:
    return review_certificate(experiment(toolchain, case).build, case.certificate).verdict


def review_typing(build: Build) -> Review:
    if "typing review" not in build.notes:
        review = Review(SKIPPED)
        if build.is_typed(build.own_level):
            claims = _source(build) if build.is_source else _ir(build, build.certificate)
            review = review_claims(build.program, claims)
        build.notes["typing review"] = review
    kept: Review = build.notes["typing review"]
    return kept


def review_certificate(build: Build, certificate: Certificate | None) -> Review:
    if certificate is None or not build.verifies(certificate):
        return Review(SKIPPED)
    return review_claims(build.program, _ir(build, certificate))


def _source(build: Build) -> Iterator[Claim]:
    for name, typing in build.source_typings.items():
        yield from source_claims(build.program.methods[name], typing)


def _ir(build: Build, certificate: Certificate) -> Iterator[Claim | Incoherence]:
    assert build.ir is not None
    for name in build.types:
        method = build.ir.methods[name]
        if name in certificate:
            yield from ir_claims(method, certificate[name])
        else:
            yield Incoherence(f"'{name}' has no type mapping", method.place)


def review_claims(program: Program[Any], claims: Iterable[Claim | Incoherence]) -> Review:
    verdict = HOLDS
    for claim in _for_each_callee(program, claims) if program.overrides else claims:
        if isinstance(claim, Incoherence):
            return Review(violated(claim.evidence), claim.place)
        if claim.action is None and claim.after <= claim.before:
            continue
        sketch = Sketch(program, claim).look()
        if sketch.rests_on_callee:
            verdict = RESTS_ON_CALLEE
        # Sets have no order that is the same in every process.
        for doubt in sorted(
            sketch.doubts, key=lambda d: (sorted(d.low), sorted(d.high), d.alias or ())
        ):
            for pair in pairs_for(program, claim, doubt):
                if wrong := what_goes_wrong(program, claim, pair):
                    return Review(violated(_evidence(claim, wrong)), claim.place, claim, pair)
    return Review(verdict)


def _for_each_callee(
    program: Program[Any], claims: Iterable[Claim | Incoherence]
) -> Iterator[Claim | Incoherence]:
    """What is claimed of a call has to hold whichever method it runs."""
    for claim in claims:
        if isinstance(claim, Claim) and isinstance(call := claim.action, tree.Call):
            for callee in methods_called(program, call.method):
                yield claim._replace(action=replace(call, method=callee.name))
        else:
            yield claim
    for called, overrides in program.overrides.items():
        for each in overrides:
            yield from override_claims(program.methods[called], each)


def _evidence(claim: Claim, wrong: str) -> str:
    site = claim.site
    if not isinstance(site, str):
        site = f"address {site}" if isinstance(site, int) else f"`{show_head(site)}`"
    flows = [show_flow(each) for each in sorted_flows(claim.before)]
    known = ", ".join(flows[:_MOST_SHOWN]) + ", ..." * (len(flows) > _MOST_SHOWN)
    return f"at {site}, given {known or 'no flow'}: {wrong}"
