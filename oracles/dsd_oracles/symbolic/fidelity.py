"""Holds the encoding against the concrete interpreters, in both directions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from dsd_base.lattice import Domain
from dsd_core.runtime import state
from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import Reference
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case, why_invalid
from dsd_oracles.definitions import unsatisfied
from dsd_oracles.experiment import experiment
from dsd_oracles.leaks import final_difference, judge_as_written, keeps_secrets, meets_postcondition
from dsd_oracles.symbolic.encoding import Encoding, Question, TwoRuns, embedded
from dsd_oracles.symbolic.inputs import CLASS, SIDES, Store
from dsd_oracles.symbolic.judges import MOST_WORK, TOO_HARD
from dsd_oracles.symbolic.machine import Bounds
from dsd_oracles.symbolic.models import Model, terms_to_read
from dsd_oracles.symbolic.prover import FIRST_EFFORT, Prover
from dsd_oracles.symbolic.solver import Answer, solve
from dsd_oracles.symbolic.terms import Term, Terms, TooLargeError
from dsd_oracles.symbolic.values import ADDRESS_BITS, FIRST_NEW_ADDRESS, Value
from dsd_oracles.user_case import callees_of

_TURNS, _DEPTH = 2, 2


@dataclass(frozen=True, slots=True)
class WithEncoding(Toolchain):
    encoding: Encoding = Encoding()  # noqa: RUF009 (it is frozen)


def _is_in_scope(case: Case) -> bool:
    has_receivers = all(type(s.store["this"]) is Reference for s in (case.left, case.right))
    return has_receivers and not case.observer.is_top and not case.is_stateless


def _leaks(toolchain: Toolchain, case: Case) -> bool:
    promises = (keeps_secrets, meets_postcondition)
    return any(judge_as_written(p, toolchain, case).status == "violated" for p in promises)


def _ask(runs: TwoRuns, facts: list[Term], wanted: list[Term]) -> Answer:
    answer = solve(runs.facts(*facts), wanted, effort=FIRST_EFFORT)
    if answer.status not in ("yes", "no"):
        raise TooLargeError
    return answer


def _encoded(toolchain: WithEncoding, case: Case) -> TwoRuns:
    question = Question(case.program, case.method, encoding=toolchain.encoding)
    bounds = Bounds(_TURNS, 4 * _TURNS, domain_bits=len(case.lattice))
    return TwoRuns(question, bounds, Terms(MOST_WORK), trusting=False)


def runs_are_models(toolchain: WithEncoding, case: Case) -> Verdict:
    """With its inputs fixed to the case's, the formula says what the interpreters do."""
    try:
        wrong = _is_in_scope(case) and _Pinned(toolchain, case).fault()
    except TooLargeError:
        return TOO_HARD
    return SKIPPED if wrong is False else violated(wrong) if wrong else HOLDS


def models_are_runs(toolchain: WithEncoding, case: Case) -> Verdict:
    """What the solver finds is a valid case, whose runs finish, and leak if it says so."""
    if not _is_in_scope(case):
        return SKIPPED
    try:
        runs = _encoded(toolchain, case)
        wrong = runs.terms.any(runs.equivalence.apart(_DEPTH)[0], runs.breaks_promise)
        for facts in ([runs.finish, wrong], [runs.finish]):
            if (answer := _ask(runs, facts, terms_to_read(runs))).status == "yes":
                model = Model(runs, answer).case()
                if why := why_invalid(model):
                    return violated(f"a model is no valid case: {why}")
                if judge_as_written(keeps_secrets, toolchain, model).status == "inconclusive":
                    return violated("a model's runs do not finish")
                if wrong in facts and not _leaks(toolchain, model):
                    return violated("a model of a leak does not leak")
                break
    except TooLargeError:
        return TOO_HARD
    return HOLDS


def no_false_proof(toolchain: WithEncoding, case: Case) -> Verdict:
    """A method that leaks is not proved, nor is it if its well-typed callees become external."""
    if not (_is_in_scope(case) and _leaks(toolchain, case)):
        return SKIPPED
    program, typings = case.program, experiment(toolchain, case).build.own_typings
    is_trusted = {
        name: name != case.method and typing.accepted and not any(callees_of(program.methods[name]))
        for name, typing in typings.items()
    }
    trusting = program.map_methods(
        lambda each: replace(each, body=None, locals=()) if is_trusted.get(each.name) else each
    )
    for each in (program, trusting) if any(is_trusted.values()) else (program,):
        question = Question(each, case.method, encoding=toolchain.encoding)
        (prover := Prover(question, lambda model: _leaks(toolchain, model), 1)).advance()
        if prover.judgement.verdict == "proved":
            how = "" if each is program else ", with its callees as external methods"
            return violated(f"these two runs leak, and yet '{case.method}' is proved{how}")
    return HOLDS


