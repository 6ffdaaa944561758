"""Makes one thing in a small program very wide, and leaves what the program is about in it.

Growing a wide program move by move costs with the square of its width, and mostly brings several
faults that hide each other. Here the sharp part is made first, and ends up anywhere in the crowd.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise
from typing import Any, TypeVar

from dsd_core.labels.label import BOT, TOP, Label, Path, domain_of
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from dsd_core.syntax.tree import Binary, Constant, Expression, Statement, Statements
from dsd_fuzz.generators.arithmetic import ONE, ZERO, either_way
from dsd_fuzz.generators.names import Kind
from dsd_fuzz.generators.programs import Generated
from dsd_fuzz.generators.proposals import path_expression
from dsd_fuzz.generators.tuning import Declaring, Size, Widening
from dsd_fuzz.rewriting import blocks_in, map_statements, with_block_changed, with_operands

_Item = TypeVar("_Item")
_THIS = path_expression(("this",))


class Widener:
    """Each public method changes `program`. What it adds may need flows that nobody assumes."""

    def __init__(self, generated: Generated, width: int) -> None:
        self.program, self.entry, self.width = generated.program, generated.entry, width
        self.world, self.growths = generated.world, generated.growths
        self.choices = choices = self.world.choices
        self.pick, self.chance = choices.pick, choices.chance
        self.crowd: list[str] = []
        """New public references, which every method takes and passes on."""

    def among(self, old: Sequence[_Item], new: Sequence[_Item]) -> tuple[_Item, ...]:
        """Mostly at an end, since that is where loops go wrong."""
        at = self.pick((0, len(new), len(new), self.choices.below(len(new) + 1)))
        return (*new[:at], *old, *new[at:])

    def in_bodies(self, change: Callable[[Statement], Statement]) -> None:
        self.program = self.program.map_methods(
            lambda method: method.with_body(method.body and map_statements(method.body, change))
        )

    def in_signatures(self, change: Callable[[Signature], Signature]) -> None:
        self.program = self.program.map_methods(
            lambda method: replace(method, signature=change(method.signature))
        )

    def add_fields(self, kind: Kind, security_type: str, count: int = 1) -> list[str]:
        names, old = self.world.names, self.program
        fields = [names.field(kind, len(names.field_kinds)) for _ in range(count)]
        slots = [Slot(name, security_type) for name in fields]
        self.program = Program(
            each
            if each.parent
            else replace(each, fields=(each.fields[0], *self.among(each.fields[1:], slots)))
            for each in old.classes
        )
        filler = _THIS if kind == "reference" else ZERO

        def initialising(statement: Statement) -> Statement:
            if type(statement) is not tree.New:
                return statement
            given = dict(zip(old.layouts[statement.class_name], statement.arguments, strict=True))
            layout = self.program.layouts[statement.class_name]
            return with_operands(statement, [given.get(name, filler) for name in layout])

        self.in_bodies(initialising)
        return fields

    def add_crowd(self) -> list[Label]:
        """Returns the domain of each."""
        if not self.crowd:
            self.declare_crowd()
        return [domain_of((name,)) for name in self.crowd]

    def declare_crowd(self) -> None:
        role, old = self.pick(("early", "early", "late")), self.program
        self.crowd = [self.world.names.variable("reference", at, role) for at in range(self.width)]
        for growth in self.growths.values():
            growth.propose.kinds.update(dict.fromkeys(self.crowd, "reference"))
        slots = [Slot(name, "BOT") for name in self.crowd]
        self.in_signatures(
            lambda s: replace(s, parameters=(s.parameters[0], *self.among(s.parameters[1:], slots)))
        )

        def passing(call: Statement) -> Statement:
            if type(call) is not tree.Call:
                return call
            before, after = (
                [slot.name for slot in each.methods[call.method].signature.parameters]
                for each in (old, self.program)
            )
            given = dict(zip(before, call.arguments, strict=True))
            arguments = [given.get(name) or path_expression((name,)) for name in after]
            return replace(call, arguments=tuple(arguments))

        self.in_bodies(passing)

    def in_entry(self, change: Callable[[Statements], Statements]) -> None:
        entry = self.program.methods[self.entry]
        self.program = self.program.with_method(entry.with_body(change(entry.body or ())))

    def in_some_block(self, change: Callable[[Statements], Statements]) -> None:
        self.in_entry(lambda body: with_block_changed(body, self.pick(blocks_in(body))[0], change))

    def paths(self) -> None:
        """A run of links before the last field of each path, or before each of its links."""
        kinds = self.world.names.field_kinds
        is_last = not self.world.fields["reference"] or self.choices.below(2)
        delayed = {name for name, kind in kinds.items() if (kind != "reference") == bool(is_last)}
        roots = self.growths[self.entry].propose.variables["reference"]
        spared = self.pick(roots) if self.choices.below(2) else None
        run = self.add_fields("reference", self.pick(Widening.LINK_TYPES)) * self.width

        def longer(path: Path) -> Path:
            # Once a path, or its length would be a multiple of the width.
            places = [at for at, name in enumerate(path) if at and name in delayed]
            if not places or path[0] == spared:
                return path
            return (*path[: places[0]], *run, *path[places[0] :])

        def expression(node: Expression) -> Expression:
            if type(node) is Binary:
                return Binary(node.operator, expression(node.left), expression(node.right))
            return path_expression(longer(path)) if (path := tree.path_of(node)) else node

        def statement(old: Statement) -> Statement:
            operands = [*map(expression, tree.operands_of(old))]
            if type(old) is tree.Write and (owner := tree.path_of(old.owner)):
                operands[0] = path_expression(longer((*owner, old.name))[:-1])
            return with_operands(old, operands)

        def label(old: Label) -> Label:
            return frozenset(map(longer, old))

        def flows(old: tuple[Constraint, ...]) -> tuple[Constraint, ...]:
            return tuple([Constraint(label(each.left), label(each.right)) for each in old])

        self.in_bodies(statement)
        self.in_signatures(
            lambda s: replace(
                s,
                pc=label(s.pc),
                precondition=flows(s.precondition),
                postcondition=flows(s.postcondition),
            )
        )

    def labels(self) -> None:
        """Labels of some sorts are joined with the domains of a crowd."""
        self.add_crowd()
        plan = self.world.plan
        owners: list[Path] = [(name,) for name in self.crowd]
        if (links := self.world.fields["reference"]) and self.chance(Widening.ONE_HAS_A_LINK):
            owners[self.choices.below(len(owners))] += (self.pick(links),)
        wide = frozenset().union(*map(domain_of, owners))
        (value,) = self.add_fields("number", "FDELTA")
        sorts = {sort for sort, share in Widening.LABELS.items() if self.chance(share)}
        reads = [path_expression((*owner, value)) for owner in owners]
        domains = [path_expression((*owner, "fdelta")) for owner in owners]

        def buried(operator: str, others: list[Expression], node: Expression) -> Expression:
            first, *rest = reversed(self.among([node], others))
            return reduce(partial(either_way, self.choices, operator), rest, first)

        joined, summed = partial(buried, "\\/", domains), partial(buried, "+", reads)
        propose = self.growths[self.entry].propose

        def operand(sort: str, node: Expression) -> Expression:
            if sort == "condition" and type(node) is Binary and node.operator == "~>":
                left = joined(node.left) if "left sides" in sorts else node.left
                right = joined(node.right) if "right sides" in sorts else node.right
                return Binary("~>", left, right)
            if sort not in sorts:
                return node
            return joined(node) if sort == "domain" else summed(node)

        def statement(old: Statement) -> Statement:
            operands = tree.operands_of(old)
            kinds = propose.operand_kinds(old, self.program)
            roles: Sequence[str] = ["condition"] if tree.blocks_of(old) else kinds
            return with_operands(old, [*map(operand, roles, operands)])

        def signature(old: Signature) -> Signature:
            left, right, pc = (
                wide if sort in sorts else frozenset()
                for sort in ("left sides", "right sides", "pc")
            )
            flows = [Constraint(each.left | left, each.right | right) for each in old.precondition]
            return replace(old, pc=old.pc and old.pc | pc, precondition=tuple(flows))

        self.in_entry(lambda body: map_statements(body, statement))
        self.in_signatures(signature)
        # Otherwise a call's effects would have nothing to disturb.
        if "new condition" in sorts or (plan.through_fields and plan.setting == "alone"):
            self.in_some_block(lambda block: (tree.If(summed(ONE), block, ()),))
        if "new object" in sorts:
            new = self.new_in(joined(Constant("BOT")), value)
            self.in_entry(lambda body: self.pick(((*body, new), (new, *body))))

    def new_in(self, domain: Expression, dependent: str) -> Statement:
        """Its dependent field gets any number, which then has to flow to that domain."""
        name, number = self.world.full_class, self.growths[self.entry].propose.place("number")
        given = {"fdelta": domain, dependent: path_expression(number)}
        arguments = [given.get(each, Constant(None)) for each in self.program.layouts[name]]
        return tree.New(self.pick(self.crowd), name, tuple(arguments))

    def lists(self) -> None:
        """Many more parameters, fields, and flows in each precondition."""
        order = [Constraint(low, high) for low, high in pairwise(self.add_crowd())]
        self.add_fields("number", self.pick(Declaring.FIELD_TYPES), self.width)
        self.in_signatures(lambda s: replace(s, precondition=self.among(s.precondition, order)))

    def promises(self) -> None:
        """Many more flows in each postcondition, or many more atoms on the left of each flow."""
        links = self.add_fields("reference", "BOT", self.width)
        atoms = [domain_of(("ret", name)) for name in links]

        def more(old: tuple[Constraint, ...]) -> tuple[Constraint, ...]:
            if self.choices.below(2):
                return tuple([Constraint(each.left.union(*atoms), each.right) for each in old])
            return old and self.among(old, [Constraint(each, TOP) for each in atoms])

        self.in_signatures(lambda s: replace(s, postcondition=more(s.postcondition)))

    def subclass(self, parent: str, number: int, methods: tuple[Method[Any], ...]) -> Class[Any]:
        return Class(self.world.names.get("class", "", number), parent, (), methods)

    def classes(self) -> None:
        """Many more classes, each with a method that does nothing."""
        old = self.program.classes
        new = [
            self.subclass(self.pick(old).name, len(old) + at, (self.world.idle_method(()),))
            for at in range(self.width)
        ]
        self.program = Program(self.among(old, new))

    def methods(self, *, are_overridden: bool = False) -> None:
        """Many more methods in one class, which do nothing."""
        classes = list(self.program.classes)
        owner = classes[at := self.choices.below(len(classes))]
        idle = tuple([self.world.idle_method(()) for _ in range(self.width)])
        classes[at] = replace(owner, methods=self.among(owner.methods, idle))
        if are_overridden:
            classes.append(self.subclass(owner.name, len(classes), idle))
        self.program = Program(classes)

    def assume_public(self) -> None:
        """What is needed of the crowd then follows, without being assumed to the letter."""
        flows = [Constraint(domain_of((name,)), BOT) for name in self.crowd]
        self.in_signatures(lambda s: replace(s, precondition=self.among(s.precondition, flows)))

    def statements(self) -> None:
        """Many copies within a crowd, each of which needs a flow of its own."""
        self.add_crowd()
        (value,) = self.add_fields("number", "FDELTA")
        copies = [
            tree.Write(path_expression((high,)), value, path_expression((low, value)))
            for low, high in pairwise(self.crowd)
        ]
        self.in_some_block(lambda block: self.among(block, copies))

    def demands(self) -> None:
        """Many statements that each need a flow from all of the crowd, and have it."""
        self.add_crowd()
        (value,) = self.add_fields("number", "FDELTA")
        first, *others = [path_expression((name, value)) for name in self.crowd]
        total = reduce(partial(Binary, "+"), others, first)
        owner, count = path_expression((self.crowd[0],)), Size.DEMANDS.large(self.choices)
        writes = [tree.Write(owner, value, total) for _ in range(1 + count // self.width)]
        self.in_entry(lambda body: self.among(body, writes))
        self.assume_public()
        self.renew()

    def stir(self) -> None:
        """One of the crowd is assigned to, or written to, anywhere."""
        value = self.pick((path_expression((self.pick(self.crowd),)), _THIS, Constant(None)))
        name, links = self.pick(self.crowd), self.world.fields["reference"]
        new: Statement = tree.Assign(name, value)
        if links and self.choices.below(2):
            new = tree.Write(path_expression((name,)), self.pick(links), value)
        self.in_some_block(lambda block: self.among([new], block))

    def renew(self) -> None:
        """Each of the crowd is first assigned itself, so no flow about it is known on the spot."""
        same = [tree.Assign(name, path_expression((name,))) for name in self.crowd]
        self.in_entry(lambda body: (*same, *body))

    def stir_in_branches(self, count: int) -> None:
        """Each branch can double the cases of a needed flow."""
        branches = [
            tree.If(ONE, (tree.Assign(name, _THIS),), ())
            for name in self.choices.shuffled(self.crowd)[:count]
        ]
        self.in_entry(lambda body: (*branches, *body))
