"""The generators, each with the properties that its cases are made for."""

from dataclasses import replace

from dsd_engine.calculus import Generator
from dsd_fuzz import properties as p
from dsd_fuzz.generators import (
    assumptions,
    bytecode,
    forgeries,
    near_misses,
    offers,
    probes,
    programs,
    solved,
    sums,
    wide_probes,
)
from dsd_fuzz.generators.tuning import Mix, Solving

_STEPS_ONCE = replace(p.SOUND_STEPS, cases_per_program=1)
_OF_CLAIMS = (p.SOUND_STEPS, p.CONSTRAINTS_HOLD, p.PC_KEEPS_ITS_VALUE)
_OF_RUNS = (p.SEMANTICS_PRESERVATION, p.ABSTRACT_STACKS)
_OF_COMPILING = [
    replace(each, cases_per_program=None) for each in (p.TYPE_PRESERVATION, p.CERTIFICATES_VERIFY)
]
_OF_TYPED = (*p.OF_STEPS, _STEPS_ONCE, p.CERTIFICATES_VERIFY)

GENERATORS = (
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
    Generator("wide steps", wide_probes.wide_steps, _OF_CLAIMS, *Mix.WIDE_STEPS),
    Generator(
        "wide runs",
        wide_probes.wide_runs,
        (p.SEMANTICS_PRESERVATION, *_OF_COMPILING),
        *Mix.WIDE_RUNS,
    ),
    Generator("wide forgeries", wide_probes.wide_forgeries, p.OF_CERTIFICATES, *Mix.WIDE_FORGERIES),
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
    Generator("forged bundles", forgeries.forged_cases, p.OF_CERTIFICATES, *Mix.FORGERIES),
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
