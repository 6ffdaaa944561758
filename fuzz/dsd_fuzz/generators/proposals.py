"""Random expressions and assignments for one method. The checker says whether they type."""

from functools import lru_cache
from typing import Any

from dsd_core.labels.label import TOP_ATOM, Atom, Flow, Label, Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.tree import Binary, Constant, Expression
from dsd_fuzz.generators.declarations import FIELD_KINDS, VARIABLE_KINDS, World
from dsd_fuzz.generators.kinds import Kind
from dsd_fuzz.generators.plans import Form

path_expression = lru_cache(maxsize=4096)(tree.path_expression)

ZERO, ONE, TWO = Constant(0), Constant(1), Constant(2)
_TOP, _BOT, _NULL = Constant("TOP"), Constant("BOT"), Constant(None)
_NUMBERS = (ZERO, ONE, ONE, TWO, Constant(3), Constant(7))
_EDGE_NUMBERS = (Constant(2**63 - 1), Constant(2**62), Constant(2**32), Constant(255))
_ARITHMETIC = ("+", "-", "*", "+", "-", "/", "%", "==", "!=", "<", "<=", ">", ">=", "&&", "||")
_KINDS: tuple[Kind, ...] = ("number", "reference", "domain")
_LONGEST_PATH = 3


def label_expression(label: Label) -> Expression:
    parts = [_TOP if atom == TOP_ATOM else path_expression(atom) for atom in sorted(label)]
    expression = parts[0] if parts else _BOT
    for part in parts[1:]:
        expression = Binary("\\/", expression, part)
    return expression


def flow_test(flow: Flow) -> Binary:
    return Binary("~>", label_expression(frozenset(flow[:1])), label_expression(flow[1]))


