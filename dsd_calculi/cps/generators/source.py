"""Source programs: propose an expression of a simple type, and keep it if the checker does."""

from collections.abc import Iterator
from dataclasses import replace

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.generators.setting import Setting, same_shape
from dsd_calculi.cps.premises import ShapeError
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Derivation, Scope
from dsd_calculi.cps.toolchain import Toolchain
from dsd_engine.plugin import Choices

_MOVES = {"let": 3, "branch": 3, "call": 3, "write": 2, "read": 1, "calculate": 2, "count": 1}

_TRIES = 3

# Dead ends make the search back up, and this many proposals bound it.
_EFFORT = 60


class _DeadEndError(Exception):
    """The checker refused every proposal."""


class _Grower:
    def __init__(self, setting: Setting, tools: Toolchain) -> None:
        self.setting = setting
        self.choices = setting.choices
        self.checker = tools.for_source(setting.lattice)
        self.moves = setting.mix(_MOVES)
        self.effort = _EFFORT

    def expression(self, wanted: s.Type, scope: Scope, size: float) -> Derivation:
        """Of a subtype of `wanted`, in the checker's opinion."""
        checker = self.checker
        for attempt in range(2 * _TRIES):
            self.effort -= 1
            if self.effort < -2 * _EFFORT:
                break
            move = self.value
            if size >= 1 and attempt < _TRIES and self.effort > 0:
                move = getattr(self, self.choices.pick(self.moves))
            elif attempt in (_TRIES - 1, _TRIES + 1) and size > -1 and self.effort > 0:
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
        if self.choices.chance(0.25):
            wanted = self.any_label(self.setting.near(wanted))
        return self.expression(wanted, scope, size).node

    def any_label(self, type_: s.Type) -> s.Type:
        return s.labelled(type_, self.setting.lattice.top)

    def value(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        setting = self.setting
        names = [
            name
            for name, each in scope.names.items()
            if same_shape(each, wanted) and setting.may_mention(name)
        ]
        if names and self.choices.chance(0.65):
            return s.Variable(setting.recent(names))
        like = setting.near(wanted) if self.choices.chance(0.3) else wanted
        if isinstance(like, s.RefType):
            return src.NewRef(like.content, self.loosely(like.content, scope, size))
        if isinstance(like, s.CodeType):
            header = self.header(like)
            inner = self.checker.body_scope(header, scope)
            body = self.loosely(like.answer, inner, self.choices.pick((0, 1, 2, 2, 3)))
            return replace(header, body=body)
        return setting.number()

    def header(self, type_: s.CodeType) -> src.Function:
        setting = self.setting
        name, parameter = setting.fresh("f"), setting.fresh("x")
        return src.Function(
            type_.pc, name, parameter, type_.argument, type_.answer, s.Variable(parameter),
            setting.literal_label(),
        )  # fmt: skip

    def let(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        setting = self.setting
        is_definition = self.choices.chance(0.3)
        type_ = setting.code_type() if is_definition else setting.type(list(scope.names.values()))
        type_ = self.any_label(type_)
        bound, name = self.expression(type_, scope, size * 0.5), self.setting.fresh("x")
        body = self.expression(wanted, scope.binding(name, bound.type), size * 0.8)
        return s.Let(name, bound.node, body.node)

    def branch(self, wanted: s.Type, scope: Scope, size: float) -> s.Node:
        condition = self.expression(s.IntType(self.setting.lattice.top), scope, size * 0.2)
        inner = self.checker.branch_scope(condition.type, scope)
        share = self.choices.pick((0.5, 0.1, 0.9))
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
        if at_hand and self.choices.chance(0.8):
            name, type_ = self.choices.pick(at_hand)
            if size < 1 or self.choices.chance(0.5):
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
        operand = self.call if self.choices.chance(0.25) else self.loosely
        left, right = (operand(wanted, scope, size * 0.6) for _ in "ab")
        return s.Binary(self.choices.pick(s.OPERATORS), left, right)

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


def source_cases(choices: Choices, tools: Toolchain) -> Iterator[Case]:
    setting = Setting(choices, "source")
    result = s.IntType(choices.pick((setting.secret, setting.label())))
    scope = Scope(setting.program(result, setting.number()).input_types, setting.lattice.bottom)
    try:
        body = _Grower(setting, tools).loosely(result, scope, choices.pick((2, 3, 5, 8)))
    except _DeadEndError:
        return
    yield from setting.cases(setting.program(result, body))
