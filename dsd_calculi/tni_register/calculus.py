"""What the engine sees of the register machine."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from dsd_calculi.tni_register import machine, observation, wellformed
from dsd_calculi.tni_register.generators.fitted import fitted_steps
from dsd_calculi.tni_register.generators.runs import whole_runs
from dsd_calculi.tni_register.generators.steps import single_steps
from dsd_calculi.tni_register.generators.tuning import Shares
from dsd_calculi.tni_register.mutants import MUTANTS
from dsd_calculi.tni_register.rules import RuleTable
from dsd_calculi.tni_register.shrinking import without_a_register
from dsd_calculi.tni_register.state import State
from dsd_calculi.tni_register.table import SOUND
from dsd_engine.plugin import HOLDS, Generator, Machine, Mutant, Pair, Property, Verdict, violated

_CONTEXTS = {True: "run under a public pc", False: "run under a secret pc"}
# A program that was made for one step may well loop, and is not followed far.
_STEPS_PER_LINE = 4


class RegisterMachine(Machine[RuleTable, State]):
    name = "tni-register"
    secrets_in = ("pc", "pc_label", "registers", "memory", "stack")
    shrink_steps = (without_a_register,)
    # Any state may be a start, so the structural steps get as far, and many times sooner.
    shrinks_choices = False
    witnesses = Path(__file__).with_name("witnesses")
    # Generated runs end, and even the long ones of a long search mostly end within this.
    fuel = 1000

    step = staticmethod(machine.step)
    view = staticmethod(observation.view)
    alike = staticmethod(observation.alike)
    is_public = staticmethod(observation.is_public)
    why_ill_formed = staticmethod(wellformed.why_ill_formed)

    def __init__(self) -> None:
        self.rules = {"sound": lambda: SOUND}
        super().__init__()
        well_stamped = Property(
            "well-stamped", "A well-stamped state steps to a well-stamped one.", self._keeps_stamps
        )
        of_runs = [self.end_to_end, self.lockstep, well_stamped]
        self.generators = [
            Generator(
                "fitted", fitted_steps, [self.single_step], Shares.FITTED, Shares.LATER_FITTED
            ),
            Generator("steps", single_steps, [self.single_step], Shares.STEPS, Shares.LATER_STEPS),
            Generator("runs", whole_runs, of_runs, Shares.RUNS, Shares.LATER_RUNS),
        ]

    def mutants(self) -> Sequence[Mutant[RuleTable]]:
        return MUTANTS

    def _steps(self, table: RuleTable, state: State) -> Iterator[tuple[State, State]]:
        """Each step of a run as its states before and after."""
        for _ in range(min(self.fuel, _STEPS_PER_LINE * len(state.program))):
            after = machine.step(table, state)
            if not isinstance(after, State):
                return
            yield state, after
            state = after

    def _keeps_stamps(self, table: RuleTable, pair: Pair[State]) -> Verdict:
        """The other properties assume well-stamped states, so every run must keep to them."""
        for before, after in self._steps(table, pair.left):
            if why := wellformed.why_ill_stamped(after):
                return violated(f"after `{before.program[before.pc]}`, {why}")
        return HOLDS

    def features(self, toolchain: RuleTable, case: Pair[State]) -> Iterable[tuple[str, str]]:
        """The instructions that the left run gets through, under each kind of pc."""
        return {
            (_CONTEXTS[observation.is_public(before)], type(before.program[before.pc]).__name__)
            for before, _ in self._steps(toolchain, case.left)
        }

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return {context: [kind.__name__ for kind in SOUND] for context in _CONTEXTS.values()}

    def dimensions(self, case: Pair[State]) -> Mapping[str, int]:
        state = case.left
        blocks = [block for blocks in state.memory for block in blocks]
        return {
            "lines": len(state.program),
            "registers": len(state.registers),
            "blocks": len(blocks),
            "cells": max([len(block.cells) for block in blocks], default=0),
            "frames": len(state.stack),
        }


TNI_REGISTER = RegisterMachine()