class Proposals:
    """Paths that the method already uses are drawn again and again, so that statements interact."""

    def __init__(self, world: World, declarations: Program[Any], method: Method[Any]) -> None:
        self.world = world
        self.plan = world.plan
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
        types = method.variable_types()
        # A value is more telling if it may be secret, and a target if it may be seen.
        self.sources = {
            kind: names + [name for name in names if types[name] != "BOT"] * 2
            for kind, names in self.variables.items()
        }
        self.sinks = [name for name in self.variables["number"] if types[name] != "TOP"]
        if self.kinds["ret"] == "number" and types["ret"] != "TOP":
            self.sinks.append("ret")
        self.quiet = False

    def kind(self, wanted: Kind) -> Kind:
        return self.pick(_KINDS) if self.plan.sloppy and self.chance(0.15) else wanted

    # Expressions

    def path(self) -> Path:
        """A path to an object."""
        if self.used_paths and self.chance(0.2):
            return self.pick(self.used_paths)
        path: Path = (self.pick(self.variables["reference"]),)
        if links := self.world.fields["reference"]:
            while len(path) < _LONGEST_PATH and self.chance(self.plan.link_chance or 0.3):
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
        if self.plan.sloppy and self.chance(0.02):
            return tree.Read(self.number(), "v")
        if kind == "number":
            return self.number()
        if kind == "domain":
            return self.domain()
        if self.plan.link_chance and (self.quiet or self.chance(0.4)):
            return path_expression((self.pick(self.variables["reference"]),))
        return _NULL if self.chance(0.02) else path_expression(self.path())

    def constant(self) -> Expression:
        if not (self.plan.operator_depth and self.chance(0.1)):
            return self.pick(_NUMBERS)
        constant = self.pick(_EDGE_NUMBERS)
        assert isinstance(constant.value, int)
        self.numbers.append(constant.value)
        return constant

    def place(self, kind: Kind) -> Path:
        """A variable or field that holds a number or a domain."""
        if self.variables[kind] and self.chance(0.5):
            return (self.pick(self.sources[kind]),)
        return (*self.path(), self.pick(self.world.fields[kind]))

    def number(self, depth: int | None = None) -> Expression:
        if self.quiet:
            return self.constant()
        depth = self.plan.operator_depth if depth is None else depth
        if depth and self.chance(0.3 * depth):
            return self.operation(depth - 1)
        return self.constant() if self.chance(0.2) else path_expression(self.place("number"))

    def operation(self, depth: int) -> Expression:
        roll = self.choices.below(10)
        if roll == 9:
            kind = self.pick(_KINDS)
            return Binary(self.pick(("==", "!=")), self.expression(kind), self.expression(kind))
        if roll == 7:
            operand = self.number(depth)
            return self.pick((Binary("-", ZERO, operand), Binary("==", operand, ZERO)))
        if roll == 6 and self.plan.operator_depth > 2:
            # A test that is meant to keep a division from going wrong.
            divisor = self.number(0)
            return Binary(self.pick(("&&", "||")), divisor, Binary("/", ONE, divisor))
        if roll == 8:
            return Binary("~>", self.domain(), self.domain())
        operator = self.pick(_ARITHMETIC)
        safe = operator in "/%" and self.chance(0.7)
        return Binary(operator, self.number(depth), TWO if safe else self.number(depth))

    def domain(self) -> Expression:
        roll = self.choices.below(12)
        if self.plan.domain_values and self.chance(0.4):
            return path_expression(self.pick((("d",), self.place("domain"))))
        if roll < 4:
            return _BOT if roll < 2 else _TOP
        first = path_expression(self.atom())
        return Binary("\\/", first, path_expression(self.atom())) if roll == 4 else first

    def condition(self) -> Expression:
        roll = self.choices.below(10)
        if roll < 6:
            return path_expression(self.place("number"))
        if roll < 8:
            return flow_test(self.flow())
        return self.operation(0) if roll == 8 else self.expression("number")

    # Assignments

    def form(self) -> Form:
        form = self.plan.form
        if self.chance(0.6 if self.plan.setting == "free" else 0.1):
            form = self.pick(("assign", "assign", "write", "write", "new", "call"))
        return "assign" if form == "call" and not self.callees else form

    def assignment(self, *, quiet: bool = False) -> tree.Assignment:
        """A `quiet` one mostly has constant operands, which leaves its setting to do the harm."""
        self.quiet = quiet and self.chance(0.7)
        assignment: tree.Assignment = getattr(self, self.form())()
        self.quiet = False
        return assignment

    def target(self, kind: Kind) -> str:
        if self.chance(0.12):
            return self.pick(self.variables[self.pick(_KINDS)] or ["ret"])
        if kind == "number" and self.sinks and not self.quiet and self.chance(0.4):
            return self.pick(self.sinks)
        options = self.variables[kind]
        if self.kinds["ret"] == kind and (not options or self.chance(0.3)):
            return "ret"
        return self.pick(options) if options else "ret"

    def any_kind(self) -> Kind:
        if self.chance(0.4 if self.plan.domain_values else 0.1):
            return "domain"
        return "reference" if self.chance(0.2) else "number"

    def assign(self, target: str | None = None) -> tree.Assignment:
        target = target or self.target(self.any_kind())
        value = self.expression(self.kinds[target])
        if self.kinds[target] == "number" and target != "ret" and self.chance(0.12):
            value = Binary("+", path_expression((target,)), ONE)
        elif value is path_expression((target,)):
            value = self.expression(self.kinds[target])
        return tree.Assign(target, value)

    def write(self, field: Path | None = None) -> tree.Assignment:
        if field is None:
            names = self.world.fields[self.any_kind()] or self.world.fields["number"]
            field = (*self.path(), self.pick(names))
        value = self.expression(FIELD_KINDS[field[-1]])
        return tree.Write(path_expression(field[:-1]), field[-1], value)

    def new(self, target: str | None = None) -> tree.Assignment:
        name = self.pick(
            tuple(self.world.declared) if self.chance(0.5) else self.world.object_classes
        )
        arguments = [self.expression(FIELD_KINDS[f]) for f in self.declarations.layouts[name]]
        return tree.New(target or self.target("reference"), name, tuple(arguments))

    def call(
        self,
        target: str | None = None,
        callee: Method[Any] | None = None,
        receiver: Path | None = None,
    ) -> tree.Call:
        callee = callee or self.pick(self.callees)
        arguments = [self.expression(self.kinds[p.name]) for p in callee.signature.parameters]
        if self.plan.domain_values and not self.quiet and self.chance(0.5):
            arguments[0] = path_expression(("d",))
        target = target or self.target(self.world.result_kinds[callee.name])
        return tree.Call(
            target, path_expression(receiver or self.path()), callee.name, tuple(arguments)
        )

    def effect(self) -> tree.Assignment:
        """A write that a caller could notice: to an object that it passed."""
        links = self.world.fields["reference"]
        to_link = links and (self.plan.through_fields or self.chance(0.3))
        field = self.pick(links if to_link else self.world.fields["number"])
        owner, *others = self.variables["reference"]
        if others and self.chance(0.3):
            owner, others = others[0], [owner]
        if to_link and others:
            return tree.Write(path_expression((owner,)), field, path_expression((others[0],)))
        self.quiet = self.chance(0.6)
        write, self.quiet = self.write((owner, field)), False
        return write

    def dependent_path(self) -> Path:
        """A path for the plan to disturb."""
        if not self.plan.through_fields:
            return self.path()
        links = self.pick((1, 2) if self.plan.form == "write" else (1, 1, 1, 2))
        root, link = (
            self.pick(self.variables["reference"]),
            self.pick(self.world.fields["reference"]),
        )
        return (root, *[link] * links)

    def dependent_use(self) -> tree.Assignment:
        """An assignment that reads or writes a field whose domain is an object's own."""
        owner = self.dependent_path()
        if self.sinks and self.chance(0.6):
            return tree.Assign(self.pick(self.sinks), path_expression((*owner, "v")))
        other = (self.pick(self.variables["reference"]),)
        if other == owner or self.chance(0.3):
            return tree.Write(path_expression(owner), "v", path_expression(self.place("number")))
        source, sink = (owner, other) if self.chance(0.5) else (other, owner)
        return tree.Write(path_expression(sink), "v", path_expression((*source, "v")))

    def disturbance(self, atom: Atom) -> tree.Assignment:
        """An assignment that may change what an atom stands for, directly or through an alias."""
        form, path = self.form(), atom[:-1]
        self.quiet = self.chance(0.7)
        if len(path) > 1 and (form == "write" or (form == "call" and self.plan.through_fields)):
            length = len(path) if self.chance(0.8) else 2
            field = (
                path[:length]
                if self.chance(0.6)
                else (*self.alias(path[: length - 1]), path[length - 1])
            )
            assignment = self.call(receiver=field[:-1]) if form == "call" else self.write(field)
        elif self.chance(0.15):
            # Something else altogether, across which the flow has to be kept.
            assignment = getattr(self, form)()
        else:
            assignment = self.to_variable(path[0], form)
        self.quiet = False
        return assignment

    def alias(self, path: Path) -> Path:
        """Another path, which may or may not lead to the same object."""
        others = [name for name in self.variables["reference"] if (name,) != path]
        return (self.pick(others),) if others and self.chance(0.8) else self.path()

    def to_variable(self, name: str, form: Form) -> tree.Assignment:
        results = self.world.result_kinds
        sources = [callee for callee in self.callees if results[callee.name] == "reference"]
        if form == "call" and sources:
            return self.call(name, self.pick(sources))
        return self.new(name) if form == "new" else self.assign(name)
