"""Runs source on symbolic values. Both arms of a test are taken, and their stores merged."""

from dsd_core.syntax import tree
from dsd_oracles.symbolic.inputs import Store
from dsd_oracles.symbolic.machine import Machine
from dsd_oracles.symbolic.terms import Term
from dsd_oracles.symbolic.values import Value


class SourceMachine(Machine):
    def body(self, body: tree.Statements, store: Store) -> Store:
        for statement in body:
            self.terms.spend()
            if self.is_dead:
                break
            if type(statement) is tree.If:
                store = self.conditional(statement, store)
            elif type(statement) is tree.While:
                store = self.loop(statement, store)
            elif not isinstance(statement, tree.Skip | tree.If | tree.While):
                self.assignment(statement, store)
        return store

    def assignment(self, statement: tree.Assignment, store: Store) -> None:
        operands = [self.expression(each, store) for each in tree.operands_of(statement)]
        value, place = operands[-1], statement.place
        if isinstance(statement, tree.Write):
            self.write(operands[0], statement.name, value, place)
            return
        if isinstance(statement, tree.New):
            value = self.new(statement.class_name, operands, place)
        elif isinstance(statement, tree.Call):
            value = self.call(statement.method, operands, place)
        store[statement.target] = self.stored(value, statement.target, place)

    def conditional(self, statement: tree.If, store: Store) -> Store:
        terms, outer = self.terms, self.guard
        holds = self.test(self.expression(statement.condition, store))
        self.guard = terms.all(outer, holds)
        then = self.body(statement.then, dict(store))
        self.guard = terms.all(outer, terms.negation(holds))
        otherwise = self.body(statement.otherwise, store)
        self.guard = outer
        return self.merged(holds, then, otherwise)

    def loop(self, statement: tree.While, store: Store) -> Store:
        terms, outer, turns = self.terms, self.guard, 0
        exits: list[tuple[Term, Store]] = []
        while not self.is_dead:
            holds = self.test(self.expression(statement.condition, store))
            if holds is terms.false:
                break
            if holds is not terms.true:
                exits.append((holds, dict(store)))
                self.guard = terms.all(self.guard, holds)
            if not self.may_turn(len(exits), turns := turns + 1, statement.place):
                break
            store = self.body(statement.body, store)
        for holds, before in reversed(exits):
            store = self.merged(holds, store, before)
        self.guard = outer
        return store

    def expression(self, expression: tree.Expression, store: Store) -> Value:
        if type(expression) is tree.Variable:
            return store[expression.name]
        if type(expression) is tree.Constant:
            return self.values.constant(expression.value)
        if type(expression) is tree.Read:
            return self.read(self.expression(expression.owner, store), expression.name)
        left = self.expression(expression.left, store)
        return self.operate(expression.operator, left, self.expression(expression.right, store))
