"""Bugs that no small, single method shows: they need size, odd numbers, or a user's way in."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from dsd_base.diagnostics import Diagnostic
from dsd_core.bytecode.compiler import Compiler
from dsd_core.certificates.mapping import AddressType
from dsd_core.certificates.verifier import Verifier
from dsd_core.ir import instructions as ir
from dsd_core.ir.regions import Context, Region, Regions
from dsd_core.labels.label import Flow, Label, atoms_of, mentions_variable
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.graph import Edge, Failure
from dsd_core.rules.inference import Goal, Inference
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, SourceProgram, flows_of
from dsd_core.syntax.wellformed import Review
from dsd_core.toolchain import Toolchain
from dsd_fuzz.mutants.parts import mutant


@mutant("check-source-last-class-only")
class LastClassOnly(Toolchain):
    """`dsd check` looks at the methods of the last class only."""

    def check_source(self, program: SourceProgram) -> list[Diagnostic]:
        checked = {method.name for method in program.classes[-1].methods}
        trusted = program.map_methods(lambda m: m if m.name in checked else m.with_body(None))
        return super().check_source(trusted)


def _literal(expression: tree.Expression) -> int | None:
    sign = 1
    if type(expression) is tree.Binary and (expression.operator, expression.left) == _MINUS:
        sign, expression = -1, expression.right
    value = expression.value if type(expression) is tree.Constant else None
    return sign * value if isinstance(value, int) else None


_MINUS = ("-", tree.Constant(0))


@mutant("fold-floor-division")
class FoldsRoundingDown(Compiler):
    """`/` and `%` on two literals are folded, and round down instead of toward zero."""

    def expression(self, expression: tree.Expression) -> None:
        if type(expression) is tree.Binary and expression.operator in ("/", "%"):
            left, right = _literal(expression.left), _literal(expression.right)
            if left is not None and right is not None and right not in (0, -1):
                self.emit("push", divmod(left, right)[expression.operator == "%"], expression.place)
                return
        super().expression(expression)


@mutant("long-jump-8-bit-offset")
class ShortJumps(Compiler):
    """A forward jump keeps only seven bits of its distance."""

    def aim(self, address: int, target: int) -> None:
        super().aim(address, address + (target - address) % 128)


@mutant("ir-region-interned-without-pc")
class FirstPcWins(Regions):
    """Regions with one end and one stack below are the same, whatever pc each is to restore."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self.first_pcs: dict[tuple[int, Region | None], Label] = {}

    def region(self, address: int, pc: Label, below: Region | None) -> Region:
        return super().region(address, self.first_pcs.setdefault((address, below), pc), below)


@mutant("local-may-shadow-parameter")
class LocalsShadow(Review):
    """A local variable may have the name of a parameter."""

    def signature(self, method: Method[Any]) -> None:
        self.declare("variable", method.locals)
        super().signature(replace(method, locals=()))


@mutant("new-skips-grandparent-fields")
class OneParentOnly(Rules):
    """T-NEW asks nothing of the arguments for fields from two or more classes up."""

    def new(self, step: Step, new: tree.New, fixed: Label) -> None:
        parents = {each.name: each.parent for each in self.program.classes}
        grandparent = parents.get(parents[new.class_name] or "")
        far = len(self.program.layouts[grandparent]) if grandparent else 1
        unseen = (tree.Constant(0),) * (far - 1)
        arguments = (new.arguments[0], *unseen, *new.arguments[far:])
        super().new(step, replace(new, arguments=arguments), fixed)


@mutant("obligations-fixpoint-two-rounds")
class TwoRounds(Inference):
    """An obligation is carried back through one point at most twice, then taken to be stable."""

    def trace(self, goals: Sequence[Goal], *, open_entry: bool) -> Failure | None:
        self.passes: Counter[int] = Counter()
        return super().trace(goals, open_entry=open_entry)

    def edges_into(self, point: int) -> list[Edge]:
        self.passes[point] += 1
        return super().edges_into(point) if self.passes[point] <= 2 else []


@mutant("postcondition-first-flow-only")
class FirstPromiseOnly(Inference):
    """Only the first constraint of a postcondition is checked."""

    def goals(self) -> Iterator[Goal]:
        first = flows_of(self.signature.postcondition[:1])
        return (g for g in super().goals() if g[0] != "method.postcondition" or g[1] in first)


def _has_write(body: Any) -> bool:
    if isinstance(body, Code):
        return any(each.opcode == "putf" for each in body)
    if isinstance(body, ir.IrCode):
        blocks = [each for each in body.instructions if type(each) is ir.Block]
        body = tuple([each for block in blocks for each in block.assignments])
    return any(type(each) is tree.Write for each in tree.walk_statements(body))


@mutant("purity-ignores-nested-calls")
class ShallowPurity(Rules):
    """Flows on fields survive a call to a method that writes none, whatever its own callees do."""

    def before_call(self, call: tree.Call, flow: Flow) -> list[Flow]:
        body = self.program.methods[call.method].body
        if body is None or _has_write(body) or mentions_variable(atoms_of(flow), call.target):
            return super().before_call(call, flow)
        return [flow]


@mutant("verifier-skips-back-edges")
class ForwardEdgesOnly(Verifier):
    """Constraints are checked only on edges that go forward."""

    def instruction(self, address: int, instruction: ir.IrInstruction, before: AddressType) -> None:
        self.address = address
        super().instruction(address, instruction, before)

    def edge(self, kind: str, known: Iterable[Flow], target: int, context: Context) -> None:
        if kind == "edge" and target <= self.address and target in self.mapping:
            known = self.mapping[target].constraints
        super().edge(kind, known, target, context)
