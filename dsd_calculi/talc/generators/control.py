"""Control flow for generated assembly: regions, branches, loops, code pointers and calls.

Each move takes the block being written, and returns the block in which writing goes on. Some
proposals are plainly wrong; they are there for a checker that lets them through.
"""

from collections.abc import Callable
from typing import NamedTuple

from dsd_calculi.talc.generators.assembler import Draft
from dsd_calculi.talc.generators.straight_line import (
    CODE,
    COUNTER,
    GUARD,
    RESULT,
    SCRATCH,
    StraightLine,
)
from dsd_calculi.talc.generators.tuning import Size, Steering
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import Scope
from dsd_calculi.talc.target.substitution import free_variables

Move = Callable[[Draft, int], Draft]


class _Callee(NamedTuple):
    name: str
    binders: tuple[str, ...]


class Control:
    def __init__(self, lines: StraightLine) -> None:
        self.lines, self.assembler, self.choices = lines, lines.assembler, lines.choices
        self.offer = self.assembler.offer
        self.callees: list[_Callee] = []
        moves: list[Move] = [getattr(self, name) for name in Steering.MOVES]
        self.moves = [*moves, *[self.choices.pick(moves)] * Steering.FAVOURED]
        self.sizes = lines.sizes
        # Moves that are still to go one inside the other.
        self.to_nest = self.sizes[Size.REGIONS]

    def program(self) -> t.Program:
        draft = self.assembler.block((), self.lines.initial_scope(), t.START)
        for _ in range(self.sizes[Size.MOVES]):
            self.straight(draft, self.sizes[Size.STRAIGHT])
            draft = self.choices.pick(self.moves)(draft, Steering.DEPTH)
        self.straight(draft, self.choices.below(2))
        self.lines.publish_and_halt(draft)
        return self.assembler.program()

    def straight(self, draft: Draft, length: int) -> None:
        for _ in range(length):
            # In a procedure, the deepest known slot holds the return pointer.
            self.lines.instruction(draft, reserved_slots=1 if draft.binders else 0)

    def body(self, draft: Draft, depth: int) -> Draft:
        self.straight(draft, self.choices.pick(Steering.BODY_LENGTHS))
        if self.to_nest:
            self.to_nest -= 1
            draft = getattr(self, self.choices.pick(Steering.NESTING_MOVES))(draft, -1)
            self.straight(draft, self.choices.below(2))
        elif depth >= 0 and self.choices.chance(Steering.NESTS):
            draft = self.choices.pick(self.moves)(draft, depth - 1)
            self.straight(draft, self.choices.below(2))
        return draft

    def next_block(self, draft: Draft, depth: int) -> Draft:
        return self._meet([draft], None)

    def region(self, draft: Draft, depth: int) -> Draft:
        end = self._raise(draft, self.lines.level())
        self.straight(draft, 1)
        return self._meet([self.body(draft, depth)], end)

    def conditional(self, draft: Draft, depth: int) -> Draft:
        guard = self._guard(draft)
        end = self._raise_for(draft, guard)
        arms = [draft]
        other = self.assembler.block(draft.binders, draft.scope)
        if self.choices.chance(Steering.DISTORTS_AN_ARM):
            self.assembler.annotate(other, self.lines.distorted(draft.scope))
            if not self.assembler.outcome(draft.scope, t.Branch(guard, other.reference)):
                self.assembler.annotate(other, draft.scope)
        if self.offer(draft, t.Branch(guard, other.reference)):
            self.straight(other, 1)
            arms.append(other)
        return self._meet([self.body(arm, depth) for arm in arms], end)

    def loop(self, draft: Draft, depth: int) -> Draft:
        """The first turn is written out, which brings the types to where a turn leaves them."""
        guard = self._guard(draft)
        end = self._raise_for(draft, guard)
        if not self.offer(draft, t.Add(COUNTER, guard, t.Integer(1))):
            return self._meet([draft], end)
        first = len(draft.body)
        self.straight(draft, 1 + self.choices.below(2))
        turn = draft.body[first:]
        head = self.assembler.block(draft.binders, draft.scope)
        draft.body.append(t.Jump(head.reference))
        back = (t.Add(COUNTER, COUNTER, t.Integer(-1)), t.Branch(COUNTER, head.reference))
        self.offer(head, *turn, *back)
        return self._meet([head], end)

    def indirect_jump(self, draft: Draft, depth: int) -> Draft:
        """Through a pointer that the initial state chooses, or that a branch does."""
        guard = self._guard(draft)
        end = (
            self._raise_for(draft, guard)
            if self.choices.chance(Steering.JUMP_IN_A_REGION)
            else None
        )
        kept = {n: held for n, held in draft.scope.registers.items() if n not in _VOLATILE}
        scope = draft.scope._replace(registers=kept)
        first, second = (self.assembler.block(draft.binders, scope) for _ in range(2))
        if draft.binders or self.choices.chance(Steering.BRANCH_CHOOSES_CODE):
            draft = self._choose(draft, guard, first, second)
        else:
            shape = self.assembler.heap_types[first.name].shape
            declared, proposed = (
                t.Labelled(shape, e) for e in (self.assembler.bottom, self.lines.level())
            )
            is_inhabited = self.assembler.checker.has_type(first.reference, proposed)
            cell = self.assembler.data(proposed if is_inhabited else declared)
            self.offer(draft, t.Move(CODE, cell), t.Load(CODE, CODE, 0))
        arms = [first, second]
        if self.choices.chance(Steering.BRANCHES_BY_POINTER):
            self.offer(draft, t.Move(SCRATCH, t.Integer(1)), t.Branch(SCRATCH, CODE))
            arms.append(draft)
        elif not self.offer(draft, t.Jump(CODE)):
            arms.append(draft)
        # Tell the arms apart, or it would not show which of them ran.
        marked = self.choices.pick(self.lines.working)
        for number, arm in enumerate(arms):
            self.offer(arm, t.Move(marked, t.Integer(number)))
        return self._meet([self.body(arm, depth - 1) for arm in arms], end)

    def call(self, draft: Draft, depth: int) -> Draft:
        """To code that is polymorphic in the stack, and in the postdominator if there is one."""
        end = (
            self._raise(draft, self.lines.level())
            if self.choices.chance(Steering.CALL_IN_A_REGION)
            else None
        )
        scope = draft.scope
        back = self.assembler.block(draft.binders, scope._replace(registers={}))
        self.offer(draft, t.Allocate(1), t.Move(CODE, back.reference), t.StackStore(0, CODE))
        arguments: list[t.Argument] = [scope.context.postdominator] if scope.context else []
        arguments.append(scope.stack)
        for callee in () if self.to_nest else self.callees:
            if self.offer(draft, t.Jump(t.applied(t.Label(callee.name), arguments))):
                break
        else:
            callee = self._procedure(draft.scope, depth)
            draft.body.append(t.Jump(t.applied(t.Label(callee.name), arguments)))
        for register in self.lines.working[:2]:
            self.offer(back, t.Move(register, self.lines.literal()))
        return self._meet([back], end) if end else back

    def side_exit(self, draft: Draft, depth: int) -> Draft:
        """A branch that tries to halt, or to reach the empty context, by a short cut."""
        guard = self._guard(draft)
        end = self._raise_for(draft, guard)
        scope = draft.scope
        side = self.assembler.block(draft.binders, scope)
        outside = self.assembler.block(draft.binders, scope._replace(context=None))
        away, level = outside.reference, self.assembler.checker.pc(scope)
        result = t.Move(RESULT, t.Integer(7))
        halting = (self.assembler.outcome(scope, result) or scope).registers[RESULT.name]
        ways: list[list[t.Instruction]] = [
            [], [result, t.Halt(halting)], [t.Jump(away)], [t.Lower(away)],
            [t.Raise(t.Context(level, away)), t.Lower(away)],
        ]  # fmt: skip
        way = self.choices.pick(ways)
        branch = t.Branch(guard, side.reference if way else away)
        if self.assembler.outcome(scope, *way) and self.offer(draft, branch):
            self.offer(side, *way)
            if not (way and isinstance(way[-1], t.Halt)):
                self.lines.publish_and_halt(outside)
        return self._meet([draft], end) if end else draft

    def _guard(self, draft: Draft) -> t.Register:
        guard = self.lines.register(draft.scope, t.IntType)
        if guard.name not in draft.scope.registers or self.choices.chance(Steering.SECRET_GUARD):
            guard = GUARD
            self.offer(draft, t.Move(guard, self.lines.secret_cell), t.Load(guard, guard, 0))
        return guard

    def _raise_for(self, draft: Draft, guard: t.Register) -> Draft | None:
        """Mostly to the guard's level; sometimes to another, or not at all."""
        held = draft.scope.registers[guard.name]
        if self.choices.chance(Steering.NO_RAISE) or not isinstance(held, t.Labelled):
            return None
        return self._raise(
            draft,
            self.lines.level() if self.choices.chance(Steering.RAISES_TO_ANY_LEVEL) else held.level,
        )

    def _raise(self, draft: Draft, level: str) -> Draft | None:
        """The postdominator, whose registers are settled when the region ends."""
        end = self.assembler.block(draft.binders, draft.scope)
        return end if self.offer(draft, t.Raise(t.Context(level, end.reference))) else None

    def _choose(self, draft: Draft, guard: t.Register, first: Draft, second: Draft) -> Draft:
        end = self._raise_for(draft, guard)
        other = self.assembler.block(draft.binders, draft.scope)
        arms = [draft, other] if self.offer(draft, t.Branch(guard, other.reference)) else [draft]
        for arm, code in zip(arms, (first, second), strict=False):
            self.offer(arm, t.Move(CODE, code.reference))
        return self._meet(arms, end)

    def _procedure(self, caller: Scope, depth: int) -> _Callee:
        context = caller.context and t.Context(caller.context.level, t.PostdominatorVariable("?a"))
        binders = ("?a", "$s") if context else ("$s",)
        pushed = caller.stack.slots[0]
        level = pushed.level if isinstance(pushed, t.Labelled) else self.assembler.bottom
        back = t.Labelled(t.CodeType((), context, (), t.StackType((), "$s")), level)
        registers = {
            name: held
            for name, held in caller.registers.items()
            if name not in _VOLATILE
            and not free_variables(held)
            and self.choices.chance(Steering.PASSES_A_REGISTER)
        }
        entry = self.assembler.block(binders, Scope(registers, t.StackType((back,), "$s"), context))
        self.straight(entry, 1)
        last = self.body(entry, depth)
        slots = len(last.scope.stack.slots)
        last.body += [t.StackLoad(CODE, max(slots - 1, 0)), t.Free(slots), t.Jump(CODE)]
        self.callees.append(_Callee(entry.name, binders))
        return self.callees[-1]

    def _meet(self, arms: list[Draft], end: Draft | None) -> Draft:
        """End the arms with `lower` to a region's `end`, or else with `jmp` to a new block."""
        self._reconcile(arms)
        first = arms[0].scope
        leave = t.Lower if end else t.Jump
        end = end or self.assembler.block(arms[0].binders, first)
        shared = {
            name: held
            for name, held in first.registers.items()
            if all(arm.scope.registers.get(name) == held for arm in arms)
        }
        honest, ending = Scope(shared, first.stack, end.scope.context), leave(end.reference)
        claim = (
            self.lines.distorted(honest)
            if self.choices.chance(Steering.DISTORTS_A_MEETING)
            else honest
        )
        level = self.lines.level() if self.choices.chance(Steering.CODE_HAS_A_LEVEL) else None
        self.assembler.annotate(end, claim, level)
        if not all(self.assembler.outcome(arm.scope, ending) for arm in arms):
            self.assembler.annotate(end, honest)
        for arm in arms:
            arm.body.append(ending)
        return end

    def _reconcile(self, arms: list[Draft]) -> None:
        """Copy in place what the arms disagree on, and then free the slots that still differ."""
        for register in self.lines.working:
            if len({arm.scope.registers.get(register.name) for arm in arms}) > 1:
                for arm in arms:
                    self.offer(arm, t.Move(register, register))
        agreed = 0
        while all(len(arm.scope.stack.slots) > agreed for arm in arms):
            if len({arm.scope.stack.slots[-1 - agreed] for arm in arms}) > 1:
                for arm in arms:
                    index = len(arm.scope.stack.slots) - 1 - agreed
                    self.offer(arm, t.StackLoad(SCRATCH, index), t.StackStore(index, SCRATCH))
            if len({arm.scope.stack.slots[-1 - agreed] for arm in arms}) > 1:
                break
            agreed += 1
        for arm in arms:
            if extra := len(arm.scope.stack.slots) - agreed:
                self.offer(arm, t.Free(extra))


_VOLATILE = (SCRATCH.name, CODE.name)