class _Pinned:
    def __init__(self, toolchain: WithEncoding, case: Case) -> None:
        self.case, self.runs = case, (runs := _encoded(toolchain, case))
        self.terms, self.values = runs.terms, runs.values
        self.starts = (case.left, case.right)
        # Related objects get the left one's address, and the right's others come after all those.
        partners = {right: left for left, right in case.bijection.items()}
        others = len(case.left.heap)
        self.addresses = (
            list(range(others)),
            [partners.get(at, others + at) for at in range(len(case.right.heap))],
        )
        build = experiment(toolchain, case).build
        run = build.interpreter("source" if build.is_source else "bytecode").run
        fuel = 1 + max(each.fuel for each in runs.machines)
        self.outcomes = [run(case.method, start, case.lattice, fuel) for start in self.starts]

    def object_at(self, side: int, address: int) -> Value:
        at = self.terms.constant(self.addresses[side][address], ADDRESS_BITS)
        return self.values.of_address(at, self.runs.inputs.is_related(at))

    def holds(self, side: int, symbolic: Value, value: state.Value) -> Term:
        terms, values, case = self.terms, self.values, self.case
        if type(value) is Reference and value.address >= len(self.addresses[side]):
            is_old = terms.below(symbolic.address, FIRST_NEW_ADDRESS)
            return terms.all(symbolic.is_reference, terms.negation(is_old))
        if type(value) is Reference:
            known = self.object_at(side, value.address)
        elif type(value) is Domain:
            bits = embedded(value, case.lattice, case.observer)
            known = values.of_domain(terms.constant(bits, values.domain_bits))
        else:
            assert value is None or type(value) is int
            known = values.constant(value)
        # Part by part, since the encoding's own equality is under test.
        kinds = [terms.equal(symbolic[at], known[at]) for at in range(3)]
        parts = [
            terms.implies(known[at], terms.equal(symbolic[at + 3], known[at + 3]))
            for at in range(3)
        ]
        return terms.all(*kinds, *parts)

    def cells(
        self, side: int, concrete: state.State, store: Store, time: int | None
    ) -> Iterator[Term]:
        heap, numbers = self.runs.machines[side].heap, self.runs.inputs.class_numbers
        yield from (self.holds(side, store[name], each) for name, each in concrete.store.items())
        for address in range(len(self.addresses[side])):
            fields = {CLASS: numbers[concrete.classes[address]], **concrete.heap[address]}
            owner = self.object_at(side, address)
            yield from (self.holds(side, heap.read(owner, f, time), v) for f, v in fields.items())

    def ends_so(self, side: int, outcome: Outcome) -> Term:
        terms, machine = self.terms, self.runs.machines[side]
        is_cut = terms.any(*[each.happens for each in machine.cuts])
        if outcome.state is None:
            is_stuck = terms.all(
                terms.truth(outcome.status == "stuck"), terms.negation(machine.alive)
            )
            return terms.any(is_cut, is_stuck)
        cells = self.cells(side, outcome.state, self.runs.ends[side], None)
        return terms.any(is_cut, terms.all(machine.alive, *cells))

    def fault(self) -> str:
        terms, runs, case = self.terms, self.runs, self.case
        pins = [t for s in SIDES for t in self.cells(s, self.starts[s], runs.inputs.stores[s], 0)]
        for side, related in enumerate((set(case.bijection), set(case.bijection.values()))):
            for at in range(len(self.addresses[side])):
                pins.append(
                    terms.equal(self.object_at(side, at).is_related, terms.truth(at in related))
                )
        agree = [self.ends_so(side, each) for side, each in enumerate(self.outcomes)]
        differ, goes_further = runs.equivalence.apart(_DEPTH)
        answer = _ask(runs, pins, [*agree, runs.finish, runs.breaks_promise])
        if answer.status == "no":
            return "these two states look alike, and the formula does not allow them"
        for which, holds, outcome in zip(("left", "right"), agree, self.outcomes, strict=True):
            if not answer[holds]:
                return f"the {which} run is {outcome}, and the formula has it end otherwise"
        left, right = (each.state for each in self.outcomes)
        if left is None or right is None or not answer[runs.finish]:
            return ""
        broken = unsatisfied(runs.method.signature.postcondition, left, case.lattice)
        if answer[runs.breaks_promise] != (broken is not None):
            return "the formula is wrong about the left run's postcondition"
        found = final_difference(case, (left, right))
        claim = terms.any(differ, goes_further) if found else differ
        if (_ask(runs, [*pins, claim], []).status == "yes") != bool(found):
            return f"the formula misses that {found}" if found else "the formula sees a false leak"
        return ""
