"""The CPS translation (Figure 11), from source derivations to target terms."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Derivation
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_calculi.cps.trees import binders
from dsd_calculi.trees import walk
from dsd_engine.plugin import Domain


class Translator:
    """Each rule gives ⟦derivation⟧ top. New terms take the places of those they come from."""

    def __init__(self, program: s.Program) -> None:
        self.program = program
        self._taken = {name for node in walk(program.body) for name in binders(node).values()}
        self._taken.update(each.name for each in program.inputs)
        self._numbers = count(1)

    def translate(self, whole: Derivation) -> s.Program:
        body = self.term(whole, OpenLinear(tgt.HALT, self.program.result))
        return replace(self.program, language="target", body=body)

    def term(self, typed: Derivation, top: OpenLinear) -> s.Node:
        term: s.Node = getattr(self, src.RULES[type(typed.node)])(typed.node, typed, top)
        return term

    def fresh(self, stem: str) -> str:
        while (name := f"{stem}{next(self._numbers)}") in self._taken:
            pass
        return name

    def give(self, top: OpenLinear, value: s.Node) -> s.Node:
        return tgt.LinearGoto(
            tgt.LinearVariable(top.name, place=value.place), value, place=value.place
        )

    def push(
        self, typed: Derivation, name: str, rest: s.Node, first: Callable[[OpenLinear], s.Node]
    ) -> s.Node:
        """letlin k = λ⟨pc⟩(name). rest in first(k), where `typed` gives the pc and the type."""
        top, place = OpenLinear(self.fresh("k"), typed.type), typed.node.place
        frame = tgt.Linear(self.frame_pc(typed), name, typed.type, rest, place=place)
        return tgt.LetLinear(top.name, frame, first(top), place=place)

    def frame_pc(self, typed: Derivation) -> Domain:
        return typed.pc

    def then(self, typed: Derivation, result: s.Variable, rest: s.Node) -> s.Node:
        """Evaluate `typed` into `result`, and go on with `rest`."""
        return self.push(typed, result.name, rest, lambda top: self.term(typed, top))

    def temporary(self, typed: Derivation) -> s.Variable:
        return s.Variable(self.fresh("v"), place=typed.node.place)

    def operands(self, typed: Derivation, use: Callable[..., s.Node]) -> s.Node:
        """Evaluate the parts from left to right, and `use` their values."""
        results = [self.temporary(part) for part in typed.parts]
        term = use(*results)
        for part, result in reversed(self.evaluation_order(typed, results)):
            term = self.then(part, result, term)
        return term

    def evaluation_order(
        self, typed: Derivation, results: list[s.Variable]
    ) -> list[tuple[Derivation, s.Variable]]:
        return list(zip(typed.parts, results, strict=True))

    def give_primitive(self, typed: Derivation, top: OpenLinear, primitive: s.Node) -> s.Node:
        result = self.temporary(typed)
        return s.Let(result.name, primitive, self.give(top, result), place=result.place)

    def variable(self, node: s.Variable, typed: Derivation, top: OpenLinear) -> s.Node:
        return self.give(top, node)

    def number(self, node: s.Number, typed: Derivation, top: OpenLinear) -> s.Node:
        return self.give(top, node)

    def function(self, node: src.Function, typed: Derivation, top: OpenLinear) -> s.Node:
        returns_to = OpenLinear(self.fresh("k"), node.answer)
        body = self.term(typed.parts[0], returns_to)
        code = tgt.Continuation(
            node.pc, node.name, node.parameter, node.argument, returns_to.name, node.answer, body,
            node.label, place=node.place,
        )  # fmt: skip
        return self.give(top, code)

    def binary(self, node: s.Binary, typed: Derivation, top: OpenLinear) -> s.Node:
        def calculate(left: s.Node, right: s.Node) -> s.Node:
            return self.give_primitive(typed, top, replace(node, left=left, right=right))

        return self.operands(typed, calculate)

    def let(self, node: s.Let, typed: Derivation, top: OpenLinear) -> s.Node:
        bound, body = typed.parts
        return self.then(bound, s.Variable(node.name), self.term(body, top))

    def if_zero(self, node: s.IfZero, typed: Derivation, top: OpenLinear) -> s.Node:
        condition, then, otherwise = typed.parts
        tested = self.temporary(condition)
        choice = s.IfZero(tested, self.term(then, top), self.term(otherwise, top), place=node.place)
        return self.then(condition, tested, choice)

    def apply(self, node: src.Apply, typed: Derivation, top: OpenLinear) -> s.Node:
        def call(function: s.Node, argument: s.Node) -> s.Node:
            def jump(returns_to: OpenLinear) -> s.Node:
                linear = tgt.LinearVariable(returns_to.name, place=node.place)
                return tgt.Goto(function, argument, linear, place=node.place)

            return self.coerced(typed, top, jump)

        return self.operands(typed, call)

    def coerced(
        self, typed: Derivation, top: OpenLinear, jump: Callable[[OpenLinear], s.Node]
    ) -> s.Node:
        """Linear types have no subtyping, so a result used at a wider type needs its own frame."""
        if typed.type == top.argument:
            return jump(top)
        result = self.temporary(typed)
        return self.push(typed, result.name, self.give(top, result), jump)

    def new_ref(self, node: src.NewRef, typed: Derivation, top: OpenLinear) -> s.Node:
        def allocate(value: s.Node) -> s.Node:
            result = self.temporary(typed)
            rest = self.give(top, result)
            return tgt.LetRef(result.name, node.content, typed.pc, value, rest, place=node.place)

        return self.operands(typed, allocate)

    def deref(self, node: s.Deref, typed: Derivation, top: OpenLinear) -> s.Node:
        def read(reference: s.Node) -> s.Node:
            return self.give_primitive(typed, top, s.Deref(reference, place=node.place))

        return self.operands(typed, read)

    def assign(self, node: src.Assign, typed: Derivation, top: OpenLinear) -> s.Node:
        def write(reference: s.Node, value: s.Node) -> s.Node:
            return tgt.Set(reference, value, self.give(top, value), place=node.place)

        return self.operands(typed, write)
