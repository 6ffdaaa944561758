"""Pairs of initial states that look alike to an observer."""

from collections.abc import Iterator, Sequence

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.files import program_text
from dsd_calculi.cps.generators.tuning import Pairing
from dsd_calculi.generating.arithmetic import initial_values
from dsd_calculi.parsing import is_within_limit
from dsd_engine.plugin import Choices, Domain


def cases_of(
    choices: Choices, program: s.Program, observer: Domain, turns: int = 0
) -> Iterator[Case]:
    if choices.has_stretched and not is_within_limit(program_text(program)):
        return
    numbers, inputs = initial_values(choices, program, Pairing.VALUES, turns), program.inputs

    def initial(input_: s.Input, unlike: s.Initial) -> s.Initial:
        options: Sequence[s.Initial] = numbers
        if isinstance(input_.type, s.RefType):
            content, earlier = input_.type.content, inputs[: inputs.index(input_)]
            options = [each.name for each in earlier if each.is_cell and each.type == content]
        return choices.pick([each for each in options if each != unlike] or options)

    for _ in range(Pairing.PAIRS):
        left = {each.name: initial(each, None) for each in inputs}
        secrets = [each for each in inputs if not each.type.label.flows_to(observer)]
        right = left | {each.name: initial(each, left[each.name]) for each in secrets}
        yield Case(program, observer, left, right)
