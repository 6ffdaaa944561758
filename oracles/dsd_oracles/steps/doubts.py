"""Sketches the states in which a step might break its claim.

A place is named by its path in the state before the step, and no two paths lead to one object
unless a sketch says so. Two domains are enough: if a flow fails in some lattice, it fails when all
that lies below its right side is called low, and the rest high. So the worst state makes low only
what has to be, by the claims.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from dsd_core.labels.label import BOT, TOP, TOP_ATOM, XDELTA, Atom, Flow, Label, Path
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, Program, flows_of
from dsd_oracles.calls import CallGraph, methods_called
from dsd_oracles.steps.claims import Branching, Claim
from dsd_oracles.steps.conditions import ways_to

RESULT = "$result"
"""The variable in which a sketch keeps what a callee will return."""

Alias = tuple[Path, Path]
"""The first path leads to the object of the second, which is no longer."""
_Value = Path | Label
"""What a place held, or else a domain. Anything else counts as the least domain."""


class Doubt(NamedTuple):
    """Where `known` holds and `low` is low, something in `high` need not be."""

    known: Sequence[Flow]
    low: Label
    high: Label
    alias: Alias | None


def lowered(low: Iterable[Atom], known: Sequence[Flow]) -> set[Atom]:
    """All that must be low as well."""
    inside = set(low)
    waiting: dict[Atom, list[Flow]] = {}
    for flow in (pending := list(known)):
        atom, right = flow
        if lacking := right - inside:
            waiting.setdefault(next(iter(lacking)), []).append(flow)
        elif atom not in inside:
            inside.add(atom)
            pending += waiting.pop(atom, ())
    return inside


def followed(path: Path, alias: Alias | None) -> Path:
    if alias is None:
        return path
    length = len(alias[0])
    while path[:length] == alias[0]:
        path = alias[1] + path[length:]
    return path


def paths_in(expression: tree.Expression) -> Iterator[Path]:
    pending = [expression]
    while pending:
        node = pending.pop()
        if type(node) is tree.Binary:
            pending += (node.left, node.right)
        elif type(node) is not tree.Constant and (path := tree.path_of(node)):
            yield path


class Sketch:
    """One step, on places instead of values."""

    def __init__(self, program: Program[Any], claim: Claim, alias: Alias | None = None) -> None:
        self.program, self.claim, self.alias = program, claim, alias
        self.known: list[Flow] = list(claim.before)
        if alias is not None:
            self.known = [
                (followed(a, alias), right and self.label(right)) for a, right in self.known
            ]
        self.owner = self.value(claim.action.owner) if type(claim.action) is tree.Write else None
        self.doubts: list[Doubt] = []
        self.possible_aliases: list[Path] = []
        # Whether a claim counts on a callee to leave a field alone, which only a run can judge.
        self.rests_on_callee = False

    def label(self, label: Label) -> Label:
        return frozenset([followed(a, self.alias) for a in label]) if self.alias else label

    def expect(self, high: Label, low: Label) -> None:
        if high <= low or TOP_ATOM in low:
            return
        before = self.claim.before
        if any((atom, low) not in before for atom in high if atom not in low):
            inside = lowered(low, self.known)
            if TOP_ATOM not in inside and not high <= inside:
                self.doubts.append(Doubt(self.known, low, high, self.alias))

    def value(self, expression: tree.Expression) -> _Value:
        if type(expression) is tree.Constant:
            return TOP if expression.value == "TOP" else BOT
        if type(expression) is tree.Binary:
            if expression.operator != "\\/":
                return BOT
            return self.domain(expression.left) | self.domain(expression.right)
        return followed(path, self.alias) if (path := tree.path_of(expression)) else BOT

    def domain(self, expression: tree.Expression) -> Label:
        return self.further(self.value(expression), ())

    def further(self, value: _Value, names: Path) -> Label:
        """The domain that lies so many fields on from a value."""
        if isinstance(value, tuple):
            return frozenset([followed(value + names, self.alias)])
        return BOT if names else value

    def secrecy(self, place: Path) -> Label:
        """The domain that an observer needs, to see a variable or a field."""
        if len(place) == 1:
            return _dependent(self.claim.types[place[0]], XDELTA)
        return _dependent(self.program.field_types[place[-1]], frozenset([(*place[:-1], "fdelta")]))

    def read_by(self, expression: tree.Expression) -> Label:
        label = BOT
        for path in paths_in(expression):
            for length in range(len(path)):
                label |= self.secrecy(path[: length + 1])
        return label

    def afterwards(self, atom: Atom) -> Label:
        action = self.claim.action
        if atom == TOP_ATOM:
            return TOP
        if type(action) is tree.Write:
            return self.after_write(atom, action)
        if not isinstance(action, tree.Assign | tree.New | tree.Call) or atom[0] != action.target:
            return frozenset([atom])
        if type(action) is tree.Assign:
            return self.further(self.value(action.value), atom[1:])
        if type(action) is tree.New:
            fields = zip(self.program.layouts[action.class_name], action.arguments, strict=False)
            argument = dict(fields).get(atom[1]) if atom[1:] else None
            return self.further(self.value(argument), atom[2:]) if argument else BOT
        return frozenset([(RESULT, *atom[1:])])

    def after_write(self, atom: Atom, write: tree.Write) -> Label:
        value: _Value = followed(atom[:1], self.alias)
        rest = atom[1:]
        while write.name in rest and isinstance(value, tuple):
            at = rest.index(write.name)
            holder, rest = followed(value + rest[:at], self.alias), rest[at + 1 :]
            if holder == self.owner:
                value = self.value(write.value)
            else:
                self.possible_aliases.append(holder)
                value = followed((*holder, write.name), self.alias)
        return self.further(value, rest)

    def all_afterwards(self, label: Label) -> Label:
        return BOT.union(*map(self.afterwards, label))

    def doubt_claims(self, flows: Iterable[Flow] | None = None) -> None:
        claim, action = self.claim, self.claim.action
        changed = action.name if type(action) is tree.Write else getattr(action, "target", None)

        def may_change(atoms: Iterable[Atom]) -> bool:
            return any(changed in atom for atom in atoms)

        for flow in claim.after if flows is None else flows:
            atom, right = flow
            if flow not in claim.before or changed in atom or may_change(right):
                self.expect(self.afterwards(atom), self.all_afterwards(right))
        if may_change(pc := claim.pc):
            old, new = self.label(pc), self.all_afterwards(pc)
            self.expect(old, new)
            self.expect(new, old)

    def doubt_change(self, place: Path, causes: Label, value: Label) -> None:
        self.expect(causes | self.claim.pc, self.secrecy(place))
        if place == ("xdelta",) or (len(place) > 1 and place[-1] == "fdelta"):
            # What this domain hid may come into view.
            self.expect(frozenset([place]), value)

    def doubt_assign(self, assign: tree.Assign) -> None:
        self.doubt_change((assign.target,), self.read_by(assign.value), self.domain(assign.value))

    def doubt_write(self, write: tree.Write) -> None:
        if owner := tree.path_of(write.owner):
            causes = self.read_by(write.owner) | self.read_by(write.value)
            self.doubt_change((*owner, write.name), causes, self.domain(write.value))

    def doubt_new(self, new: tree.New) -> None:
        self.doubt_change((new.target,), BOT, BOT)
        own, reference = self.domain(new.arguments[0]), self.secrecy((new.target,))
        for name, argument in zip(
            self.program.layouts[new.class_name], new.arguments, strict=False
        ):
            field = _dependent(self.program.field_types[name], own)
            self.expect(self.read_by(argument), field | reference)

    def doubt_call(self, call: tree.Call) -> None:
        callee, pc = self.program.methods[call.method].signature, self.claim.pc
        own = self.domain(call.arguments[0])
        passed = {"this": (callee.this_type, call.receiver)}
        for slot, argument in zip(callee.parameters, call.arguments, strict=False):
            passed[slot.name] = slot.type, argument

        def outside(label: Label) -> Label:
            atoms = label - TOP
            parts = [self.further(self.value(passed[a[0]][1]), a[1:]) for a in atoms]
            return (label & TOP).union(*parts)

        for each in callee.precondition:
            self.expect(outside(each.left), outside(each.right))
        self.expect(pc, outside(callee.pc))
        for security_type, argument in passed.values():
            self.expect(self.read_by(argument), _dependent(security_type, own) | pc)
        if self.program.overrides and len(bodies := self.bodies_of(call)) > 1:
            picking = self.read_by(call.receiver)
            self.expect(picking, outside(callee.pc))
            if any(each.body is None for each in bodies):
                self.expect(picking, self.secrecy((call.target,)))
        promised = [_of_result(flow) for flow in flows_of(callee.postcondition)]
        self.known = self.known + promised
        self.doubt_change((call.target,), _dependent(callee.return_type, own), BOT)
        self.rests_on_callee = self.counts_on(call, promised)

    def bodies_of(self, call: tree.Call) -> list[Method[Any]]:
        return methods_called(self.program, self.program.methods[call.method].called_as)

    def counts_on(self, call: tree.Call, promised: Sequence[Flow]) -> bool:
        """Whether the pc, or a flow that is claimed after a call, is about what it may write."""
        pc, after = self.claim.pc, self.claim.after
        if not after and not pc:
            return False
        written = CallGraph(self.program).writable_by([self.program.methods[call.method]])
        links = written - {"fdelta"}
        for atom, right in after if written else ():
            paths = [each for each in (atom, *right) if each[0] != call.target]
            may_rise = "fdelta" in written and len(atom) > 1 and atom[0] != call.target
            if may_rise or any(not links.isdisjoint(each[1:]) for each in paths):
                inside = lowered(self.all_afterwards(right), promised)
                if TOP_ATOM not in inside and not self.afterwards(atom) <= inside:
                    return True
        return any(not written.isdisjoint(atom[1:]) for atom in pc)

    def doubt_branch(self, branching: Branching) -> None:
        """Each way in which the condition can come out so is sketched on its own."""
        if branching.inner_pc is not None:
            self.expect(self.read_by(branching.condition), branching.inner_pc)
        if not self.claim.after <= self.claim.before:
            known = self.known
            for flows in ways_to(branching.condition, branching.is_taken, self.domain):
                self.known = known + flows
                self.doubt_claims()

    def doubt_aliases(self, owner: Path) -> None:
        """What holds with no alias also holds with one, unless a path starts where either does."""
        is_in_doubt = bool(self.doubts)
        for root, others in groupby(sorted(set(self.possible_aliases)), key=lambda path: path[0]):
            flows = [
                (atom, right)
                for atom, right in self.claim.after
                if is_in_doubt or any(each[0] in (root, owner[0]) for each in (atom, *right))
            ]
            for other in others:
                alias = (other, owner) if len(other) >= len(owner) else (owner, other)
                aliased = Sketch(self.program, self.claim, alias)
                aliased.doubt_claims(flows)
                self.doubts += aliased.doubts

    def look(self) -> "Sketch":
        action = self.claim.action
        if type(action) is tree.Assign:
            self.doubt_assign(action)
        elif type(action) is tree.Write:
            self.doubt_write(action)
        elif type(action) is tree.New:
            self.doubt_new(action)
        elif type(action) is tree.Call:
            self.doubt_call(action)
        elif type(action) is Branching:
            self.doubt_branch(action)
            return self
        elif self.claim.after <= self.claim.before:
            return self
        self.doubt_claims()
        if type(action) is tree.Write and (owner := tree.path_of(action.owner)):
            self.doubt_aliases(owner)
        return self


def _dependent(security_type: str, own: Label) -> Label:
    return BOT if security_type == "BOT" else TOP if security_type == "TOP" else own


def _of_result(flow: Flow) -> Flow:
    def renamed(atom: Atom) -> Atom:
        return (RESULT, *atom[1:]) if atom[0] == "ret" else atom

    return renamed(flow[0]), frozenset(map(renamed, flow[1]))
