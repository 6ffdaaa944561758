"""What a typing, or a certificate, claims of each step of a method."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from dsd_base.diagnostics import Place
from dsd_core.certificates.mapping import AddressType, MethodCertificate
from dsd_core.ir import instructions as ir
from dsd_core.labels.label import BOT, VARIABLE_TYPES, Atom, Flow, Label, atoms_of
from dsd_core.rules.inference import Inference
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, flows_of

Flows = frozenset[Flow]
_NO_FLOWS: Flows = frozenset()


class Branching(NamedTuple):
    """One way out of a test. `inner_pc` is the pc of what the test decides about, if anything."""

    condition: tree.Expression
    is_taken: bool
    inner_pc: Label | None


class Claim(NamedTuple):
    """From any state with `before`, the action keeps secrets under `pc`, and leads to `after`.

    Without an action, control just moves on. `site` is a statement, an address, or words.
    """

    site: tree.Statement | int | str
    place: Place
    types: Mapping[str, str]
    pc: Label
    before: Flows
    action: tree.Assignment | Branching | None
    after: Flows


class Incoherence(NamedTuple):
    """A claim about addresses or regions that is false of any run which gets there."""

    evidence: str
    place: Place
    address: int | None = None


def source_claims(method: Method[tree.Statements], typing: Inference) -> list[Claim]:
    walk, signature = _SourceWalk(method.variable_types(), typing), method.signature
    promised = frozenset(flows_of(signature.postcondition))
    start = walk.block(method.body or (), promised, signature.pc)
    return [*walk.claims, _entry(method, walk.types, start)]


class _SourceWalk:
    def __init__(self, types: Mapping[str, str], typing: Inference) -> None:
        self.types, self.typing, self.sites = types, typing, typing.graph.sites
        self.claims: list[Claim] = []

    def block(self, statements: tree.Statements, after: Flows, outer_pc: Label) -> Flows:
        """Returns what is claimed at the start."""
        sites = self.sites
        for statement in reversed(statements):
            if id(statement) not in sites:
                # The checker says nothing of it, so only whole runs can judge it.
                after = _NO_FLOWS
                continue
            point, pc = sites[id(statement)]
            before, pc = frozenset(self.typing.constraints(point)), pc | outer_pc
            head = (statement, statement.place, self.types, pc, before)
            if type(statement) is tree.If:
                ways = (True, statement.then, after), (False, statement.otherwise, after)
            elif type(statement) is tree.While:
                ways = (True, statement.body, before), (False, (), after)
            else:
                action = None if isinstance(statement, _NO_ASSIGNMENT) else statement
                self.claims.append(Claim(*head, action, after))
                after = before
                continue
            for is_taken, arm, end in ways:
                start = self.block(arm, end, pc)
                inner = {sites[id(each)][1] | pc for each in arm if id(each) in sites}
                for each in sorted(inner, key=sorted) or (None,):
                    branching = Branching(statement.condition, is_taken, each)
                    self.claims.append(Claim(*head, branching, start))
            after = before
        return after


_NO_ASSIGNMENT = (tree.Skip, tree.If, tree.While)


def _entry(method: Method[Any], types: Mapping[str, str], start: Flows) -> Claim:
    given = frozenset(flows_of(method.signature.precondition))
    if not start <= given:
        # All but the inputs start as null, and a path from null counts as the least domain.
        inputs = {"TOP", "this", *[slot.name for slot in method.signature.parameters]}
        given |= {(a, BOT) for flow in start for a in atoms_of(flow) if a[0] not in inputs}
    return Claim(f"the entry of '{method.name}'", method.place, types, BOT, given, None, start)


def override_claims(first: Method[Any], override: Method[Any]) -> list[Claim]:
    """Callers know only the overridden method's signature, whether or not this program has any."""
    ours, theirs = override.signature, first.signature
    names = {a.name: b.name for a, b in zip(ours.parameters, theirs.parameters, strict=True)}

    def renamed(atom: Atom) -> Atom:
        return (names.get(atom[0], atom[0]), *atom[1:])

    needed = [(renamed(a), frozenset(map(renamed, r))) for a, r in flows_of(ours.precondition)]
    given, taken = first.variable_types(), override.variable_types()
    passed = [(given[b], taken[a]) for a, b in (("this", "this"), *names.items())]
    for low, high in (*passed, (ours.return_type, theirs.return_type)):
        needed += _below(VARIABLE_TYPES[low], VARIABLE_TYPES[high])
    needed += _below(theirs.pc, frozenset(map(renamed, ours.pc)))
    steps = {
        "entry": (flows_of(theirs.precondition), needed),
        "exit": (flows_of(ours.postcondition), flows_of(theirs.postcondition)),
    }
    place, types = override.place, given
    return [
        Claim(
            f"the {end} of '{override.name}'",
            place,
            types,
            BOT,
            frozenset(old),
            None,
            frozenset(new),
        )
        for end, (old, new) in steps.items()
    ]


