"""What a typing claims of every step of a run (thesis, 3.11, 3.12 and C.7).

The checker supplies the claims, and the definitions judge them. A bug shows here at the statement
where it happens, long before a leak would reach the end of the method.
"""

from collections.abc import Sequence
from typing import NamedTuple

from dsd_base.diagnostics import NOWHERE, Place
from dsd_base.lattice import Domain, Lattice
from dsd_core.ir import instructions as ir
from dsd_core.labels.label import Flow, Label, show_flow, show_label, sorted_flows
from dsd_core.runtime.outcome import StuckError, Watcher
from dsd_core.runtime.state import Slots, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_head
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import callee_state, domain_of_type, label_value
from dsd_oracles.experiment import Build, experiment

CONSTRAINTS, PC_VALUE, CONFINEMENT, REGIONS = "constraints", "pc", "confinement", "regions"


def constraints_hold(toolchain: Toolchain, case: Case) -> Verdict:
    return _verdict(toolchain, case, CONSTRAINTS)


def pc_keeps_its_value(toolchain: Toolchain, case: Case) -> Verdict:
    return _verdict(toolchain, case, PC_VALUE)


def confinement(toolchain: Toolchain, case: Case) -> Verdict:
    return _verdict(toolchain, case, CONFINEMENT)


def confluence_stacks(toolchain: Toolchain, case: Case) -> Verdict:
    if experiment(toolchain, case).build.is_source:
        return SKIPPED
    return _verdict(toolchain, case, REGIONS)


class Breach(NamedTuple):
    evidence: str
    place: Place


def _verdict(toolchain: Toolchain, case: Case, lemma: str) -> Verdict:
    found = None if case.is_stateless else breaches(toolchain, case)
    if found is None:
        return SKIPPED
    return violated(found[lemma].evidence) if lemma in found else HOLDS


def breaches(toolchain: Toolchain, case: Case) -> dict[str, Breach] | None:
    """The first breach of each lemma in the left run; None if the program is rejected."""
    trial = experiment(toolchain, case)
    build = trial.build
    if not build.is_typed(build.own_level):
        return None
    found: dict[str, Breach] | None = trial.notes.get("breaches")
    if found is None:
        if "monitor" not in build.notes:
            build.notes["monitor"] = _Monitor(build)
        found = trial.notes["breaches"] = build.notes["monitor"].observe(case)
    return found


class _Claim(NamedTuple):
    constraints: list[Flow]
    pc: Label
    types: dict[str, str]


class _Monitor(Watcher):
    lattice: Lattice

    def __init__(self, build: Build) -> None:
        self.build = build
        self.claims: dict[int, _Claim] = {}
        for name, typing in build.own_typings.items():
            types = build.types[name]
            if not build.is_source:
                types = types | build.ir_checkers[name].temporary_types
            for site, (point, pc) in typing.graph.sites.items():
                constraints = typing.constraints(point)
                # Callers count on the signature's pc, whatever the checker made of it.
                floor = pc | build.program.methods[name].signature.pc
                if constraints or floor:
                    self.claims[site] = _Claim(sorted_flows(constraints), floor, types)
        self.has_claims = bool(self.claims) or not build.is_source
        if self.has_claims:
            self.interpreter = build.load(build.own_level, self)

    def observe(self, case: Case) -> dict[str, Breach]:
        self.found: dict[str, Breach] = {}
        if self.has_claims:
            self.lattice = case.lattice
            self.begun: list[tuple[Domain, State | None]] = []
            self.open_regions: list[list[int]] = [[]]
            self.interpreter.run(case.method, case.left, case.lattice, case.fuel)
        return self.found

    def report(self, lemma: str, statement: tree.Statement, what: str) -> None:
        self.found.setdefault(
            lemma, Breach(f"at `{show_head(statement)}`, {what}", statement.place)
        )

    def before(self, statement: tree.Statement, state: State) -> None:
        if type(statement) is tree.Call:
            self.open_regions.append([])
        claim = self.claims.get(id(statement))
        if claim is None:
            return
        lattice = self.lattice
        for atom, right in claim.constraints:
            low = label_value((atom,), state, lattice)
            if low is not lattice.bottom and not low.flows_to(
                high := label_value(right, state, lattice)
            ):
                flow = show_flow((atom, right))
                what = f"the checker counts on {flow}, but in the left run that is {low} ~> {high}"
                self.report(CONSTRAINTS, statement, what)
        if claim.pc and not isinstance(statement, _CONTROL):
            pc = label_value(claim.pc, state, lattice)
            self.begun.append((pc, None if pc is lattice.bottom else state.copy()))
            if type(statement) is tree.Call and pc is not lattice.bottom:
                self.entering(statement, state, pc)

    def entering(self, call: tree.Call, state: State, pc: Domain) -> None:
        """All that is known of a callee is that it writes nothing below its own pc."""
        program = self.build.program
        try:
            start = callee_state(program, call, state, self.lattice)
        except StuckError:
            return
        floor = label_value(program.methods[call.method].signature.pc, start, self.lattice)
        if not pc.flows_to(floor):
            what = f"the left run is under pc {pc}, and calls a method that may write at {floor}"
            self.report(CONFINEMENT, call, what)

    def after(self, statement: tree.Statement, state: State) -> None:
        if type(statement) is tree.Call:
            self.open_regions.pop()
        claim = self.claims.get(id(statement))
        if claim is None or not claim.pc:
            return
        pc, old = self.begun.pop()
        if (now := label_value(claim.pc, state, self.lattice)) is not pc:
            what = f"the pc {show_label(claim.pc)} changes from {pc} to {now} in the left run"
            self.report(PC_VALUE, statement, what)
        if old is None:
            return
        changed = self.changed_below(pc, old.store, state.store, claim.types, "xdelta")
        for address, fields in enumerate(old.heap):
            types = self.build.program.field_types
            if name := self.changed_below(pc, fields, state.heap[address], types, "fdelta"):
                changed = f"@{address}.{name}"
        if changed:
            what = f"the left run changes {changed} under pc {pc}, which does not flow there"
            self.report(CONFINEMENT, statement, what)

    def changed_below(
        self, pc: Domain, old: Slots, new: Slots, types: dict[str, str], own: str
    ) -> str | None:
        if old != new:
            for name, value in old.items():
                domain = domain_of_type(types[name], old[own], self.lattice)
                if new[name] != value and not pc.flows_to(domain):
                    return name
        return None

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        """The confluence stack at each address is the regions that the run really has open."""
        checker, really = self.build.ir_checkers[method], self.open_regions[-1]
        instruction = checker.code.instructions[address]
        if type(instruction) is ir.Block and not instruction.assignments:
            return
        context = checker.contexts.get(address)
        claimed, region = [], context and context.confluence_stack
        while region:
            claimed.append(region.address)
            region = region.below
        place = instruction.place if instruction else NOWHERE
        if claimed[::-1] != really:
            what = f"the checker has regions {claimed[::-1]} open, and the left run {really}"
            self.found.setdefault(REGIONS, Breach(f"at address {address}, {what}", place))
        if type(instruction) is ir.OpenRegion:
            really.append(instruction.target)
        elif type(instruction) is ir.CloseRegion:
            if really[-1:] != [instruction.target]:
                what = f"cjmp {instruction.target} leaves a region that the left run is not in"
                self.found.setdefault(REGIONS, Breach(f"at address {address}, {what}", place))
            del really[-1:]


_CONTROL = (tree.If, tree.While, tree.Skip)
