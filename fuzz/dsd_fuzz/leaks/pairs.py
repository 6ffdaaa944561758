"""States for one method of a user's program, and twins that an observer cannot tell from them."""

from dsd_base.lattice import Domain, Lattice
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.state import Reference, State
from dsd_engine.choices import Choices
from dsd_fuzz.leaks.heaps import Filler
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.preconditions import satisfy
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.usage import FIELD
from dsd_fuzz.shrinking.states import STORE, Cell, slots_at
from dsd_oracles.definitions import hidden_types, unsatisfied


class Pairs:
    def __init__(self, choices: Choices, shapes: Shapes, numbers: Numbers, method: str) -> None:
        self.choices, self.shapes, self.numbers, self.method = choices, shapes, numbers, method
        program = shapes.usage.program
        declared = program.methods[method]
        self.types, self.field_types = declared.variable_types(), program.field_types
        self.inputs = ["this", *[slot.name for slot in declared.signature.parameters]]
        self.precondition = declared.signature.precondition
        self.reach = 1

    def fresh(self, lattice: Lattice) -> State | None:
        """None if the precondition could not be met this time."""
        state = State(dict.fromkeys(self.types), [], [])
        self._redraw(state, lattice, [(STORE, name) for name in self.inputs])
        return self._admitted(state, lattice)

    def varied(self, old: State, lattice: Lattice) -> State | None:
        state, cells = old.copy(), self.cells(old)
        chosen = [self.choices.pick(cells) for _ in range(1 + self.choices.below(3))]
        self._redraw(state, lattice, chosen)
        return self._admitted(state, lattice)

    def cells(self, state: State) -> list[Cell]:
        fields = [(address, name) for address, slots in enumerate(state.heap) for name in slots]
        return [(STORE, name) for name in self.inputs] + fields

    def _admitted(self, state: State, lattice: Lattice) -> State | None:
        flows = self.precondition
        return state if not flows or satisfy(flows, state, lattice, self.choices) else None

    def _redraw(self, state: State, lattice: Lattice, cells: list[Cell]) -> None:
        filler = Filler(self.choices, self.shapes, self.numbers, lattice, state, self.reach)
        for address, name in cells:
            shape = self.shapes[self.method if address == STORE else FIELD, name]
            filler.put(slots_at(state, address), name, shape)
        filler.finish()

    def observer(self, state: State, lattice: Lattice) -> Domain:
        """Mostly one that sees some of the state's domains and not the others."""
        values = [value for slots in (state.store, *state.heap) for value in slots.values()]
        present = list(dict.fromkeys(value for value in values if type(value) is Domain))
        partial = [each for each in present if not all(d.flows_to(each) for d in present)]
        if partial and self.choices.chance(0.7):
            return self.choices.pick(partial)
        return self.choices.pick(lattice.domains[:-1] or lattice.domains)

    def twin(self, left: State, lattice: Lattice, observer: Domain) -> tuple[State, dict[int, int]]:
        """The right state and β. No program can see an address, so objects keep theirs."""
        choices = self.choices
        related, secrets = self._view(left, observer, relate_all=choices.chance(0.5))
        bijection = {address: address for address in related}
        numeric = [(at, name) for at, name in secrets if type(slots_at(left, at)[name]) is int]
        # Other secrets can break the precondition; numbers cannot.
        for cells in (secrets if not numeric or choices.chance(0.6) else [], numeric):
            if not cells:
                continue
            share = choices.pick((0, 0, 0.5, 1, 1))
            chosen = [cell for cell in cells if choices.chance(share)] or [choices.pick(cells)]
            right = left.copy()
            self._redraw(right, lattice, chosen)
            for address, name in chosen:
                old, slots = slots_at(left, address)[name], slots_at(right, address)
                if type(old) is int and (slots[name] == old or choices.chance(0.15)):
                    slots[name] = wrap(old + choices.pick((1, -1)))
            if not unsatisfied(self.precondition, right, lattice):
                return right, bijection
        return left, bijection

    def _view(
        self, state: State, observer: Domain, *, relate_all: bool
    ) -> tuple[list[int], list[Cell]]:
        """The objects that β relates, and every cell that the observer cannot see."""
        homes = [STORE, *range(len(state.heap))] if relate_all else [STORE]
        seen, secrets = set(homes), []
        for address in homes:
            slots, in_store = slots_at(state, address), address == STORE
            hidden = hidden_types(slots["xdelta" if in_store else "fdelta"], observer)
            types = self.types if in_store else self.field_types
            for name in self.inputs if in_store else slots:
                if types[name] in hidden:
                    secrets.append((address, name))
                elif type(value := slots[name]) is Reference and value.address not in seen:
                    seen.add(value.address)
                    homes.append(value.address)
        unseen = [(at, f) for at, fields in enumerate(state.heap) if at not in seen for f in fields]
        return homes[1:], secrets + unseen
