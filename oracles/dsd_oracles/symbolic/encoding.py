"""Two runs of one method as formulas. The encoding's parts are a value, so that it has mutants."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from dsd_base.lattice import Domain, Lattice
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Expression
from dsd_oracles.symbolic import externals
from dsd_oracles.symbolic.bytecode import BytecodeMachine
from dsd_oracles.symbolic.equivalence import Equivalence, Moment
from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import LEFT, SIDES, Inputs
from dsd_oracles.symbolic.machine import Bounds, External, Machine, Sink
from dsd_oracles.symbolic.source import SourceMachine
from dsd_oracles.symbolic.terms import Term, Terms
from dsd_oracles.symbolic.values import Values
from dsd_oracles.user_case import receivers_of

POSTCONDITION: Sink = ("the postcondition", 0)
# One bit says what the observer sees, and one shows the final difference.
_OTHER_BITS = 2


@dataclass(frozen=True, slots=True)
class Encoding:
    values: type[Values] = Values
    inputs: type[Inputs] = Inputs
    heap: type[Heap] = Heap
    source: type[SourceMachine] = SourceMachine
    bytecode: type[BytecodeMachine] = BytecodeMachine
    equivalence: type[Equivalence] = Equivalence

    def machine_for(self, program: Program[Any]) -> type[Machine]:
        return self.bytecode if is_bytecode(program) else self.source


@dataclass(frozen=True, slots=True)
class Question:
    """Does this method leak, other than what is `released`, and into other sinks than the
    `excused`? With a `lattice`, only under that policy. If it is `dispatched`, only on a
    receiver whose class picks it."""

    program: Program[Any]
    method: str
    released: Sequence[Expression] = ()
    excused: Collection[Sink] = ()
    lattice: Lattice | None = None
    encoding: Encoding = Encoding()
    dispatched: bool = False


class Runs:
    """Runs from any two states that the question allows."""

    machines: list[Machine]

    def __init__(self, question: Question, bounds: Bounds, terms: Terms) -> None:
        self.question, self.bounds, self.terms, parts = question, bounds, terms, question.encoding
        self.method = question.program.methods[question.method]
        bits = len(question.lattice) if question.lattice else bounds.domain_bits
        self.values = parts.values(terms, bits)
        self.inputs = inputs = parts.inputs(self.values, question.program, self.method)
        heaps, flows = [parts.heap(inputs, s) for s in SIDES], self.method.signature.precondition
        self.given = [each.satisfies(flows, inputs.stores[each.side]) for each in heaps]
        # A flow that has to hold needs no bit to fail in.
        self.values.comparisons.clear()
        self.given += [self.agree_on(each, heaps) for each in question.released]
        if question.dispatched and (classes := receivers_of(question.program, question.method)):
            self.given += [h.is_among(inputs.stores[h.side]["this"], classes) for h in heaps]

    def agree_on(self, expression: Expression, heaps: list[Heap]) -> Term:
        """Where the expression is stuck, that is its value."""
        terms = self.terms
        ours, theirs = (SourceMachine(heap, self.bounds, externals.stand_in) for heap in heaps)
        left, right = (
            m.expression(expression, self.inputs.stores[m.heap.side]) for m in (ours, theirs)
        )
        same = terms.all(
            self.values.equal(left, right), terms.implies(left.is_reference, left.is_related)
        )
        return terms.all(terms.equal(ours.alive, theirs.alive), terms.implies(ours.alive, same))

    def facts(self, *more: Term) -> list[Term]:
        """All that is known of the two states. Build every other term first."""
        terms, inputs, most = self.terms, self.inputs, self.bounds.objects
        few = [terms.below(each, most) for each in inputs.addresses] if most else []
        return [*inputs.axioms, *self.given, *few, *self.within_policy(), *more]

    def within_policy(self) -> list[Term]:
        """Bit i + 1 says that a domain does not flow to element i. The observer is any of those."""
        if (lattice := self.question.lattice) is None:
            return []
        terms, width = self.terms, len(lattice)
        observers = [
            (terms.equal(self.observer, terms.constant(at, width)), each)
            for at, each in enumerate(lattice.domains[:-1])
        ]
        images = [terms.unknown(("image", each.index), width) for each in lattice.domains]

        def are_images(observer: Domain) -> Iterator[Term]:
            for image, each in zip(images, lattice.domains, strict=True):
                yield terms.equal(image, terms.constant(embedded(each, lattice, observer), width))

        defined = [terms.all(is_it, *are_images(observer)) for is_it, observer in observers]
        domains = dict.fromkeys(self.inputs.domains)
        among = [terms.any(*[terms.equal(each, image) for image in images]) for each in domains]
        return [terms.any(*defined), *among]

    @property
    def observer(self) -> Term:
        """Its index, under a given policy."""
        return self.terms.unknown("observer", self.values.domain_bits)


class TwoRuns(Runs):
    """With `trusting`, external methods do anything that their signatures allow."""

    def __init__(self, question: Question, bounds: Bounds, terms: Terms, *, trusting: bool) -> None:
        super().__init__(question, bounds, terms)
        parts, inputs, method = question.encoding, self.inputs, self.method
        heaps = [(externals.SharedHeap if trusting else parts.heap)(inputs, side) for side in SIDES]
        trust = externals.Trust(inputs)
        external: External = trust if trusting else externals.stand_in
        run = parts.machine_for(question.program)
        self.machines = [run(heap, bounds, external, question.excused) for heap in heaps]
        self.ends = [each.run(method, inputs.stores[each.heap.side]) for each in self.machines]
        self.needed_bits = 0 if question.lattice else len(self.values.comparisons) + _OTHER_BITS
        self.is_abused = trust.is_abused(*heaps) if trusting else terms.false
        self.finish = terms.all(*[each.alive for each in self.machines])
        # The two runs are interchangeable, so what one run does is asked of the left.
        kept = heaps[LEFT].satisfies(method.signature.postcondition, self.ends[LEFT])
        self.breaks_promise = (
            terms.false if POSTCONDITION in question.excused else terms.negation(kept)
        )
        moments = [Moment(end, heap, heap.time) for end, heap in zip(self.ends, heaps, strict=True)]
        self.equivalence = parts.equivalence(method.variable_types(), *moments)


def embedded(domain: Domain, lattice: Lattice, observer: Domain) -> int:
    """The set of the elements that a domain does not flow to, with the observer first."""
    others = (observer, *lattice.domains[:-1])
    return sum(1 << at for at, each in enumerate(others) if not domain.flows_to(each))
