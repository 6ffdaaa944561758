"""The data that a generated assembly program starts with, and the instructions that move it."""

from itertools import count, cycle, islice

from dsd_calculi.generating.arithmetic import Numbers
from dsd_calculi.generating.tuning import program_sizes
from dsd_calculi.talc.generators.assembler import Assembler, Draft
from dsd_calculi.talc.generators.tuning import Moving, Pairing, Size
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import Scope
from dsd_engine.plugin import Choices, Domain

RESULT = t.Register(t.RESULT_REGISTER)
# Kept out of random instructions, so that loops end and jumps find their pointers.
SCRATCH, GUARD, COUNTER, CODE = (t.Register(name) for name in ("r0", "r6", "r8", "r9"))


class StraightLine:
    def __init__(self, choices: Choices, assembler: Assembler, observer: Domain) -> None:
        self.choices, self.assembler = choices, assembler
        self.sizes = sizes = program_sizes(choices, Size.OF_ASSEMBLY)
        self.numbers = Numbers(choices, Pairing.LITERALS)
        registers = (t.Register(f"r{number}") for number in count())
        free = (each for each in registers if each not in (SCRATCH, GUARD, COUNTER, CODE))
        self.working = tuple(islice(free, sizes[Size.REGISTERS]))
        domains = assembler.lattice.domains
        self.visible = [each.name for each in domains if each.flows_to(observer)]
        hidden = [each.name for each in domains if not each.flows_to(observer)] or self.visible
        self.secret = choices.pick(hidden)
        # Few levels, so that types often meet.
        self.levels = [assembler.bottom, assembler.bottom, choices.pick(self.visible)]
        self.levels += [self.secret, self.secret, choices.pick(hidden)]
        # Each program favours a few kinds of instruction (swarm testing).
        self.kinds = list(Moving.KINDS)
        for weight in Moving.FAVOURED:
            self.kinds += [choices.pick(Moving.KINDS)] * weight
        self.secret_cell = assembler.data(t.Labelled(t.INT, self.secret))
        self.tuples = [self.secret_cell]
        for _ in range(sizes[Size.TUPLE_TYPES]):
            fields = [self.any_type(Moving.POINTER_IN_A_FIELD) for _ in range(sizes[Size.WIDTH])]
            # Twins, so that a pointer of their type has a choice.
            for _ in range(2):
                level = self.level() if choices.chance(Moving.TUPLE_HAS_A_LEVEL) else None
                self.tuples.append(assembler.data(*fields, level=level))

    def level(self) -> str:
        return self.choices.pick(self.levels)

    def any_type(self, pointer_chance: float) -> t.Type:
        if not self.choices.chance(pointer_chance):
            return t.Labelled(t.INT, self.level())
        label = self.choices.pick(self.tuples)
        declared = self.assembler.heap_types[label.name]
        proposed = t.Labelled(declared.shape, self.level())
        return proposed if self.assembler.checker.has_type(label, proposed) else declared

    def initial_scope(self) -> Scope:
        """Always a public integer, and a plain pointer to a tuple that others may alias."""
        chances = zip(self.working[1:-1], cycle(Moving.POINTERS_IN_REGISTERS))
        registers = {register.name: self.any_type(chance) for register, chance in chances}
        registers[self.working[0].name] = t.Labelled(t.INT, self.assembler.bottom)
        registers[self.working[-1].name] = self.assembler.heap_types[self.tuples[-1].name]
        slots = tuple(
            self.any_type(Moving.POINTER_IN_A_SLOT) for _ in range(self.sizes[Size.SLOTS])
        )
        return Scope(registers, t.StackType(slots), None)

    def register(self, scope: Scope, shape: type | None = None) -> t.Register:
        """Mostly one that holds this shape of value."""
        held = [(each, scope.registers.get(each.name)) for each in self.working]
        known = [(each, found) for each, found in held if isinstance(found, t.Labelled)]
        if shape is not None and not self.choices.chance(Moving.WRONG_SHAPE):
            known = [(each, found) for each, found in known if isinstance(found.shape, shape)]
        return self.choices.pick([each for each, _ in known] or self.working)

    def literal(self) -> t.Integer:
        return t.Integer(
            self.numbers.next(),
            self.level() if self.choices.chance(Moving.LITERAL_HAS_A_LEVEL) else None,
        )

    def instruction(self, draft: Draft, reserved_slots: int) -> None:
        for _ in range(Moving.TRIES):
            if self.assembler.offer(draft, *self._propose(draft.scope, reserved_slots)):
                return

    def _propose(self, scope: Scope, reserved_slots: int) -> list[t.Instruction]:
        pick, below, chance = self.choices.pick, self.choices.below, self.choices.chance
        target = (
            self.register(scope, t.IntType)
            if chance(Moving.OVERWRITES_AN_INTEGER)
            else pick(self.working)
        )
        slots = len(scope.stack.slots) - reserved_slots
        match kind := pick(self.kinds):
            case "mov":
                values: tuple[t.Value, ...] = (
                    self.literal(),
                    self.register(scope),
                    pick(self.tuples),
                )
                return [t.Move(target, pick(values))]
            case "add":
                right = (
                    self.register(scope, t.IntType)
                    if chance(Moving.ADDS_A_REGISTER)
                    else self.literal()
                )
                return [t.Add(target, self.register(scope, t.IntType), right)]
            case "ld" | "st":
                pointer = self.register(scope, t.TupleType)
                width = self.sizes.large.get(Size.WIDTH)
                index = below(width + 1) if width else pick(Moving.FIELDS)
                before: list[t.Instruction] = []
                if chance(Moving.FRESH_POINTER):
                    pointer, before = SCRATCH, [t.Move(SCRATCH, pick(self.tuples))]
                if kind == "ld":
                    return [*before, t.Load(target, pointer, index)]
                return [*before, t.Store(pointer, index, self.register(scope))]
            case "sld" if slots > 0:
                return [t.StackLoad(target, below(slots))]
            case "sst" if slots > 0:
                return [t.StackStore(below(slots), self.register(scope))]
        if chance(Moving.FREES) and (slots > 0 or not reserved_slots):
            return [t.Free(1 if reserved_slots else 1 + below(1 + self.sizes[Size.ALLOCATION]))]
        size = self.sizes[Size.ALLOCATION]
        return [t.Allocate(size), t.StackStore(below(size), self.register(scope))]

    def distorted(self, scope: Scope) -> Scope:
        """A false claim about registers or stack, for the checker to refuse."""
        slots, claim = scope.stack.slots, t.Labelled(t.INT, self.assembler.bottom)
        if self.choices.chance(Moving.DISTORTS_A_REGISTER):
            return scope.holding(self.choices.pick(self.working), claim)
        at = self.choices.below(len(slots) or 1)
        return scope.with_slots((*slots[:at], claim, *slots[at + self.choices.below(2) :]))

    def publish_and_halt(self, draft: Draft) -> None:
        """Whatever the checker believes to be visible goes to the heap, where a leak shows."""
        offer, scope = self.assembler.offer, draft.scope
        sources: list[tuple[t.Type | None, t.Register, list[t.Instruction]]] = [
            (scope.registers.get(each.name), each, []) for each in self.working
        ]
        sources += [
            (held, CODE, [t.StackLoad(CODE, n)]) for n, held in enumerate(scope.stack.slots)
        ]
        shown = [
            (held, register, fetch)
            for held, register, fetch in sources
            if isinstance(held, t.Labelled) and held.shape == t.INT and held.level in self.visible
        ]
        if shown:
            offer(draft, t.Move(SCRATCH, self.assembler.data(*[held for held, _, _ in shown])))
        for index, (_, register, fetch) in enumerate(shown):
            offer(draft, *fetch, t.Store(SCRATCH, index, register))
        if not offer(draft, t.Move(RESULT, self.register(scope))):
            offer(draft, t.Move(RESULT, t.Integer(0)))
        claim = t.Labelled(t.INT, self.assembler.bottom)
        if not offer(draft, t.Halt(claim)):
            held = draft.scope.registers[RESULT.name]
            draft.body.append(t.Halt(held))
