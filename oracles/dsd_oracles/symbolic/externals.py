"""Two models of an external method: its stand-in, and any function that keeps its signature."""

from typing import Any, NamedTuple

from dsd_core.syntax.program import Method
from dsd_oracles.symbolic.equivalence import Equivalence, Moment
from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import LEFT, RIGHT, Inputs, Store
from dsd_oracles.symbolic.machine import Machine
from dsd_oracles.symbolic.terms import Term
from dsd_oracles.symbolic.values import ADDRESS_BITS, FIRST_NEW_ADDRESS, Value


def stand_in(machine: Machine, callee: Method[Any], store: Store) -> Value:
    """As `dsd_oracles.stand_ins` has it, so that a model can be run."""
    terms, values, heap, signature = machine.terms, machine.values, machine.heap, callee.signature
    machine.require(terms.truth(not signature.postcondition))

    def domain(security_type: str, own: Value) -> Term:
        if security_type in ("BOT", "TOP"):
            return values.constant("BOT" if security_type == "BOT" else "TOP").domain
        return terms.choice(own.is_domain, own.domain, values.bottom)

    def may_tell(security_type: str, own: Value) -> Term:
        return values.flows(domain(security_type, own), domain(signature.return_type, xdelta))

    this, xdelta, total = store["this"], store["xdelta"], values.constant(0)
    told = [(may_tell(slot.type, xdelta), store[slot.name]) for slot in signature.parameters]
    for name, security_type in machine.program.field_types.items():
        is_there = may_tell(signature.this_type, xdelta), heap.has(this, name)
        own = heap.read(this, "fdelta")
        told.append((terms.all(*is_there, may_tell(security_type, own)), heap.read(this, name)))
    for is_told, value in told:
        more = values.on_numbers("+", total, value)
        total = values.merge(terms.all(is_told, value.is_number), more, total)
    return total


class _Call(NamedTuple):
    callee: Method[Any]
    moment: Moment
    objects: int
    guard: Term
    alive: Term
    shows: Term
    """Whether the observer sees its pc, so that it may write visibly."""
    may_start: Term


class Trust:
    """Pairs the calls of the two runs, the left one first. A signature promises nothing of a call
    that lacks its precondition, or that may write visibly and is not made alike in both runs."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.values, self.terms = inputs, inputs.values, inputs.terms
        self.calls: tuple[list[_Call], list[_Call]] = ([], [])
        self.abuses: list[Term] = []

    def __call__(self, machine: Machine, callee: Method[Any], store: Store) -> Value:
        terms, values, heap, signature = self.terms, self.values, machine.heap, callee.signature
        side, number = heap.side, len(self.calls[heap.side])
        call = _Call(
            callee, Moment(store, heap, heap.time), len(heap.allocations), machine.guard,
            machine.alive, values.sees(heap.label(signature.pc, store)),
            heap.satisfies(signature.precondition, store),
        )  # fmt: skip
        self.calls[side].append(call)

        def anything(key: object, *home: Term) -> Value:
            """What it makes is modelled as an object that was there all along, out of reach."""
            address = terms.unknown((key, "address"), ADDRESS_BITS, *home)
            self.inputs.axioms.append(terms.below(address, FIRST_NEW_ADDRESS + call.objects))
            return self.inputs.any_value_with(address, key, *home)

        def change(owner: Value, name: str, old: Value) -> Value:
            own = heap.read(owner, "fdelta", call.moment.time)
            is_visible = values.is_visible(self.inputs.field_types[name], own)
            is_seen = terms.all(owner.is_related, is_visible)
            new = self.inputs.alike(anything, (number, name), is_seen, owner.address)[side]
            return values.merge(
                terms.all(call.guard, terms.implies(is_visible, call.shows)), new, old
            )

        result = anything((LEFT, number))
        if side == RIGHT:
            is_visible = values.is_visible(signature.return_type, store["xdelta"])
            is_seen = terms.all(self.are_alike(number, call), is_visible)
            result = self.inputs.alike(anything, number, is_seen)[RIGHT]
        heap.upheave(change)
        machine.require(heap.satisfies(signature.postcondition, {"ret": result}))
        return result

    def are_alike(self, number: int, right: _Call) -> Term:
        terms, lefts = self.terms, self.calls[LEFT]
        left = lefts[number] if number < len(lefts) else None
        if left is None or (left.callee, left.objects) != (right.callee, right.objects):
            self.abuses.append(terms.true)
            return terms.false
        states = Equivalence(right.callee.variable_types(), left.moment, right.moment)
        are_alike = terms.all(left.guard, right.guard, terms.negation(terms.any(*states.apart(0))))
        is_shown = terms.all(are_alike, left.shows, right.shows)
        for each in (left, right):
            is_proper = terms.all(each.may_start, terms.implies(each.shows, is_shown))
            is_abused = terms.all(each.guard, terms.negation(is_proper))
            self.abuses.append(terms.all(left.alive, right.alive, is_abused))
        return are_alike

    def is_abused(self, left: Heap, right: Heap) -> Term:
        """Asked once, after both runs. It also settles which new objects are related."""
        terms = self.terms
        for at in range(max(len(left.allocations), len(right.allocations))):
            guards = [(*heap.allocations[at:], terms.false)[0] for heap in (left, right)]
            is_related = self.inputs.is_related(
                terms.constant(FIRST_NEW_ADDRESS + at, ADDRESS_BITS)
            )
            self.inputs.axioms.append(terms.equal(is_related, terms.all(*guards)))
        return terms.any(terms.truth(len(self.calls[LEFT]) != len(self.calls[RIGHT])), *self.abuses)


class SharedHeap(Heap):
    """For `Trust`, γ is fixed: objects that both runs make at one step correspond."""

    def relates(self, new_address: Term) -> Term:
        return self.inputs.is_related(new_address)
