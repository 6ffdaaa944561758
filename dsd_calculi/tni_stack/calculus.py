"""tni-stack, on the kit."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from dsd_calculi.tni_stack import machine, observation
from dsd_calculi.tni_stack.generators import tuning
from dsd_calculi.tni_stack.generators.runs import whole_runs
from dsd_calculi.tni_stack.generators.steps import single_steps
from dsd_calculi.tni_stack.mutants import CATALOGUE
from dsd_calculi.tni_stack.rules import Rules
from dsd_calculi.tni_stack.syntax import Instruction, State
from dsd_engine.plugin import Generator, Machine, Mutant, Pair

_INSTRUCTIONS = "instructions"


class TniStack(Machine[Rules, State]):
    name = "tni-stack"
    secrets_in = ("program", "pc", "stack", "memory")
    witnesses = Path(__file__).with_name("witnesses")
    fuel = 2000
    step = staticmethod(machine.step)
    view = staticmethod(observation.view)
    alike = staticmethod(observation.alike)

    def __init__(self) -> None:
        super().__init__()
        of_runs = [self.end_to_end, self.lockstep]
        self.generators = [
            Generator("single steps", single_steps, [self.single_step], tuning.STEPS_WEIGHT),
            Generator("runs", whole_runs, of_runs, tuning.RUNS_WEIGHT, tuning.LATER_RUNS_WEIGHT),
        ]

    def is_public(self, state: State) -> bool:
        return not state.pc.secret

    def address(self, state: State) -> int:
        return state.pc.value

    def mutants(self) -> Sequence[Mutant[Rules]]:
        return CATALOGUE.mutants

    def features(self, toolchain: Rules, case: Pair[State]) -> Iterable[tuple[str, str]]:
        return [(_INSTRUCTIONS, type(each).__name__) for each in case.left.program]

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return {_INSTRUCTIONS: sorted({each.__name__ for each in Instruction.__subclasses__()})}

    def dimensions(self, case: Pair[State]) -> Mapping[str, int]:
        return {name: len(getattr(case.left, name)) for name in ("program", "stack", "memory")}


TNI_STACK = TniStack()
