"""The generators, each with the properties that its cases are made for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from dsd_core.extended.toolchain import EXTENDED
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Generator
from dsd_engine.choices import Choices
from dsd_fuzz import properties as p
from dsd_fuzz.generators import (
    assumptions,
    bytecode,
    forgeries,
    near_misses,
    offers,
    probes,
    programs,
    skeletons,
    solved,
    sums,
    wide_probes,
)
from dsd_fuzz.generators.extended.conditions import condition_cases
from dsd_fuzz.generators.extended.signatures import signature_cases
from dsd_fuzz.generators.extended.summaries import call_graphs
from dsd_fuzz.generators.extended.switches import with_switches
from dsd_fuzz.generators.tuning import Extending, Mix, Solving

_STEPS_ONCE = replace(p.SOUND_STEPS, cases_per_program=1)
_OF_CLAIMS = (p.SOUND_STEPS, p.CONSTRAINTS_HOLD, p.PC_KEEPS_ITS_VALUE)
_OF_RUNS = (p.SEMANTICS_PRESERVATION, p.ABSTRACT_STACKS)
_OF_COMPILING = [
    replace(each, cases_per_program=None) for each in (p.TYPE_PRESERVATION, p.CERTIFICATES_VERIFY)
]
_OF_TYPED = (*p.OF_STEPS, _STEPS_ONCE, p.CERTIFICATES_VERIFY)

_OF_THE_THESIS = (
    Generator("single steps", probes.source_steps, _OF_CLAIMS, *Mix.SINGLE_STEPS),
    Generator(
        "single steps, compiled",
        probes.source_steps,
        (*_OF_CLAIMS, replace(p.TYPE_PRESERVATION, cases_per_program=None)),
        *Mix.COMPILED_STEPS,
    ),
    Generator(
        "single bytecode steps",
        probes.bytecode_steps,
        (*_OF_CLAIMS, replace(p.CERTIFICATES_VERIFY, cases_per_program=None)),
        *Mix.SINGLE_BYTECODE_STEPS,
    ),
    Generator(
        "skeletons",
        skeletons.skeleton_cases,
        (p.SOUND_STEPS, replace(p.TYPE_PRESERVATION, cases_per_program=None)),
        *Mix.SKELETONS,
    ),
    Generator("wide steps", wide_probes.wide_steps, _OF_CLAIMS, *Mix.WIDE_STEPS),
    Generator(
        "wide runs",
        wide_probes.wide_runs,
        (p.SEMANTICS_PRESERVATION, *_OF_COMPILING),
        *Mix.WIDE_RUNS,
    ),
    Generator(
        "wide forgeries",
        wide_probes.wide_forgeries,
        (*p.OF_CERTIFICATES, replace(p.ONE_VERDICT, cases_per_program=1)),
        *Mix.WIDE_FORGERIES,
    ),
    Generator(
        "near misses",
        near_misses.source_near_misses,
        (*_OF_CLAIMS, p.ONE_VERDICT, p.TYPE_PRESERVATION),
        *Mix.NEAR_MISSES,
    ),
    Generator(
        "bytecode near misses",
        near_misses.bytecode_near_misses,
        (*_OF_CLAIMS, p.ONE_VERDICT, p.CERTIFICATES_VERIFY),
        *Mix.BYTECODE_NEAR_MISSES,
    ),
    Generator(
        "well-typed source",
        programs.well_typed_cases,
        (*p.OF_SOURCE, *_OF_TYPED, *p.OF_EXPRESSIONS),
        *Mix.TYPED_SOURCE,
    ),
    Generator(
        "well-formed source",
        programs.well_formed_cases,
        (p.SEMANTICS_PRESERVATION,),
        *Mix.ANY_SOURCE,
    ),
    Generator(
        "well-typed bytecode",
        bytecode.typed_bytecode_cases,
        (*p.OF_BYTECODE, *_OF_TYPED, p.CONFLUENCE_STACKS),
        *Mix.TYPED_BYTECODE,
    ),
    Generator("any bytecode", bytecode.any_bytecode_cases, _OF_RUNS, *Mix.ANY_BYTECODE),
    Generator("arithmetic", sums.sums_cases, _OF_RUNS, *Mix.ARITHMETIC),
    Generator(
        "forged bundles",
        forgeries.forged_cases,
        (*p.OF_CERTIFICATES, p.SUMMARIES_COVER),
        *Mix.FORGERIES,
    ),
    Generator("assumptions", assumptions.assumption_cases, (p.LABEL_ORDER,), *Mix.ASSUMPTIONS),
    Generator("spoilt trees", offers.spoilt_trees, (p.WELL_FORMEDNESS,), *Mix.SPOILT_TREES),
    Generator("texts", offers.texts, (p.FRONT_DOOR,), *Mix.TEXTS),
    Generator(
        "well-typed, solved",
        solved.solved_typed_cases,
        (p.SOLVED_NONINTERFERENCE,),
        weight=0,
        long_run_share=Solving.SHARE,
    ),
    Generator(
        "source, solved",
        solved.solved_source_cases,
        (p.SOLVED_PRESERVATION,),
        weight=0,
        long_run_share=Solving.SHARE,
    ),
)

_Generate = Callable[[Choices, Toolchain], Iterable[Any]]
_SOUND = Toolchain()


def _by_the_sound_rules(
    name: str, generate: _Generate, weights: tuple[int, int]
) -> Generator[Toolchain, Any]:
    """The checker under test would steer clear of just what it wrongly refuses."""

    def accepted(choices: Choices, _toolchain: Toolchain) -> Iterable[Any]:
        choices.switches &= {"tests"}
        return generate(choices, _SOUND)

    return Generator(name, accepted, (p.EXTENDS_SOUND,), *weights)


_OF_THE_EXTENSIONS = (
    Generator(
        "call graphs", call_graphs, (p.SUMMARIES_COVER, p.CERTIFICATES_VERIFY), *Mix.CALL_GRAPHS
    ),
    Generator("conditions", condition_cases, (p.SOUND_STEPS,), *Mix.CONDITIONS),
    Generator("signatures", signature_cases, (p.SOUND_STEPS,), *Mix.SIGNATURES),
    _by_the_sound_rules("sound steps", probes.source_steps, Mix.SOUND_STEPS),
    _by_the_sound_rules("sound bytecode steps", probes.bytecode_steps, Mix.SOUND_BYTECODE),
    _by_the_sound_rules("sound near misses", near_misses.source_near_misses, Mix.SOUND_PROGRAMS),
)
GENERATORS = (*_OF_THE_THESIS, *_OF_THE_EXTENSIONS)


def _weighted(generator: Generator[Toolchain, Any]) -> Generator[Toolchain, Any]:
    factor = Extending.WEIGHTS.get(generator.name, 1)
    later = generator.later_weight and factor * generator.later_weight
    return replace(generator, weight=factor * generator.weight, later_weight=later)


_BY_DEFAULT = tuple(map(with_switches, _OF_THE_THESIS))
_IF_EXTENDED = tuple(map(with_switches, map(_weighted, GENERATORS)))


def generators_for(toolchain: Toolchain) -> Sequence[Generator[Toolchain, Any]]:
    return _IF_EXTENDED if toolchain.rules_name == EXTENDED else _BY_DEFAULT
