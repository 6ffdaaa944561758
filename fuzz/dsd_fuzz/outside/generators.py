"""What an outside checker is offered, and how much is spent on what it accepts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from dsd_core.rules.premises import FLOW_PREMISES
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Generator
from dsd_engine.choices import Choices
from dsd_fuzz.generators import near_misses as own_near_misses
from dsd_fuzz.generators import probes, programs, sums, wide_probes
from dsd_fuzz.generators.programs import Generated
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Outsiders
from dsd_fuzz.leaks.related import other_states
from dsd_fuzz.outside import judges, near_misses
from dsd_fuzz.outside.contract import quietly
from dsd_fuzz.outside.judges import Outside
from dsd_fuzz.outside.leaky import leaks_of, with_strongest_precondition
from dsd_fuzz.outside.signatures import with_external_callees, with_secret_caller
from dsd_oracles.case import Case

_Generate = Callable[[Choices, Outside], Iterable[Case]]
_OwnGenerator = Callable[[Choices, Toolchain], Iterable[Case]]


def _accepts(tools: Outside, case: Case) -> bool:
    return tools.checker is not None and quietly(tools.checker, case.program) == "accept"


def _is_worth_asking(tools: Outside, choices: Choices, case: Case) -> bool:
    method = case.program.methods[case.method]
    failures = tools.ours.for_source(case.program, method).check(3).failures
    is_near = len({each.cause[0] for each in failures}) <= 1
    return is_near or choices.chance(Outsiders.IF_FAR_OFF)


def _leaky_offers(tools: Outside, generated: Generated) -> list[Case]:
    """To accept one of these is to be unsound."""
    choices, offers = generated.world.choices, []
    for leak in islice(leaks_of(tools.ours, generated), Outsiders.LEAKS_OF_A_PROGRAM):
        if _is_worth_asking(tools, choices, case := with_strongest_precondition(generated, leak)):
            offers.append(case)
            if choices.chance(Outsiders.AS_BYTECODE):
                offers.append(replace(case, program=tools.ours.compile(case.program)))
    return offers


def _pressed(tools: Outside, generated: Generated, case: Case) -> Iterator[Case]:
    """It accepts what we reject. If that is a bug, the leak is here or close by."""
    yield from generated.cases(Outsiders.PAIRS_IN_DOUBT)
    yield from islice(other_states(case), Outsiders.PAIRS_IN_DOUBT)
    if hollow := with_external_callees(generated):
        yield from hollow.cases(Outsiders.PAIRS_IN_DOUBT)
    if (called := with_secret_caller(case)) and _accepts(tools, called):
        yield from islice(other_states(called), Outsiders.PAIRS_IN_DOUBT)
    for _ in range(Outsiders.NEIGHBOURS):
        neighbour = near_misses.changed(generated)
        yield from _leaky_offers(tools, neighbour)
        if neighbour.world.choices.chance(Outsiders.WANDERS) and _accepts(
            tools, stateless_case(neighbour.program, neighbour.entry)
        ):
            generated = neighbour


def _chance_again(premise: str) -> float:
    """A side condition is broken in one way, and a flow can go unproved in many."""
    return Outsiders.IF_MET_BEFORE if premise in FLOW_PREMISES else Outsiders.IF_REFUSED_BEFORE


def _offered(tools: Outside, generated: Generated, met: set[str]) -> Iterator[Case]:
    """`met` has the premises that its siblings broke, which leaves more time for the rare ones."""
    choices, case = generated.world.choices, stateless_case(generated.program, generated.entry)
    objection = tools.objection(case)
    if is_well_typed := objection is None:
        is_wanted = choices.chance(Outsiders.IF_WELL_TYPED)
    elif objection[0] in met and not choices.chance(_chance_again(objection[0])):
        return
    else:
        met.add(objection[0])
        yield from (leaky := _leaky_offers(tools, generated))
        is_wanted = not leaky or choices.chance(Outsiders.ALSO_AS_IT_WAS)
        is_wanted = is_wanted and _is_worth_asking(tools, choices, case)
    if is_wanted:
        if _accepts(tools, case):
            yield from generated.cases() if is_well_typed else _pressed(tools, generated, case)
        # It comes last, so that a program which leaks is not also counted as a difference.
        yield case


def _offering(source: Callable[[Choices, Toolchain], Iterable[Generated]]) -> _Generate:
    def generate(choices: Choices, tools: Outside) -> Iterator[Case]:
        choices.reach *= Outsiders.REACH
        met: set[str] = set()
        for generated in source(choices, tools.ours):
            yield from _offered(tools, generated, met)

    return generate


def _offering_own(own: _OwnGenerator) -> _Generate:
    """For generators that bring no states, such as those of bytecode and of wide programs."""

    def generate(choices: Choices, tools: Outside) -> Iterator[Case]:
        for case in own(choices, tools.ours):
            if not case.is_stateless:
                continue
            answer = quietly(tools.checker, case.program) if tools.checker else None
            if answer == "accept" and not tools.we_accept(case):
                yield from other_states(case)
            yield case
            if answer == "unsupported":
                break

    return generate


def _of_ours(own: _OwnGenerator) -> _Generate:
    return lambda choices, tools: own(choices, tools.ours)


_OF_CHECKER = (judges.CHECKER_IS_SOUND, *judges.REMARKS)
_OF_COMPILER = (judges.COMPILER_KEEPS_SECRETS, judges.COMPILER_KEEPS_MEANING)
_OF_RUNS = (judges.COMPILER_KEEPS_MEANING,)

FOR_A_CHECKER: tuple[Generator[Outside, Any], ...] = tuple(
    Generator(name, generate, _OF_CHECKER, *Outsiders.MIX[name])
    for name, generate in {
        "one more move": _offering(near_misses.unasked_moves),
        "one more call": _offering(near_misses.unasked_calls),
        "one more link": _offering(near_misses.unasked_relinking),
        "one more test": _offering(near_misses.unasked_tests),
        "one secret": _offering(near_misses.tainted_spots),
        "one change": _offering(near_misses.changed_programs),
        "wide steps": _offering_own(wide_probes.wide_steps),
        "bytecode steps": _offering_own(probes.bytecode_steps),
        "bytecode near misses": _offering_own(own_near_misses.bytecode_near_misses),
    }.items()
)
FOR_A_COMPILER: tuple[Generator[Outside, Any], ...] = tuple(
    Generator(name, _of_ours(own), properties, *Outsiders.MIX[name])
    for name, own, properties in (
        ("well-typed source", programs.well_typed_cases, _OF_COMPILER),
        ("well-formed source", programs.well_formed_cases, _OF_RUNS),
        ("arithmetic", sums.sums_cases, _OF_RUNS),
        ("wide runs", wide_probes.wide_runs, _OF_RUNS),
    )
)
