"""Source and its bytecode as one formula: is there an input on which they end differently?"""

from dsd_core.syntax.instructions import BytecodeProgram
from dsd_oracles.symbolic.encoding import Question, Runs
from dsd_oracles.symbolic.externals import stand_in
from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import LEFT, Inputs
from dsd_oracles.symbolic.machine import Bounds
from dsd_oracles.symbolic.terms import Term, Terms
from dsd_oracles.symbolic.values import ADDRESS_BITS, FIRST_NEW_ADDRESS, Value


class _CountingHeap(Heap):
    """New objects are numbered as a real run does, whichever arm of a test is encoded first."""

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(inputs, LEFT)
        self.next_address = self.terms.constant(FIRST_NEW_ADDRESS, ADDRESS_BITS)

    def new_object(self, guard: Term) -> tuple[Value, Term]:
        terms, address = self.terms, self.next_address
        following = terms.constant((address.value or 0) + 1, ADDRESS_BITS)
        if address.value is None:
            following = terms.make("bvadd", ADDRESS_BITS, address, following)
        self.next_address = terms.choice(guard, following, address)
        return self.values.of_address(address, terms.false), guard


class BothLevels(Runs):
    """Both start from the left state."""

    def __init__(
        self, question: Question, compiled: BytecodeProgram, bounds: Bounds, terms: Terms
    ) -> None:
        super().__init__(question, bounds, terms)
        parts, equal, start = question.encoding, self.values.equal, self.inputs.stores[LEFT]
        ours, theirs = _CountingHeap(self.inputs), _CountingHeap(self.inputs)
        source, code = (
            parts.source(ours, bounds, stand_in),
            parts.bytecode(theirs, bounds, stand_in),
        )
        code.program, self.machines = compiled, [source, code]
        ends = source.run(self.method, start), code.run(compiled.methods[question.method], start)
        same = [terms.equal(ours.next_address, theirs.next_address)]
        same += [equal(ends[0][name], ends[1][name]) for name in start]
        for name, (_, guard, owner, _) in (*ours.writes(), *theirs.writes()):
            same.append(
                terms.implies(guard, equal(ours.read(owner, name), theirs.read(owner, name)))
            )
        agree = terms.choice(source.alive, terms.all(code.alive, *same), terms.negation(code.alive))
        is_cut = terms.any(*[cut.happens for each in self.machines for cut in each.cuts])
        self.disagree = terms.negation(terms.any(is_cut, agree))
