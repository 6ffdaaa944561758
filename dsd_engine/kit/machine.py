"""Noninterference, ready-made from a step function and what an observer sees."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from dsd_engine.blame import Blame
from dsd_engine.calculus import Generator, Property, Tools
from dsd_engine.choices import Choices
from dsd_engine.exhibit import Exhibit
from dsd_engine.kit import noninterference, variants
from dsd_engine.kit.annotations import class_of, field_names, is_record
from dsd_engine.kit.data_calculus import DataCalculus
from dsd_engine.kit.noninterference import Apart, Pair, Semantics, State, Stuck
from dsd_engine.kit.pair_variants import keeping_written_entries, later_starts
from dsd_engine.kit.side_by_side import SideBySide
from dsd_engine.kit.size import structural_size
from dsd_engine.kit.spots import is_sequence
from dsd_engine.kit.text import outline, text_of
from dsd_engine.kit.varying import varied
from dsd_engine.verdict import SKIPPED, Breach, Verdict, inconclusive, violated

END_TO_END, LOCKSTEP, SINGLE_STEP = "end-to-end", "lockstep", "single-step"
_Judge = Callable[[Semantics, Any, Pair[Any]], Verdict | Apart]
_READY_MADE: dict[str, tuple[_Judge, Breach, str]] = {
    END_TO_END: (
        noninterference.end_to_end,
        "leak",
        "Runs that start alike, and halt in public, end alike.",
    ),
    LOCKSTEP: (
        noninterference.lockstep,
        "broken lemma",
        "Runs that start alike are alike in each public state that both reach.",
    ),
    SINGLE_STEP: (
        noninterference.single_step,
        "broken lemma",
        "A step keeps two states alike, and a step in a secret context changes nothing visible.",
    ),
}
# A new program is likelier to find a bug than a fifth pair of an old one.
_PAIRS_OF_A_PROGRAM = 4


class Machine(DataCalculus[Tools, Pair[State]]):
    """Subclass `Machine[YourToolchain, YourState]`. A state is a dataclass or a named tuple.

    Set `secrets_in`, and write `step`, `view` and `generate`. A case is a `Pair` of states.
    """

    secrets_in: Sequence[str]
    """The state's fields that may hold secrets. The others are the same in both runs."""
    checks: Sequence[str] = (END_TO_END,)
    """The properties that judge what `generate` makes: "end-to-end", "lockstep", "single-step"."""
    program_in = "program"
    """The field that is shown as the program."""
    fuel = 200
    """The most steps of a run. A pair that needs more is inconclusive."""
    end_to_end: Property[Tools, Pair[State]]
    """This and the next two are the properties, for `generators` of your own."""
    lockstep: Property[Tools, Pair[State]]
    """It needs `is_public`, unless no run ever branches on a secret."""
    single_step: Property[Tools, Pair[State]]
    """It is the sharpest, and needs a `view` that shows all that later steps may reveal."""

    def __init__(self) -> None:
        super().__init__()
        self._shared = self._fields_without_secrets()
        ready = {name: self._property(name) for name in _READY_MADE}
        self.end_to_end, self.lockstep, self.single_step = ready.values()
        if isinstance(self.checks, str) or not self.checks or set(self.checks) - ready.keys():
            raise TypeError(f"`checks` must be a list of some of: {', '.join(ready)}")
        if not hasattr(self, "generators"):
            # A subclass's own `__init__` may still set them.
            if type(self).generate is Machine.generate and type(self).__init__ is Machine.__init__:
                raise TypeError(f"{type(self).__name__} needs `generate`, or `generators`")
            self.generators = [Generator("programs", self._pairs, [ready[n] for n in self.checks])]
        self.shrink_steps = (*self.shrink_steps, self._started_later)

    def _fields_without_secrets(self) -> list[str]:
        state = class_of(self._case_type.__args__[0])
        if (fields := field_names(state)) is None:
            raise TypeError(f"the state, {state.__name__}, must be a dataclass or a named tuple")
        named = getattr(self, "secrets_in", ())
        if isinstance(named, str) or not named or set(named) - set(fields):
            options = ", ".join(fields)
            raise TypeError(f"`secrets_in` must be a list of {state.__name__}'s fields: {options}")
        return [each for each in fields if each not in named]

    @abstractmethod
    def step(self, toolchain: Tools, state: State, /) -> State | Stuck | None:
        """The next state, as a new value. None if the machine has halted."""

    @abstractmethod
    def view(self, state: State) -> object:
        """What the observer sees. Two states are alike if their views are equal."""

    def generate(self, choices: Choices, toolchain: Tools) -> State:
        """A start state, with its program. Not needed if you set `generators`."""
        raise NotImplementedError(f"{type(self).__name__} needs `generate`, or `generators`")

    def accepts(self, toolchain: Tools, state: State) -> bool:
        """The checker's verdict. Nothing is claimed of a program that it rejects."""
        return True

    def is_public(self, state: State) -> bool:
        """False while the run is in a secret context, as within a branch on a secret."""
        return True

    def alike(self, left: State, right: State) -> bool:
        """Override it where comparing views is too slow."""
        return self.view(left) == self.view(right)

    def alike_at_end(self, left: State, right: State) -> bool:
        """Override it where the observer sees less of a halted machine."""
        return self.alike(left, right)

    def why_ill_formed(self, state: State) -> str | None:
        """Why no run may start here. Varying and shrinking keep to the states that pass."""
        return None

    def vary(self, choices: Choices, state: State) -> State:
        """A state that looks alike. By default, leaves are changed wherever that cannot be seen."""

        def is_alike(other: State) -> bool:
            with suppress(Exception):
                return self.alike(state, other) and self.why_ill_formed(other) is None
            return False

        other: State = varied(choices, state, self.secrets_in, is_alike)
        return other

    def address(self, state: State) -> int | None:
        """The position in the program of the next instruction. By default, a field `pc`."""
        pc = getattr(state, "pc", None)
        return pc if isinstance(pc, int) else None

    def instruction(self, state: State) -> object:
        """What runs next: that at the `address`, or else the first of what is left to run."""
        program, address = getattr(state, self.program_in, None), self.address(state) or 0
        if not is_sequence(program):
            return program
        return next(iter(program[address:]), None) if address >= 0 else None  # type: ignore[index]

    def _pairs(self, choices: Choices, toolchain: Tools) -> Iterator[Pair[State]]:
        state = self.generate(choices, toolchain)
        if not self.accepts(toolchain, state):
            yield Pair(state, state)
            return
        self._require_pure_step(toolchain, state)
        for _ in range(_PAIRS_OF_A_PROGRAM):
            yield Pair(state, state := self.vary(choices, state))

    def _require_pure_step(self, toolchain: Tools, state: State) -> None:
        before = repr(state)
        # A crash is reported with its case, when that is judged.
        with suppress(Exception):
            self.step(toolchain, state)
        if repr(state) != before:
            raise TypeError("`step` changed the state that it was given; return a new one instead")

    def _started_later(self, toolchain: Tools, case: Pair[State]) -> Iterator[Pair[State]]:
        """Code that only sets a state up can go, where any state may be a start."""
        if SINGLE_STEP not in self.properties:
            return
        for later in filter(self._is_valid, later_starts(self, toolchain, case)):
            for step in (variants.without_items, variants.without_items_renumbered):
                yield from self._valid_variants(step, toolchain, later)

    def _valid_variants(
        self, step: Callable[[Any, Any], Iterable[Any]], toolchain: Tools, case: Pair[State]
    ) -> Iterator[Pair[State]]:
        valid = super()._valid_variants(step, toolchain, case)
        return keeping_written_entries(self, toolchain, case, valid)

    def _property(self, name: str) -> Property[Tools, Pair[State]]:
        try_pair, breach, statement = _READY_MADE[name]
        has_checker = type(self).accepts is not Machine.accepts

        def judge(toolchain: Tools, pair: Pair[State]) -> Verdict:
            if has_checker and not self.accepts(toolchain, pair.left):
                return SKIPPED
            outcome = try_pair(self, toolchain, pair)
            if isinstance(outcome, Verdict):
                return outcome
            # The hypotheses cost as much as the test, so they are checked only when it fails.
            if not self.accepts(toolchain, pair.right):
                return SKIPPED
            if self.why_invalid(pair) is not None:
                return inconclusive("the start states are ill formed, or not alike")
            return violated(self._evidence(name, pair, outcome))

        return Property(name, statement, judge, compares_runs=True, breach=breach)

    def _evidence(self, name: str, pair: Pair[State], apart: Apart) -> str:
        if apart.within:
            return f"a step of the {apart.within} run, in a secret context, can be seen"
        if apart.one_halts:
            return "one run halts in public, and the other goes on"
        if name != END_TO_END:
            return "the observer can tell the runs apart, though they started alike"
        places = ", ".join(SideBySide(self, pair).leaks(apart, at_end=True))
        return f"the runs start alike, and end visibly apart{' in ' * bool(places)}{places}"

    def why_invalid(self, case: Pair[State]) -> str | None:
        left, right = case.left, case.right
        for name in self._shared:
            if getattr(left, name) != getattr(right, name):
                return f"the states differ in `{name}`, which holds no secret"
        if why := self.why_ill_formed(left) or self.why_ill_formed(right):
            return why
        return None if self.alike(left, right) else "the observer can tell the start states apart"

    def why_skipped(self, toolchain: Tools, case: Pair[State]) -> str | None:
        is_accepted = self.accepts(toolchain, case.left) and self.accepts(toolchain, case.right)
        return None if is_accepted else "the checker rejects the program"

    def size(self, case: Pair[State]) -> tuple[int, ...]:
        lines = sum(1 for _ in outline(getattr(case.left, self.program_in, ())))
        return lines, *structural_size(case)

    def related_cases(self, toolchain: Tools, case: Pair[State]) -> Iterable[Pair[State]]:
        return [case]

    def blame(self, toolchain: Tools, case: Pair[State], property_name: str) -> Blame | None:
        """The first instruction that breaks single-step noninterference, where that is claimed."""
        if SINGLE_STEP not in self.properties or property_name not in _READY_MADE:
            return None
        if (broken := noninterference.first_broken_step(self, toolchain, case)) is None:
            return None
        state, apart = broken
        claim = "can be seen, in a secret context" if apart.within else "lets a secret be seen"
        line = SideBySide(self, case).line(state)
        return Blame(_kind_of(self.instruction(state)), f"its step {claim}", line or None)

    def exhibit(self, toolchain: Tools, case: Pair[State], property_name: str) -> Exhibit:
        try_pair = _READY_MADE.get(property_name, _READY_MADE[END_TO_END])[0]
        outcome = try_pair(self, toolchain, case)
        apart = outcome if isinstance(outcome, Apart) else None
        at_end = property_name not in (LOCKSTEP, SINGLE_STEP)
        return SideBySide(self, case).exhibit(toolchain, apart, at_end=at_end)


def _kind_of(instruction: Any) -> str:
    """A field `op` if it has one, or else its class, or else the first word of its text."""
    if instruction is None:
        return "step"
    if is_record(type(instruction)) and not hasattr(instruction, "op"):
        return type(instruction).__name__
    first = instruction[0] if is_sequence(instruction) else getattr(instruction, "op", instruction)
    return text_of(first).partition(" ")[0]
