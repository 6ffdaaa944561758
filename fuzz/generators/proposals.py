"""Random expressions and assignments for one method. The checker says whether they type."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from dsd_core.labels.label import TOP_ATOM, Atom, Flow, Label, Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.tree import Binary, Constant, Expression
from fuzz.generators.declarations import FIELD_KINDS, VARIABLE_KINDS, World
from fuzz.generators.kinds import Kind

path_expression = lru_cache(maxsize=4096)(tree.path_expression)

ZERO, ONE, TWO = Constant(0), Constant(1), Constant(2)
_TOP, _BOT, _NULL = Constant("TOP"), Constant("BOT"), Constant(None)
_NUMBERS = (ZERO, ONE, ONE, TWO, Constant(3), Constant(7))
_EDGE_NUMBERS = (Constant(2**63 - 1), Constant(2**62), Constant(2**32), Constant(255))
_ARITHMETIC = ("+", "-", "*", "+", "-", "/", "%", "==", "!=", "<", "<=", ">", ">=", "&&", "||")
_KINDS: tuple[Kind, ...] = ("number", "reference", "domain")
_LONGEST_PATH = 4


def label_expression(label: Label) -> Expression:
    parts = [_TOP if atom == TOP_ATOM else path_expression(atom) for atom in sorted(label)]
    expression = parts[0] if parts else _BOT
    for part in parts[1:]:
        expression = Binary("\\/", expression, part)
    return expression


def flow_test(flow: Flow) -> Expression:
    return Binary("~>", label_expression(frozenset(flow[:1])), label_expression(flow[1]))


class Proposals:
    """Paths that the method already uses are drawn again and again, so that statements interact."""

    def __init__(self, world: World, declarations: Program[Any], method: Method[Any]) -> None:
        self.world = world
        self.features = world.features
        self.choices = world.choices
        self.pick, self.chance = world.choices.pick, world.choices.chance
        self.declarations = declarations
        self.callees = [m for m in declarations.methods.values() if m.name != method.name]
        self.kinds = VARIABLE_KINDS | {"ret": world.result_kinds[method.name]}
        self.variables: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": []}
        self.variables["reference"].append("this")
        for each in method.signature.parameters + method.locals:
            self.variables[self.kinds[each.name]].append(each.name)
        self.used_paths: list[Path] = []
        self.numbers: list[int] = []
        self.forms: list[Callable[[], tree.Assignment]] = [self.assign, self.assign]
        if self.features.writes:
            self.forms += [self.write, self.write]
        if self.features.creation:
            self.forms += [self.new, self.new]
        if self.callees:
            self.forms += [self.call] * 4

    def kind(self, wanted: Kind) -> Kind:
        return self.pick(_KINDS) if self.features.sloppy and self.chance(0.15) else wanted

    # Expressions

    def path(self) -> Path:
        """A path to an object."""
        if self.used_paths and self.chance(0.45):
            path = self.pick(self.used_paths)
        else:
            path = (self.pick(self.variables["reference"]),)
        links = self.world.fields["reference"]
        while links and len(path) < _LONGEST_PATH and self.chance(0.3):
            path = (*path, self.pick(links))
        self.used_paths.append(path)
        return path

    def atom(self) -> Atom:
        return ("xdelta",) if self.chance(0.25) else (*self.path(), "fdelta")

    def flow(self) -> Flow:
        left = TOP_ATOM if self.chance(0.1) else self.atom()
        return left, frozenset([self.atom() for _ in range(self.pick((1, 1, 1, 1, 0, 2)))])

    def expression(self, kind: Kind) -> Expression:
        kind = self.kind(kind)
        if self.features.sloppy and self.chance(0.02):
            return tree.Read(self.number(), "v")
        if kind == "number":
            return self.number()
        if kind == "domain":
            return self.domain()
        return _NULL if self.chance(0.02) else path_expression(self.path())

    def constant(self) -> Expression:
        if not (self.features.operators and self.chance(0.1)):
            return self.pick(_NUMBERS)
        constant = self.pick(_EDGE_NUMBERS)
        assert isinstance(constant.value, int)
        self.numbers.append(constant.value)
        return constant

    def place(self, kind: Kind) -> Path:
        """A variable or field that holds a number or a domain."""
        if self.variables[kind] and self.chance(0.5):
            return (self.pick(self.variables[kind]),)
        return (*self.path(), self.pick(self.world.fields[kind]))

    def number(self, depth: int = 2) -> Expression:
        if depth and self.features.operators and self.chance(0.35):
            return self.operation(depth - 1)
        return self.constant() if self.chance(0.25) else path_expression(self.place("number"))

    def operation(self, depth: int) -> Expression:
        roll = self.choices.below(10)
        if roll == 9:
            kind = self.pick(_KINDS)
            return Binary(self.pick(("==", "!=")), self.expression(kind), self.expression(kind))
        if roll == 8:
            return Binary("~>", self.domain(), self.domain())
        operator = self.pick(_ARITHMETIC)
        safe = operator in "/%" and self.chance(0.8)
        return Binary(operator, self.number(depth), TWO if safe else self.number(depth))

    def domain(self) -> Expression:
        roll = self.choices.below(12)
        if self.features.domain_values and roll >= 7:
            return path_expression(self.place("domain"))
        if roll < 4:
            return _BOT if roll < 2 else _TOP
        first = path_expression(self.atom())
        return Binary("\\/", first, path_expression(self.atom())) if roll == 4 else first

    def condition(self) -> Expression:
        roll = self.choices.below(10)
        if roll < 6:
            return path_expression(self.place("number"))
        if roll == 6:
            return flow_test(self.flow())
        return self.operation(1) if roll == 7 else self.expression("number")

    # Assignments

    def assignment(self) -> tree.Assignment:
        return self.pick(self.forms)()

    def target(self, kind: Kind) -> str:
        kind = self.kind(kind)
        options = self.variables[kind]
        if self.kinds["ret"] == kind and (not options or self.chance(0.3)):
            return "ret"
        if kind == "reference" and self.used_paths and self.chance(0.4):
            return self.pick(self.used_paths)[0]
        name = self.pick(options) if options else "ret"
        if kind == "reference":
            self.used_paths.append((name,))
        return name

    def any_kind(self) -> Kind:
        if self.chance(0.3 if self.features.domain_values else 0.02):
            return "domain"
        return "reference" if self.chance(0.3) else "number"

    def assign(self, target: str | None = None) -> tree.Assignment:
        target = target or self.target(self.any_kind())
        return tree.Assign(target, self.expression(self.kinds[target]))

    def write(self, field: Path | None = None) -> tree.Assignment:
        if field is None:
            names = self.world.fields[self.any_kind()] or self.world.fields["number"]
            field = (*self.path(), self.pick(names))
            if FIELD_KINDS[field[-1]] == "reference":
                self.used_paths.append(field)
        value = self.expression(FIELD_KINDS[field[-1]])
        return tree.Write(path_expression(field[:-1]), field[-1], value)

    def new(self, target: str | None = None) -> tree.Assignment:
        name = self.pick(self.world.object_classes)
        arguments = [self.expression(FIELD_KINDS[f]) for f in self.declarations.layouts[name]]
        return tree.New(target or self.target("reference"), name, tuple(arguments))

    def call(self, target: str | None = None, callee: Method[Any] | None = None) -> tree.Call:
        callee = callee or self.pick(self.callees)
        arguments = [self.expression(self.kinds[p.name]) for p in callee.signature.parameters]
        target = target or self.target(self.world.result_kinds[callee.name])
        return tree.Call(target, path_expression(self.path()), callee.name, tuple(arguments))

    def disturbance(self, atom: Atom) -> tree.Assignment:
        """An assignment that may change what an atom stands for, directly or through an alias."""
        if len(atom) < 2:
            return self.assignment()
        length = 1 + self.choices.below(len(atom) - 1)
        if length > 1:
            if self.callees and self.chance(0.4):
                return self.call()
            return self.write(
                atom[:length] if self.chance(0.6) else (*self.path(), atom[length - 1])
            )
        results = self.world.result_kinds
        sources = [callee for callee in self.callees if results[callee.name] == "reference"]
        if sources and self.chance(0.6):
            return self.call(atom[0], self.pick(sources))
        if self.chance(0.6 if self.features.creation else 0.05):
            return self.new(atom[0])
        return self.assign(atom[0])
