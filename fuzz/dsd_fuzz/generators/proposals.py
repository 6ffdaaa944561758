"""Random expressions and assignments for one method. The checker says whether they type."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial, reduce
from typing import Any

from dsd_core.labels.label import TOP_ATOM, Atom, Flow, Label, Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.tree import Binary, Constant, Expression
from dsd_engine.sizes import Dimension
from dsd_fuzz.generators.arithmetic import ONE, Arithmetic, either_way
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.names import KINDS, Kind
from dsd_fuzz.generators.plans import Form
from dsd_fuzz.generators.tuning import Calculating, Effort, Planning, Proposing, Size
from dsd_fuzz.rewriting import with_operands

_kept_expression = lru_cache(maxsize=4096)(tree.path_expression)
_LONGEST_KEPT_PATH = 8

_TOP, _BOT, _NULL = Constant("TOP"), Constant("BOT"), Constant(None)
_TINY = tuple(map(Constant, Calculating.TINY))


def path_expression(path: Path) -> Expression:
    """Long paths seldom come again, and thousands of them would take tens of MB."""
    return _kept_expression(path) if len(path) <= _LONGEST_KEPT_PATH else tree.path_expression(path)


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
        self.world, self.plan, self.sizes = world, world.plan, world.sizes
        self.choices = world.choices
        self.pick, self.chance = world.choices.pick, world.choices.chance
        self.declarations = declarations
        own = method.called_as
        self.callees = [m for m in declarations.methods.values() if own != m.name == m.called_as]
        self.kinds = world.names.variable_kinds | {"ret": world.result_kinds[method.name]}
        self.field_kinds = world.names.field_kinds
        self.types = types = method.variable_types()
        self.variables: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": []}
        # A value is more telling if it may be secret, and a target if it may be seen.
        self.sources: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": []}
        self.sinks: list[str] = []
        set_apart = ("ret", world.pad, world.switch, *world.spares)
        for name, security_type in types.items():
            kind = self.kinds[name]
            if name not in set_apart:
                self.variables[kind].append(name)
                self.sources[kind] += [name] if security_type == "BOT" else [name] * 3
            if kind == "number" and security_type != "TOP" and name != world.switch:
                self.sinks.append(name)
        self.used_paths: list[Path] = []
        self.quiet = False
        self.turn = 0
        self.literals: list[int] = []

    @property
    def arithmetic(self) -> Arithmetic:
        return Arithmetic(
            self.choices, lambda: path_expression(self.place("number")), self.literals
        )

    def now_and_then(self, dimension: Dimension) -> int:
        """The dimension's large size, some of the time, or else 0."""
        size = self.sizes.large.get(dimension, 0)
        return size if size and self.chance(Proposing.USES_LARGE_SIZE) else 0

    # Expressions

    def root(self) -> str:
        references = self.variables["reference"]
        if not self.plan.independent and Size.JOIN not in self.sizes.large:
            return self.pick(references)
        self.turn += 1 + self.chance(Proposing.SKIPS_A_TURN)
        return references[self.turn % len(references)]

    def path(self) -> Path:
        """A path to an object."""
        if self.used_paths and not self.plan.independent and self.chance(Proposing.SAME_PATH):
            return self.pick(self.used_paths)
        path: Path = (self.root(),)
        if links := self.world.fields["reference"]:
            least = self.now_and_then(Size.PATH)
            while len(path) <= least or self.chance(self.plan.link_chance or Proposing.LINK_CHANCE):
                path = (*path, self.pick(links))
        self.used_paths.append(path)
        return path

    def atom(self) -> Atom:
        return ("xdelta",) if self.chance(Proposing.XDELTA) else (*self.path(), "fdelta")

    def join(self) -> Label:
        width = self.now_and_then(Size.JOIN) or self.pick(Size.JOIN.likely)
        return frozenset([self.atom() for _ in range(width)])

    def flow(self) -> Flow:
        return TOP_ATOM if self.chance(Proposing.TOP_ON_THE_LEFT) else self.atom(), self.join()

    def expression(self, kind: Kind) -> Expression:
        if self.plan.sloppy:
            if self.chance(Proposing.READS_A_NUMBER):
                return tree.Read(self.number(), self.world.value)
            kind = self.pick(KINDS) if self.chance(Proposing.WRONG_KIND) else kind
        if kind == "number":
            return self.number()
        if kind == "domain":
            return self.domain()
        if (
            self.plan.link_chance
            and not self.plan.independent
            and (self.quiet or self.chance(Proposing.BARE_REFERENCE))
        ):
            return path_expression((self.pick(self.variables["reference"]),))
        return _NULL if self.chance(Proposing.NULL) else path_expression(self.path())

    def filler(self, kind: Kind, position: int) -> Expression:
        """A value that tells nothing, and that differs by position where it can."""
        if kind == "number":
            return Constant(position)
        public = [name for name in self.variables["reference"] if self.types[name] == "BOT"]
        if kind == "reference":
            return path_expression((self.pick(public),)) if public else _NULL
        atoms = [("xdelta",), *[(name, "fdelta") for name in public]]
        return self.pick((_BOT, _TOP, *map(path_expression, atoms)))

    def operands(self, kinds: Sequence[Kind]) -> list[Expression]:
        """Often only one or two may be secret: where two premises fail, each hides the other."""
        if len(kinds) <= Effort.SHARP_OPERANDS and not self.chance(Proposing.FEW_SHARP_OPERANDS):
            return [self.expression(kind) for kind in kinds]
        sharp = [self.choices.below(len(kinds)) for _ in range(1 + self.choices.below(2))]
        return [
            self.expression(kind) if at in sharp else self.filler(kind, at)
            for at, kind in enumerate(kinds)
        ]

    def constant(self) -> Expression:
        return self.arithmetic.literal() if self.plan.operators else self.pick(_TINY)

    def place(self, kind: Kind) -> Path:
        """A variable or field that holds a number or a domain."""
        share = Proposing.VARIABLE_IF_INDEPENDENT if self.plan.independent else Proposing.VARIABLE
        if self.sources[kind] and self.chance(share):
            return (self.pick(self.sources[kind]),)
        return (*self.path(), self.pick(self.world.fields[kind]))

    def number(self) -> Expression:
        if self.quiet or self.chance(Proposing.CONSTANT):
            return self.constant()
        if width := self.now_and_then(Size.JOIN):
            # Its label is a join with an atom for each object.
            reads = [path_expression((*self.path(), self.world.value)) for _ in range(width)]
            return reduce(partial(either_way, self.choices, "+"), reads[1:], reads[0])
        if self.plan.operators and self.chance(Proposing.OPERATION):
            return self.operation()
        return path_expression(self.place("number"))

    def operation(self) -> Expression:
        sort = self.pick(Proposing.OPERATIONS)
        if depth := self.now_and_then(Size.EXPRESSION):
            return self.arithmetic.buried(path_expression(self.place("number")), depth)
        if sort == "equality":
            kind = self.pick(KINDS[1:])
            return Binary(self.pick(("==", "!=")), self.expression(kind), self.expression(kind))
        if sort == "flow test":
            return Binary("~>", self.domain(), self.domain())
        return self.arithmetic.operation(self.pick(Size.EXPRESSION.likely))

    def domain(self) -> Expression:
        if self.plan.domain_values and self.chance(Proposing.DOMAIN_VARIABLE):
            place = self.place("domain")
            is_label = place[-1] in ("xdelta", "fdelta")
            return path_expression(self.place("domain") if is_label else place)
        sort = "join" if self.now_and_then(Size.JOIN) else self.pick(Proposing.DOMAINS)
        if sort == "join":
            parts = self.domain() if self.plan.domain_values else label_expression(self.join())
            return either_way(self.choices, "\\/", path_expression(self.atom()), parts)
        return _BOT if sort == "BOT" else _TOP if sort == "TOP" else path_expression(self.atom())

    def condition(self) -> Expression:
        sort = self.pick(Proposing.CONDITIONS)
        if sort == "place":
            return path_expression(self.place("number"))
        if sort == "flow test":
            return flow_test(self.flow())
        if sort == "constant":
            literal = self.arithmetic.literal
            return (
                Arithmetic(self.choices, literal, self.literals).operation(1)
                if self.choices.below(2)
                else literal()
            )
        return self.expression("number") if self.plan.sloppy else self.operation()

    # Assignments

    def form(self) -> Form:
        form, is_free = self.plan.form, self.plan.setting == "free"
        if self.chance(Proposing.OTHER_FORM_IF_FREE if is_free else Proposing.OTHER_FORM):
            form = self.pick(Planning.FREE_FORMS)
        return "assign" if form == "call" and not self.callees else form

    def assignment(self, *, quiet: bool = False) -> tree.Assignment:
        """A `quiet` one mostly has constant operands."""
        self.quiet = quiet and not self.plan.independent and self.chance(Proposing.QUIET)
        assignment: tree.Assignment = getattr(self, self.form())()
        self.quiet = False
        return assignment

    def target(self, kind: Kind) -> str:
        if self.chance(Proposing.XDELTA_TARGET):
            return "xdelta"
        if self.chance(Proposing.ANY_TARGET):
            return self.pick(self.variables[self.pick(KINDS)] or ["ret"])
        wants_sink = kind == "number" and self.sinks and not self.quiet
        if wants_sink and self.chance(Proposing.VISIBLE_TARGET):
            return self.pick(self.sinks)
        options = self.variables[kind]
        if self.kinds["ret"] == kind and (not options or self.chance(Proposing.RET_TARGET)):
            return "ret"
        return self.pick(options) if options else "ret"

    def any_kind(self) -> Kind:
        is_planned = self.plan.domain_values
        if self.chance(Proposing.DOMAIN_KIND_IF_PLANNED if is_planned else Proposing.DOMAIN_KIND):
            return "domain"
        return "reference" if self.chance(Proposing.REFERENCE_KIND) else "number"

    def assign(self, target: str | None = None) -> tree.Assignment:
        if target is None and self.chance(Proposing.OVERWRITES_ITS_SOURCE):
            # The variable may hold another kind of value afterwards.
            source = self.expression(self.any_kind())
            nodes = tree.walk_expressions([source])
            if names := [each.name for each in nodes if type(each) is tree.Variable]:
                return tree.Assign(self.pick(names), source)
        target = target or self.target(self.any_kind())
        kind, itself = self.kinds[target], path_expression((target,))
        if kind == "number" and target in self.variables[kind] and self.chance(Proposing.INCREMENT):
            return tree.Assign(target, Binary("+", itself, ONE))
        value = self.expression(kind)
        return tree.Assign(target, self.expression(kind) if value is itself else value)

    def write(self, field: Path | None = None) -> tree.Assignment:
        if field is None:
            names = self.world.fields[self.any_kind()] or self.world.fields["number"]
            field = (*self.path(), self.pick(names))
        value = self.expression(self.field_kinds[field[-1]])
        return tree.Write(path_expression(field[:-1]), field[-1], value)

    def new(self, target: str | None = None) -> tree.Assignment:
        is_any = self.chance(Proposing.ANY_CLASS)
        name = self.pick(tuple(self.world.declared) if is_any else self.world.object_classes)
        arguments = self.operands([self.field_kinds[f] for f in self.declarations.layouts[name]])
        return tree.New(target or self.target("reference"), name, tuple(arguments))

    def call(
        self,
        target: str | None = None,
        callee: Method[Any] | None = None,
        receiver: Path | None = None,
    ) -> tree.Call:
        callee = callee or self.pick(self.callees)
        parameters, spares = callee.signature.parameters, self.world.spares
        passed = [each.name for each in parameters if each.name not in spares]
        this, *operands = self.operands(["reference", *[self.kinds[name] for name in passed]])
        values = dict(zip(passed, operands, strict=True))
        arguments = [values.get(each.name) or path_expression((each.name,)) for each in parameters]
        if receiver or tree.path_of(this) is None:
            this = path_expression(receiver or self.path())
        target = target or self.target(self.world.result_kinds[callee.name])
        return tree.Call(target, this, callee.called_as, tuple(arguments))

    def effect(self) -> tree.Assignment:
        """A write that a caller could notice: to an object that it passed."""
        links = self.world.fields["reference"]
        to_link = links and (self.plan.through_fields or self.chance(Proposing.EFFECT_ON_LINK))
        field = self.pick(links if to_link else self.world.fields["number"])
        self.world.written.append(field)
        owner, *others = self.variables["reference"]
        if others and self.chance(Proposing.EFFECT_ON_PARAMETER):
            owner, others = others[0], [owner]
        if to_link and others:
            return tree.Write(path_expression((owner,)), field, path_expression((others[0],)))
        self.quiet = self.chance(Proposing.QUIET)
        write, self.quiet = self.write((owner, field)), False
        return write

    def dependent_path(self) -> Path:
        """A path for the plan to disturb."""
        if not self.plan.through_fields:
            return self.path()
        links, length = self.world.fields["reference"], self.sizes[Size.PATH]
        return (self.pick(self.variables["reference"]), *[self.pick(links) for _ in range(length)])

    def dependent_use(self) -> tree.Assignment:
        """An assignment that reads or writes a field whose domain is an object's own."""
        owner, value = self.dependent_path(), self.world.value
        if self.sinks and self.chance(Proposing.USE_INTO_VARIABLE):
            return tree.Assign(self.pick(self.sinks), path_expression((*owner, value)))
        other = (self.pick(self.variables["reference"]),)
        if other == owner or self.chance(Proposing.USE_FROM_ANY_PLACE):
            return tree.Write(path_expression(owner), value, path_expression(self.place("number")))
        source, sink = (owner, other) if self.chance(Proposing.USE_AS_SOURCE) else (other, owner)
        return tree.Write(path_expression(sink), value, path_expression((*source, value)))

    def disturbance(self, atom: Atom) -> tree.Assignment:
        """An assignment that may change what an atom stands for, directly or through an alias."""
        form, path = self.form(), atom[:-1]
        self.quiet = self.chance(Proposing.QUIET)
        if len(path) > 1 and (form == "write" or (form == "call" and self.plan.through_fields)):
            is_last = self.chance(Proposing.DISTURBS_LAST_FIELD)
            *owner, name = path if is_last else path[: 2 + self.choices.below(len(path) - 1)]
            is_same = self.chance(Proposing.DISTURBS_BY_SAME_PATH)
            field = (*(owner if is_same else self.alias(tuple(owner))), name)
            assignment = self.call(receiver=field[:-1]) if form == "call" else self.write(field)
        elif self.chance(Proposing.DISTURBS_NOTHING):
            # Something else altogether, across which the flow has to be kept.
            assignment = getattr(self, form)()
        elif form == "call" and self.chance(Proposing.CALLS_ON_WHAT_IT_DISTURBS):
            assignment = self.call(self.pick((path[0], "ret", None)), receiver=path)
        else:
            assignment = self.to_variable(path[0], form)
        self.quiet = False
        return assignment

    def alias(self, path: Path) -> Path:
        """Another path, which may or may not lead to the same object."""
        others = [name for name in self.variables["reference"] if (name,) != path]
        is_bare = others and self.chance(Proposing.ALIAS_IS_A_VARIABLE)
        return (self.pick(others),) if is_bare else self.path()

    def to_variable(self, name: str, form: Form) -> tree.Assignment:
        results = self.world.result_kinds
        sources = [callee for callee in self.callees if results[callee.name] == "reference"]
        if form == "call" and sources:
            return self.call(name, self.pick(sources))
        return self.new(name) if form == "new" else self.assign(name)

    def varied(self, statement: tree.Statement, program: Program[Any]) -> tree.Statement:
        """The same with one other operand, or another target."""
        kinds = self.operand_kinds(statement, program)
        operands, which = list(tree.operands_of(statement)), self.choices.below(len(kinds) + 1)
        if tree.blocks_of(statement):
            operands = [self.condition()]
        elif which < len(kinds):
            operands[which] = self.expression(kinds[which])
        elif isinstance(statement, tree.Assign | tree.New | tree.Call):
            return replace(statement, target=self.target(self.kinds[statement.target]))
        return with_operands(statement, operands)

    def operand_kinds(self, statement: tree.Statement, program: Program[Any]) -> list[Kind]:
        variables, fields = self.world.names.variable_kinds, self.field_kinds
        match statement:
            case tree.Assign():
                return [self.kinds[statement.target]]
            case tree.Write():
                return ["reference", fields[statement.name]]
            case tree.New():
                return [fields[name] for name in program.layouts[statement.class_name]]
            case tree.Call():
                parameters = program.methods[statement.method].signature.parameters
                return ["reference", *[variables[each.name] for each in parameters]]
        return [] if isinstance(statement, tree.Skip) else ["number"]
