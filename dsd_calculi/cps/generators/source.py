"""Source programs: propose an expression of a simple type, and keep it if the checker does."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.generators.setting import SECRET_INPUT, Setting, same_shape
from dsd_calculi.cps.generators.tuning import Size, Writing
from dsd_calculi.cps.premises import ShapeError
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Derivation, Scope
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.generating.arithmetic import Arithmetic, is_sharp
from dsd_engine.plugin import Choices

_Wrapper = Callable[[s.Node], s.Node]


class _DeadEndError(Exception):
    """The checker refused every proposal."""


class _Grower:
    def __init__(self, setting: Setting, tools: Toolchain) -> None:
        self.setting = setting
        self.choices = setting.choices
        self.checker = tools.for_source(setting.lattice)
        self.moves = setting.mix(Writing.MOVES)
        if Size.EXPRESSION in setting.sizes.large:
            self.moves += ["calculate"] * len(self.moves)
        self.divergence = self.choices.pick(Writing.DIVERGENCES)
        self.effort = Writing.EFFORT

    def expression(self, wanted: s.Type, scope: Scope, size: float) -> Derivation:
        """Of a subtype of `wanted`, in the checker's opinion."""
        checker = self.checker
        for attempt in range(2 * Writing.TRIES):
            self.effort -= 1
            if self.effort < -2 * Writing.EFFORT:
                break
            move = self.value
            if size >= 1 and attempt < Writing.TRIES and self.effort > 0:
                move = getattr(self, self.choices.pick(self.moves))
            elif (
                attempt in (Writing.TRIES - 1, Writing.TRIES + 1) and size > -1 and self.effort > 0
            ):
                # No value seems to fit, but the result of a call still may.
                move = self.call
            try:
                proposal = move(wanted, scope, size - 1)
                checker.errors = []
                typed = checker.derive(proposal, scope)
            except (_DeadEndError, ShapeError):
                continue
            if not checker.errors and checker.subtyping.holds(typed.type, wanted):
                return typed
        raise _DeadEndError

    def loosely(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        """Often of another label, which leaves it to the enclosing rule to object."""
        if self.choices.chance(Writing.OTHER_LABEL):
            wanted = self.any_label(self.setting.near(wanted))
        return self.expression(wanted, scope, size).node

    def any_label(self, type_: s.Type) -> s.Type:
        return s.labelled(type_, self.setting.lattice.top)

    def value(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        """Now and then through an identity function, which stamps it with any label."""
        node = self.plain_value(wanted, scope, size)
        is_number = isinstance(wanted, s.IntType)
        if not self.choices.chance(Writing.STAMPS_A_NUMBER if is_number else Writing.STAMPS):
            return node
        type_ = s.labelled(wanted, self.setting.label())
        return src.Apply(self.header(s.CodeType(type_.label, type_, type_, scope.pc)), node)

    def plain_value(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        setting = self.setting
        names = [
            name
            for name, each in scope.names.items()
            if same_shape(each, wanted) and setting.may_mention(name)
        ]
        if names and self.choices.chance(Writing.VARIABLE):
            return s.Variable(setting.recent(names))
        like = setting.near(wanted) if self.choices.chance(Writing.NEAR_TYPE) else wanted
        if not isinstance(like, s.IntType) and Size.TYPE_DEPTH in setting.sizes.large:
            return self.inhabitant(like)
        if isinstance(like, s.RefType):
            return src.NewRef(like.content, self.loosely(like.content, scope, size))
        if isinstance(like, s.CodeType):
            header = self.header(like)
            inner = self.checker.body_scope(header, scope)
            if self.choices.chance(self.divergence):
                # Some types have only functions that never return.
                body: s.Node = src.Apply(s.Variable(header.name), s.Variable(header.parameter))
            else:
                body = self.loosely(like.answer, inner, self.choices.pick(Writing.BODY_SIZES))
            return replace(header, body=body)
        return setting.number()

    def inhabitant(self, type_: s.Type) -> s.Node:
        """The plainest value of a type. To search at each level of a deep one takes too long."""
        if isinstance(type_, s.RefType):
            return src.NewRef(type_.content, self.inhabitant(type_.content))
        if isinstance(type_, s.CodeType):
            header = replace(self.header(type_), label=self.setting.lattice.bottom)
            return replace(header, body=self.inhabitant(type_.answer))
        return s.Number(0, self.setting.lattice.bottom)

    def header(self, type_: s.CodeType) -> src.Function:
        setting = self.setting
        name, parameter = setting.fresh("f"), setting.fresh("x")
        return src.Function(
            type_.pc, name, parameter, type_.argument, type_.answer, s.Variable(parameter),
            setting.literal_label(),
        )  # fmt: skip

    def let(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        setting = self.setting
        is_definition = self.choices.chance(Writing.DEFINES)
        type_ = setting.code_type() if is_definition else setting.type(list(scope.names.values()))
        type_ = self.any_label(type_)
        bound, name = self.expression(type_, scope, size * 0.5), self.setting.fresh("x")
        body = self.expression(wanted, scope.binding(name, bound.type), size * 0.8)
        return s.Let(name, bound.node, body.node)

    def branch(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        condition = self.expression(s.IntType(self.setting.lattice.top), scope, size * 0.2)
        inner = self.checker.branch_scope(condition.type, scope)
        share = self.choices.pick(Writing.ARM_SHARES)
        then = self.loosely(wanted, inner, size * share)
        return s.IfZero(condition.node, then, self.loosely(wanted, inner, size * (1 - share)))

    def call(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        setting, known = self.setting, list(scope.names.values())
        at_hand = [
            (name, each)
            for name, each in scope.names.items()
            if isinstance(each, s.CodeType)
            and same_shape(each.answer, wanted)
            and setting.may_mention(name)
        ]
        if at_hand and self.choices.chance(Writing.CALLS_A_NAME):
            name, type_ = self.choices.pick(at_hand)
            if size < 1 or self.choices.chance(Writing.CALLS_DIRECTLY):
                return src.Apply(s.Variable(name), self.loosely(type_.argument, scope, size * 0.4))
        else:
            answer = s.labelled(wanted, self.choices.pick((wanted.label, setting.label())))
            type_ = s.CodeType(setting.label(), setting.type(known), answer, scope.pc)
        function = self.expression(self.any_label(type_), scope, size * 0.5)
        return src.Apply(function.node, self.loosely(type_.argument, scope, size * 0.4))

    def reference(self, content: s.Type, scope: Scope, size: float) -> tuple[s.Node, s.Type]:
        at_hand = [
            each.content
            for each in scope.names.values()
            if isinstance(each, s.RefType) and same_shape(each.content, content)
        ]
        content = self.choices.pick([*at_hand, s.labelled(content, self.setting.label())])
        wanted = s.RefType(content, self.setting.lattice.top)
        return self.expression(wanted, scope, size).node, content

    def write(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        reference, content = self.reference(wanted, scope, size * 0.4)
        return src.Assign(reference, self.loosely(content, scope, size * 0.5))

    def read(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        return s.Deref(self.reference(wanted, scope, size * 0.6)[0])

    def calculate(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        if not isinstance(wanted, s.IntType):
            return self.value(wanted, scope, size)
        length = self.setting.sizes[Size.EXPRESSION]
        if length or self.setting.literals.are_wide:
            arithmetic = Arithmetic[s.Node](
                self.choices, s.OPERATORS, s.Binary, self.literal,
                lambda: self.loosely(wanted, scope, 0),
            )  # fmt: skip
            return arithmetic.buried(arithmetic.operation(Writing.ARITHMETIC_DEPTH), length)
        operand = (
            self.call
            if self.choices.chance(max(Writing.OPERAND_IS_A_CALL, self.divergence))
            else self.loosely
        )
        left = operand(wanted, scope, size * 0.6)
        right = (
            left
            if self.choices.chance(Writing.ONE_TERM_TWICE)
            else operand(wanted, scope, size * 0.6)
        )
        return s.Binary(self.choices.pick(s.OPERATORS), left, right)

    def literal(self) -> s.Node:
        """The language has no negative literals."""
        value, bottom = self.setting.literals.next(), self.setting.lattice.bottom
        number = s.Number(abs(value), bottom)
        return number if value >= 0 else s.Binary("-", s.Number(0, bottom), number)

    def count(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        """Recursion that ends: a function that counts its argument down."""
        setting, bottom = self.setting, self.setting.lattice.bottom
        counter = s.IntType(setting.label())
        header = self.header(s.CodeType(setting.label(), counter, wanted, bottom))
        inner = self.checker.branch_scope(counter, self.checker.body_scope(header, scope))
        left = s.Variable(header.parameter)
        again = src.Apply(s.Variable(header.name), s.Binary("-", left, s.Number(1, bottom)))
        work = self.expression(s.IntType(setting.lattice.top), inner, size * 0.5).node
        body = s.IfZero(
            s.Binary("<", s.Number(0, bottom), left),
            self.loosely(wanted, inner, 0),
            s.Let(setting.fresh("x"), work, again),
        )
        return src.Apply(replace(header, body=body), self.loosely(counter, scope, 0))


class _Spine:
    """A program that is long or deep: layers round one hole, each made with fresh effort."""

    def __init__(self, grower: _Grower, wanted: s.Type, scope: Scope) -> None:
        self.grower, self.wanted, self.scope = grower, wanted, scope
        self.setting, self.checker, self.choices = grower.setting, grower.checker, grower.choices

    def around(self, layers: int, size: float) -> s.Node:
        kinds, wrappers = self.setting.mix(Writing.LAYERS), []
        opening = ["secret_branch"] * self.choices.chance(Writing.OPENS_WITH_A_SECRET)
        for kind in (*opening, *(self.choices.pick(kinds) for _ in range(layers))):
            self.grower.effort, outer = Writing.EFFORT, self.scope
            try:
                wrapper = getattr(self, kind)(is_sharp(self.choices, layers))
                # Something must still fit the hole.
                self.grower.expression(self.wanted, self.scope, 0)
                wrappers.append(wrapper)
            except (_DeadEndError, ShapeError):
                self.scope = outer
        self.grower.effort = (
            Writing.EFFORT
            + Writing.EFFORT_PER_SIZE * self.setting.sizes.large.get(Size.EXPRESSIONS, 0)
        )
        body = self.grower.loosely(self.wanted, self.scope, size)
        for wrapper in reversed(wrappers):
            body = wrapper(body)
        return body

    def binding(self, bound: s.Node) -> _Wrapper:
        self.checker.errors = []
        type_, name = self.checker.derive(bound, self.scope).type, self.setting.fresh("x")
        if self.checker.errors:
            raise _DeadEndError
        self.scope = self.scope.binding(name, type_)
        return lambda body: s.Let(name, bound, body)

    def statement(self, is_free: bool) -> _Wrapper:
        type_ = self.grower.any_label(self.setting.type(list(self.scope.names.values())))
        return self.binding(self.grower.expression(type_, self.scope, 2 if is_free else 1).node)

    def relay(self, is_free: bool) -> _Wrapper:
        """The latest value under a new name. Code goes behind a function that calls it."""
        name, type_ = list(self.scope.names.items())[-1]
        if not isinstance(type_, s.CodeType):
            return self.binding(s.Variable(name))
        header = self.grower.header(replace(type_, pc=self.setting.label()) if is_free else type_)
        return self.binding(replace(header, body=src.Apply(s.Variable(name), header.body)))

    def branch(self, is_free: bool) -> _Wrapper:
        """Mostly on a constant, so that runs get to the hole."""
        lattice, side = self.setting.lattice, self.choices.below(2)
        if is_free:
            return self.testing(
                self.grower.expression(s.IntType(lattice.top), self.scope, 0).node, side
            )
        return self.testing(s.Number(side, lattice.bottom), side)

    def secret_branch(self, is_free: bool) -> _Wrapper:
        return self.testing(s.Variable(SECRET_INPUT), self.choices.below(2))

    def testing(self, condition: s.Node, side: int) -> _Wrapper:
        tested = self.checker.derive(condition, self.scope).type
        self.scope = self.checker.branch_scope(tested, self.scope)
        other = self.grower.expression(self.wanted, self.scope, 0).node
        return lambda body: s.IfZero(condition, *((other, body) if side else (body, other)))

    def call(self, is_free: bool) -> _Wrapper:
        """The hole is the body of a function that is called at once."""
        pc = self.scope.pc
        argument = self.grower.expression(s.IntType(self.setting.lattice.top), self.scope, 0)
        header = self.grower.header(s.CodeType(pc, argument.type, self.wanted, pc))
        header = replace(header, label=self.setting.lattice.bottom)
        inner = self.checker.body_scope(header, self.scope)
        # To call it again would never end.
        self.scope = Scope({n: e for n, e in inner.names.items() if n != header.name}, inner.pc)
        return lambda body: src.Apply(replace(header, body=body), argument.node)


def source_cases(choices: Choices, tools: Toolchain) -> Iterator[Case]:
    setting = Setting(choices, "source")
    result = s.IntType(choices.pick((setting.secret, setting.label())))
    scope = Scope(setting.program(result, setting.number()).input_types, setting.lattice.bottom)
    spine = _Spine(_Grower(setting, tools), result, scope)
    try:
        body = spine.around(setting.sizes[Size.LAYERS], setting.sizes[Size.EXPRESSIONS])
    except _DeadEndError:
        return
    yield from setting.cases(setting.program(result, body))
