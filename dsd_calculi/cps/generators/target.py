"""Target code, grown from the top: propose a term with holes, and let the checker open them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.generators.setting import PUBLIC_CELL, SECRET_INPUT, Setting, same_shape
from dsd_calculi.cps.generators.tuning import Growing, Size
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.checker import Context
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.trees import map_parts
from dsd_engine.plugin import Choices


@dataclass(frozen=True, slots=True)
class _Hole(s.Node):
    """A subterm to come. `share` is its part of the size left; with none it only jumps."""

    share: float = 1


class _DeadEndError(Exception):
    """No value of the right kind is at hand, or the checker refuses every way on."""


class _Grower:
    def __init__(self, setting: Setting, tools: Toolchain) -> None:
        self.setting = setting
        self.choices = setting.choices
        self.checker = tools.for_target(setting.lattice)
        self.moves = setting.mix(Growing.MOVES)
        self.spine_effort = Growing.TRIES_PER_LAYER * setting.sizes[Size.LAYERS]
        self.disorder = self.choices.pick(Growing.DISORDERS)
        self.effort = Growing.EFFORT + Growing.EFFORT_PER_SIZE * setting.sizes.large.get(
            Size.TERMS, 0
        )

    def term(self, context: Context, size: float) -> s.Node:
        # Find some way out first, so that no effort goes into a term that cannot end.
        way_out = self.first_accepted(["leave"] * Growing.TRIES, context, 0)
        if way_out is None:
            raise _DeadEndError
        if size < 1:
            return way_out
        moves = [self.choices.pick(self.moves) for _ in range(Growing.TRIES)]
        if self.choices.chance(Growing.USES_THE_LATEST):
            moves[0] = "use"
        return self.first_accepted(moves, context, size - 1) or way_out

    def spine(self, context: Context, layers: int, size: float) -> s.Node:
        """So many terms, each inside the one before and made with fresh effort."""
        self.effort = Growing.EFFORT
        if self.first_accepted(["leave"] * Growing.TRIES, context, 0) is None:
            raise _DeadEndError
        for _ in range(Growing.TRIES_PER_LAYER if layers else 0):
            # Effort is not renewed here, so that backing up ends.
            if self.spine_effort <= 0:
                break
            self.spine_effort -= 1
            try:
                proposal = getattr(self, self.choices.pick([*self.moves, "use"]))(context)
                return self.completed(proposal, context, size, layers)
            except _DeadEndError:
                continue
        return self.term(context, size)

    def first_accepted(self, moves: list[str], context: Context, size: float) -> s.Node | None:
        for move in moves:
            self.effort -= 1
            if self.effort < (-Growing.EFFORT if move == "leave" else 0):
                break
            try:
                return self.completed(getattr(self, move)(context), context, size)
            except _DeadEndError:
                continue
        return None

    def completed(self, proposal: s.Node, context: Context, size: float, layers: int = 0) -> s.Node:
        """With `layers`, the largest hole takes the rest of the spine, and the others little."""
        checker = self.checker
        checker.errors, checker.goals = [], [(proposal, context)]
        holes = []
        while checker.goals:
            node, inner = checker.goals.pop()
            if isinstance(node, _Hole):
                holes.append((node, inner))
            else:
                checker.apply_rule(node, inner)
            if checker.errors:
                raise _DeadEndError
        holes.sort(key=lambda each: each[0].share)
        if not layers:
            filled = {id(hole): self.term(inner, size * hole.share) for hole, inner in holes}
        elif holes:
            *others, (heir, its_context) = holes
            filled = {id(hole): self.term(inner, Growing.BESIDE_A_SPINE) for hole, inner in others}
            filled[id(heir)] = self.spine(its_context, layers - 1, size)
        else:
            raise _DeadEndError

        def fill(_: str, part: Any) -> Any:
            if isinstance(part, _Hole):
                return filled[id(part)]
            is_term = isinstance(part, s.Node) and not isinstance(part, s.Type)
            return map_parts(part, fill) if is_term else part

        return map_parts(proposal, fill) if holes else proposal

    def known(self, context: Context) -> list[s.Type]:
        return [each for each in context.names.values() if not isinstance(each, OpenLinear)]

    def variable(self, context: Context, kind: type) -> tuple[s.Variable, Any]:
        names = [name for name, each in context.names.items() if isinstance(each, kind)]
        if not names:
            raise _DeadEndError
        name = self.setting.recent(names)
        return s.Variable(name), context.names[name]

    def value(self, context: Context, like: s.Type) -> s.Node:
        setting = self.setting
        names = [name for name, each in context.names.items() if same_shape(each, like)]
        if names and (isinstance(like, s.RefType) or self.choices.chance(Growing.VARIABLE)):
            return s.Variable(setting.recent(names))
        if isinstance(like, s.IntType):
            number = setting.number()
            return (
                replace(number, label=like.label)
                if self.choices.chance(Growing.NUMBER_HAS_THE_LABEL)
                else number
            )
        if isinstance(like, s.UnitType):
            return tgt.Unit(setting.literal_label())
        if isinstance(code := setting.near(like), s.CodeType):
            return self.continuation(code)
        raise _DeadEndError

    def continuation(self, type_: s.CodeType) -> tgt.Continuation:
        fresh = self.setting.fresh
        return tgt.Continuation(
            type_.pc, fresh("f"), fresh("x"), type_.argument, fresh("k"), type_.answer, _Hole(0.5),
            self.setting.literal_label(),
        )  # fmt: skip

    def frame(self, argument: s.Type) -> tgt.Linear:
        setting = self.setting
        body: s.Node = _Hole(0.6)
        if self.choices.chance(Growing.TRACES):
            # A public trace, by which to tell whether and when this continuation ran.
            trace = s.Number(1 + self.choices.below(9), setting.lattice.bottom)
            body = tgt.Set(s.Variable(PUBLIC_CELL), trace, body)
            return tgt.Linear(setting.lattice.bottom, setting.fresh("x"), argument, body)
        return tgt.Linear(setting.label(), setting.fresh("x"), argument, body)

    def linear(self, context: Context) -> tuple[s.Node, s.Type]:
        """Mostly the latest linear variable. Any other skips one, or uses one a second time."""
        chosen = context.top
        if self.choices.chance(self.disorder):
            if self.choices.chance(Growing.UNNAMED_FRAME) and self.effort > 0:
                frame = self.frame(s.IntType(self.choices.pick((context.pc, self.setting.label()))))
                return frame, frame.argument
            linear = [each for each in context.names.values() if isinstance(each, OpenLinear)]
            chosen = self.choices.pick(linear)
        return tgt.LinearVariable(chosen.name), chosen.argument

    def integer(self, context: Context) -> s.Node:
        return self.value(context, s.IntType(context.pc))

    def let(self, bound: s.Node) -> s.Node:
        return s.Let(self.setting.fresh("x"), bound, _Hole())

    def leave(self, context: Context) -> s.Node:
        target, argument = self.linear(context)
        return tgt.LinearGoto(target, self.value(context, argument))

    def copy(self, context: Context) -> s.Node:
        return self.let(self.value(context, self.setting.type(self.known(context))))

    def calculate(self, context: Context) -> s.Node:
        operator = self.choices.pick(s.OPERATORS)
        return self.let(s.Binary(operator, self.integer(context), self.integer(context)))

    def read(self, context: Context) -> s.Node:
        return self.let(s.Deref(self.variable(context, s.RefType)[0]))

    def allocate(self, context: Context) -> s.Node:
        setting = self.setting
        content = setting.type(self.known(context))
        value = self.value(context, content)
        return tgt.LetRef(setting.fresh("r"), content, setting.label(), value, _Hole())

    def write(self, context: Context) -> s.Node:
        reference, type_ = self.variable(context, s.RefType)
        return tgt.Set(reference, self.value(context, type_.content), _Hole())

    def branch(self, context: Context) -> s.Node:
        condition = self.variable(context, s.IntType)[0]
        share = self.choices.pick(Growing.ARM_SHARES)
        return s.IfZero(condition, _Hole(share), _Hole(1 - share))

    def push(self, context: Context) -> s.Node:
        frame = self.frame(self.setting.type([*self.known(context), context.top.argument]))
        return tgt.LetLinear(self.setting.fresh("k"), frame, _Hole(0.6))

    def region(self, context: Context) -> s.Node:
        """A branch on a secret, and a linear continuation for where its arms meet."""
        return self.in_region(_Hole(0.7))

    def in_region(self, arm: s.Node) -> s.Node:
        frame = self.frame(s.IntType(self.setting.secret))
        choice = s.IfZero(s.Variable(SECRET_INPUT), arm, _Hole(0.2))
        return tgt.LetLinear(self.setting.fresh("k"), frame, choice)

    def pass_on(self, context: Context) -> s.Node:
        """Hand a value to a parameter of a similar type, and use it there."""
        setting = self.setting
        type_ = (
            setting.code_type(depth=0)
            if self.choices.chance(Growing.PASSES_CODE)
            else setting.type()
        )
        name, parameter = setting.fresh("k"), setting.fresh("x")
        jump = tgt.LinearGoto(tgt.LinearVariable(name), self.value(context, type_))
        inner = context.binding(parameter, type_)
        if self.choices.chance(Growing.USES_AT_ONCE):
            use = self.use(inner)
        else:
            use = self.in_region(self.use(inner._replace(pc=setting.secret)))
        return tgt.LetLinear(name, tgt.Linear(context.pc, parameter, type_, use), jump)

    def use(self, context: Context) -> s.Node:
        """Lean on the type that the checker gave the latest variable."""
        name, type_ = self.latest(context)
        variable = s.Variable(name)
        if self.choices.chance(Growing.KEEPS):
            return self.keep(variable, type_)
        if self.choices.chance(Growing.CAPTURES):
            return self.capture(context)
        match type_:
            case s.CodeType():
                return self.call_of(variable, type_, context)
            case s.RefType(content) if self.choices.chance(Growing.WRITES):
                return tgt.Set(variable, self.value(context, content), _Hole())
            case s.RefType():
                return self.let(s.Deref(variable))
            case s.IntType():
                return s.IfZero(variable, _Hole(0.7), _Hole(0.3))
        raise _DeadEndError

    def latest(self, context: Context) -> tuple[str, s.Type]:
        return [item for item in context.names.items() if not isinstance(item[1], OpenLinear)][-1]

    def keep(self, variable: s.Variable, type_: s.Type) -> s.Node:
        setting = self.setting
        return tgt.LetRef(setting.fresh("r"), type_, setting.label(), variable, _Hole(0.5))

    def capture(self, context: Context) -> s.Node:
        """Code with a pc of its own, which stores the latest variable or else itself."""
        type_ = self.setting.code_type(depth=0)
        if self.choices.chance(Growing.PUBLIC_CODE):
            type_ = replace(type_, pc=self.setting.lattice.bottom)
        code = self.continuation(type_)
        name, held = (
            self.latest(context)
            if self.choices.chance(Growing.CAPTURES_THE_LATEST)
            else (code.name, type_)
        )
        return self.let(replace(code, body=self.keep(s.Variable(name), held)))

    def alias(self, context: Context) -> s.Node:
        return tgt.LetLinear(self.setting.fresh("k"), self.linear(context)[0], _Hole())

    def define(self, context: Context) -> s.Node:
        return self.let(self.continuation(self.setting.code_type(self.known(context))))

    def callee(self, context: Context, answer: s.Type) -> tuple[s.Node, s.CodeType]:
        """A variable, seldom the name of an enclosing continuation, or else new code."""
        names = [
            name
            for name, each in context.names.items()
            if isinstance(each, s.CodeType) and self.setting.may_mention(name)
        ]
        if names and self.choices.chance(Growing.CALLS_A_NAME):
            name = self.setting.recent(names)
            return s.Variable(name), context.names[name]
        setting = self.setting
        type_ = s.CodeType(setting.label(), setting.type(self.known(context)), answer, context.pc)
        if self.choices.chance(Growing.SECRET_CALLEE):
            type_ = s.CodeType(setting.secret, s.IntType(setting.secret), answer, context.pc)
        return self.continuation(type_), type_

    def jump(self, context: Context) -> s.Node:
        returns_to, answer = self.linear(context)
        target, type_ = self.callee(context, self.mostly(answer))
        if not same_shape(type_.answer, answer):
            raise _DeadEndError
        return tgt.Goto(target, self.value(context, type_.argument), returns_to)

    def call(self, context: Context) -> s.Node:
        return self.call_of(*self.callee(context, self.setting.type()), context)

    def call_of(self, target: s.Node, type_: s.CodeType, context: Context) -> s.Node:
        name = self.setting.fresh("k")
        jump = tgt.Goto(target, self.value(context, type_.argument), tgt.LinearVariable(name))
        frame = self.frame(self.mostly(type_.answer))
        if self.choices.chance(Growing.RESTORES_THE_PC):
            frame = replace(frame, pc=context.pc, body=_Hole(0.6))
        return tgt.LetLinear(name, frame, jump)

    def mostly(self, type_: s.Type) -> s.Type:
        return self.setting.relabelled(type_) if self.choices.chance(Growing.RELABELS) else type_

    def select(self, context: Context) -> s.Node:
        """One of two values, by a test: the way to a secret reference or continuation."""
        setting = self.setting
        type_, name = setting.type(self.known(context)), setting.fresh("k")
        arms = [tgt.LinearGoto(tgt.LinearVariable(name), self.value(context, type_)) for _ in "ab"]
        choice = s.IfZero(self.variable(context, s.IntType)[0], *arms)
        return tgt.LetLinear(name, self.frame(s.labelled(type_, setting.label())), choice)


def target_cases(choices: Choices, tools: Toolchain) -> Iterator[Case]:
    setting = Setting(choices, "target")
    grower = _Grower(setting, tools)
    result = s.IntType(choices.pick((setting.secret, setting.secret, setting.label())))
    context = grower.checker.initial_context(setting.program(result, _Hole()))
    try:
        size = setting.sizes[Size.TERMS]
        if layers := setting.sizes[Size.LAYERS]:
            opening: s.Node | None = grower.spine(context, layers, size)
        else:
            opening = grower.first_accepted(["region"] * choices.below(2), context, size)
        body = opening or grower.term(context, size)
    except _DeadEndError:
        return
    yield from setting.cases(setting.program(result, body))