def _below(low: Label, high: Label) -> Flows:
    return _NO_FLOWS if low <= high else frozenset((atom, high) for atom in low - high)


_Regions = tuple[tuple[int, Label], ...]
"""The address at which each open region ends, and the pc to go back to. Outermost first."""


def ir_claims(method: Method[Any], claimed: MethodCertificate) -> Iterator[Claim | Incoherence]:
    """For every address that the entry leads to. A pc may rise anywhere, and fall only at cjmp."""
    code: ir.IrCode = method.body or ir.IrCode((), (), ())
    mapping, signature = claimed.mapping, method.signature
    types = {
        **dict.fromkeys(code.temporaries, "TOP"),
        **claimed.temporaries,
        **method.variable_types(),
    }
    regions: dict[int | None, _Regions] = {None: ()}
    for number, stack in enumerate(claimed.stacks):
        regions[number] = (*regions[stack.below], (stack.address, stack.pc))
    if 0 not in mapping:
        yield Incoherence("the entry has no type", method.place)
        return
    entry = mapping[0]
    yield _entry(method, types, entry.constraints | _below(signature.pc, entry.pc))
    if regions[entry.stack]:
        yield Incoherence("regions are said to be open at the entry", method.place)
    seen, pending = {0}, [0]
    for address in pending:
        row = mapping[address]
        known = row.constraints
        if address == len(code.instructions):
            promised = frozenset(flows_of(signature.postcondition))
            yield Claim("the exit", method.place, types, BOT, known, None, promised)
            continue
        instruction = code.instructions[address]
        if instruction is None:
            yield Incoherence(f"address {address} is reached, and has no IR", method.place)
            continue
        place = instruction.place
        if type(instruction) is ir.Block and instruction.assignments:
            ends = (*row.after, *[_NO_FLOWS] * len(instruction.assignments))
            for assignment, after in zip(instruction.assignments, ends, strict=False):
                yield Claim(assignment, place, types, row.pc, known, assignment, after)
                known = after
        for target, is_taken in _successors(address, instruction):
            there = mapping.get(target)
            if there is None:
                yield Incoherence(
                    f"address {address} leads to {target}, which has no type", place, address
                )
                continue
            if target not in seen:
                seen.add(target)
                pending.append(target)
            is_exit = target == len(code.instructions)
            is_same = (there.constraints, there.pc, there.stack) == (known, row.pc, row.stack)
            if is_same and type(instruction) is ir.Block and not is_exit:
                continue
            needs = _context_needs(instruction, row, there, regions, is_exit)
            if needs is None:
                what = f"the regions open at {target} are not those that a run from here has open"
                yield Incoherence(f"at address {address}, {what}", place, address)
                continue
            action = None
            if type(instruction) is ir.Branch:
                action = Branching(instruction.condition, is_taken, None if is_exit else there.pc)
            yield Claim(address, place, types, row.pc, known, action, there.constraints | needs)


def _successors(address: int, instruction: ir.IrInstruction) -> tuple[tuple[int, bool], ...]:
    if type(instruction) is ir.Branch:
        return (instruction.target, True), (address + 1, False)
    if type(instruction) is ir.Jump or type(instruction) is ir.CloseRegion:
        return ((instruction.target, True),)
    return ((address + 1, False),)


def _context_needs(
    instruction: ir.IrInstruction,
    here: AddressType,
    there: AddressType,
    regions: Mapping[int | None, _Regions],
    is_exit: bool,
) -> Flows | None:
    """The flows that keep the pcs from falling along an edge. None if the regions do not fit."""
    pc, really, said = here.pc, regions[here.stack], regions[there.stack]
    if type(instruction) is ir.OpenRegion:
        really = (*really, (instruction.target, pc))
    elif type(instruction) is ir.CloseRegion:
        if not really or really[-1][0] != instruction.target:
            return None
        pc, really = really[-1][1], really[:-1]
    if is_exit:
        # Another run may close the regions that this one leaves open, and go on under their pc.
        return _below(pc, really[0][1]) if really else _NO_FLOWS
    if really is said:
        return _below(pc, there.pc)
    if [end for end, _ in really] != [end for end, _ in said]:
        return None
    saved = [_below(low, high) for (_, low), (_, high) in zip(really, said, strict=True)]
    return _below(pc, there.pc).union(*saved)
