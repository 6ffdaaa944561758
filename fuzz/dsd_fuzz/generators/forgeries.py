"""Certified programs, then changed in one spot of their mapping, their signatures or their code."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from dsd_core.certificates.mapping import AddressType, Certificate, Constraints, MethodCertificate
from dsd_core.labels.label import BOT, Label, sorted_flows
from dsd_core.syntax.instructions import JUMPS, Code
from dsd_core.syntax.program import Method, flows_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.extended.summaries import with_shorter_summary
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.near_misses import beside_the_original, near_miss
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.probes import compiled, of_source, probe_programs
from dsd_fuzz.generators.programs import Generated, asking_of_source, well_typed_program
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.surgery import successors
from dsd_fuzz.generators.tuning import Effort, Extending, Forging, Missing, Planning, Size
from dsd_oracles.case import Case
from dsd_oracles.experiment import experiment
from dsd_oracles.steps.judges import RESTS_ON_CALLEE, review_certificate

_Item = TypeVar("_Item")
_Place = tuple[int, int]
"""An address, and how many of its assignments have been made."""


def _with_sets(row: AddressType, change: Callable[[Constraints], Constraints]) -> AddressType:
    """Cache `change`: thousands of addresses share one wide set, and must share the new one."""
    return AddressType(row.pc, row.stack, change(row.constraints), tuple(map(change, row.after)))


def forged_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    sizes = Sizes(choices, Size.OF_TYPING if choices.chance(Planning.FORGERY_MAY_BE_LARGE) else ())
    if choices.chance(Planning.FORGERY_FROM_EDITED_CODE):
        generated = bytecode_program(choices, toolchain, typed=True)
    elif sizes.large:
        generated = well_typed_program(choices, toolchain, Plan.for_forgery, sizes)
    else:
        plan, ask = Plan.for_forgery(choices, sizes), asking_of_source(toolchain)
        generated = next(probe_programs(choices, plan, ask, of_source), None)
    if generated:
        yield from forgeries_of(toolchain, generated, Effort.FORGERIES)
    if choices.chance(Planning.FORGERY_OF_A_LAPSE):
        yield from _lapses(choices, toolchain)


def _lapses(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    """A flow is assumed, disturbed and then used, and the certificate says that it never lapses."""

    def unasked(growth: Growth) -> Iterator[Method[Any]]:
        return growth.probes(Effort.WIDE_PROBES, unasked=1)

    plan = Plan.for_lapse(choices)
    for generated in probe_programs(choices, plan, asking_of_source(toolchain), unasked):
        yield from forgeries_of(toolchain, generated, 0)


def forgeries_of(
    toolchain: Toolchain, generated: Generated, count: int, changes: Sequence[str] = Forging.CHANGES
) -> Iterator[Case]:
    """First the honest program, then forgeries. One that verifies is also run."""
    generated = compiled(toolchain, generated)
    yield (honest := stateless_case(generated.program, generated.entry))
    build = experiment(toolchain, honest).build
    if build.ir is None:
        return
    if build.is_typed("ir"):
        forgers = [Forger(generated, build.certificate) for _ in range(count)]
        forgeries = [forger for forger in forgers if forger.forge(changes)]
    else:
        # What the checker had worked out when it refused is wrong in just the spot that it refused.
        forgeries = [Forger(generated, build.certificate) for _ in range(2)]
        forgeries[1].keep_precondition()
        if (choices := generated.world.choices).switches:
            forgeries.append(blind := Forger(generated, forgeries[1].certificate))
            blind.certificate = with_shorter_summary(choices, blind.certificate)
    # Those with the same program come together, since it is translated once for all of them.
    forgeries.sort(key=lambda forger: forger.program is not generated.program)
    is_first = True
    for forger in forgeries:
        forged = {**forger.certificate}
        yield (case := replace(honest, program=forger.program, certificate=forged))
        build = experiment(toolchain, case).build
        if build.verifies(forged):
            in_doubt = review_certificate(build, forged).verdict is RESTS_ON_CALLEE
            pairs, is_first = Effort.PAIRS_IN_DOUBT if in_doubt else int(is_first), False
            for case in replace(generated, program=forger.program).cases(pairs):
                yield replace(case, certificate=forged)


class Forger:
    """Each change says whether it found a spot."""

    def __init__(self, generated: Generated, honest: Certificate) -> None:
        self.generated, self.program, self.certificate = generated, generated.program, dict(honest)
        self.honest = honest
        self.choices = choices = generated.world.choices
        self.pick, self.chance = choices.pick, choices.chance
        is_entry = choices.chance(Missing.IN_ENTRY)
        self.name = generated.entry if is_entry else choices.pick(list(generated.growths))
        self.code: Code = self.program.methods[self.name].body or Code()
        self.claimed: MethodCertificate = honest[self.name]

    def forge(self, changes: Sequence[str] = Forging.CHANGES) -> bool:
        honest = self.claimed
        if self.choices.switches and self.chance(Extending.FORGES_A_SUMMARY):
            self.certificate = with_shorter_summary(self.choices, self.certificate)
            return self.certificate != self.honest
        getattr(self, self.pick(changes))()
        if self.name in self.certificate:
            self.certificate[self.name] = self.claimed
        is_same = self.claimed == honest and self.program is self.generated.program
        if self.name in self.certificate and self.chance(Missing.BESIDE_THE_ORIGINAL):
            self.move_beside_the_original()
        return not is_same or self.name not in self.certificate

    def move_beside_the_original(self) -> None:
        """The forged method becomes a copy, and the honest one stays."""
        changed = self.program.with_method(replace(self.program.methods[self.name]))
        self.program, originals = beside_the_original(self.generated, changed)
        for name, old in originals.items():
            self.certificate |= {name: self.certificate[old], old: self.honest[old]}

    def places(self) -> dict[_Place, Constraints]:
        return {
            (at, step): constraints
            for at, row in self.claimed.mapping.items()
            for step, constraints in enumerate((row.constraints, *row.after))
        }

    def opcode(self, address: int) -> str:
        opcode = self.code[address].opcode if address < len(self.code) else "exit"
        return "operand" if opcode in ("push", "load", "getf", "prim") else opcode

    def what_leads_to(self, place: _Place) -> str:
        address, step = place
        if step:
            return self.opcode(address)
        return "entry" if not address else "jump" if self.opcode(address - 1) in JUMPS else "edge"

    def stratified(self, options: list[_Item], kind_of: Callable[[_Item], Hashable]) -> _Item:
        """A kind first, and then one of that kind, since most addresses only build expressions."""
        kinds: dict[Hashable, list[_Item]] = {}
        for each in options:
            kinds.setdefault(kind_of(each), []).append(each)
        return self.pick(self.pick(list(kinds.values())))

    def extent(self, places: list[_Place]) -> tuple[_Place, _Place]:
        """The first and the last place of a change, around one of these."""
        place = self.stratified(places, self.what_leads_to)
        match self.pick(Forging.EXTENTS):
            case "up to there":
                return places[0], place
            case "from there":
                return place, places[-1]
            case "a stretch":
                return min(place, other := self.pick(places)), max(place, other)
        return place, place

    def reconstrain(
        self, places: list[_Place], change: Callable[[Constraints], Constraints]
    ) -> None:
        (start, stop), change = self.extent(places), cache(change)
        mapping = dict(self.claimed.mapping)
        for at, row in self.claimed.mapping.items():
            if start[0] <= at <= stop[0]:
                first, *after = [
                    change(each) if start <= (at, step) <= stop else each
                    for step, each in enumerate((row.constraints, *row.after))
                ]
                mapping[at] = AddressType(row.pc, row.stack, first, tuple(after))
        self.claimed = replace(self.claimed, mapping=mapping)

    def remap(
        self, addresses: list[int], change: Callable[[AddressType], AddressType | None]
    ) -> None:
        if addresses:
            (start, _), (stop, _) = self.extent([(at, 0) for at in addresses])
            rows = self.claimed.mapping.items()
            changed = {at: change(row) if start <= at <= stop else row for at, row in rows}
            mapping = {at: row for at, row in changed.items() if row is not None}
            self.claimed = replace(self.claimed, mapping=mapping)

    def drop_flow(self) -> None:
        places = self.places()
        if flows := sorted_flows(frozenset().union(*places.values())):
            gone = self.pick(flows)
            holding = [place for place, known in places.items() if gone in known]
            self.reconstrain(holding, lambda known: known - {gone})

    def forget_flow(self) -> None:
        """No place claims it, so the one fault is at its use."""
        if flows := sorted_flows(frozenset().union(*set(self.places().values()))):
            gone = {self.pick(flows)}
            without = cache(lambda known: known - gone)
            mapping = {at: _with_sets(row, without) for at, row in self.claimed.mapping.items()}
            self.claimed = replace(self.claimed, mapping=mapping)

    def drop_before_an_edge(self) -> None:
        """Stop claiming a flow at one edge's start, and wherever else that leads."""
        mapping, code = dict(self.claimed.mapping), self.code

        def following(address: int) -> list[int]:
            # A faulty checker may leave an address out.
            return [each for each in successors(code, address) if each in mapping]

        edges = [(at, to) for at in mapping for to in following(at) if mapping[to].constraints]
        if not edges:
            return
        start, end = self.stratified(
            edges, lambda e: (self.opcode(e[0]), (e[1] > e[0]) + (e[1] > e[0] + 1))
        )
        gone = {self.pick(sorted_flows(mapping[end].constraints))}
        without = cache(lambda known: known - gone)
        for at in (reached := [start]):
            mapping[at] = _with_sets(mapping[at], without)
            reached += [to for to in following(at) if to != end and to not in reached]
        self.claimed = replace(self.claimed, mapping=mapping)

    def add_flow(self) -> None:
        places = self.places()
        flows = sorted_flows(frozenset().union(*places.values()))
        is_old = flows and self.chance(Forging.FLOW_FROM_ELSEWHERE)
        moves = self.generated.growths[self.name]
        flow = self.pick(flows) if is_old else moves.some_flow()
        if not is_old and self.chance(Forging.NEW_FLOW):
            flow = moves.propose.flow()
        if lacking := [place for place, known in places.items() if flow not in known]:
            self.reconstrain(lacking, lambda known: known | {flow})

    def keep_precondition(self) -> None:
        """Claim it at every place, whatever is assigned on the way."""
        name = self.generated.entry
        given = frozenset(flows_of(self.program.methods[name].signature.precondition))
        keeping = cache(given.union)
        mapping = {at: _with_sets(row, keeping) for at, row in self.honest[name].mapping.items()}
        self.certificate[name] = replace(self.honest[name], mapping=mapping)

    def less(self, pc: Label) -> Label:
        return pc - {self.pick(sorted(pc))} if len(pc) > 1 and self.choices.below(2) else BOT

    def lower_pc(self) -> None:
        if raised := [at for at, row in self.claimed.mapping.items() if row.pc]:
            kept = self.less(self.claimed.mapping[self.pick(raised)].pc)
            self.remap(raised, lambda row: replace(row, pc=row.pc & kept))

    def change_region(self) -> None:
        if stacks := list(self.claimed.stacks):
            stack = stacks[at := self.choices.below(len(stacks))]
            stacks[at] = self.pick(
                (
                    replace(stack, pc=self.less(stack.pc)),
                    replace(stack, address=self.pick(list(self.claimed.mapping))),
                    replace(stack, below=self.pick([None, *range(at)])),
                )
            )
            self.claimed = replace(self.claimed, stacks=tuple(stacks))

    def move_to_other_stack(self) -> None:
        other = self.pick([None, *range(len(self.claimed.stacks))])
        addresses = [at for at, row in self.claimed.mapping.items() if row.stack != other]
        self.remap(addresses, lambda row: replace(row, stack=other))

    def forget_addresses(self) -> None:
        self.remap(list(self.claimed.mapping), lambda _: None)

    def forget_method(self) -> None:
        if self.choices.below(2):
            del self.certificate[self.name]
        else:
            self.claimed = replace(self.claimed, mapping={})

    def retype_temporary(self) -> None:
        if temporaries := dict(self.claimed.temporaries):
            del temporaries[name := self.pick(list(temporaries))]
            temporaries |= self.pick([{name: "BOT"}, {name: "XDELTA"}, {name: "TOP"}, {}])
            self.claimed = replace(self.claimed, temporaries=temporaries)

    def change_program(self) -> None:
        """The mapping stays as it was, or hides a new type by listing the old as a temporary's."""
        old = self.program.methods[self.name].variable_types()
        self.program = near_miss(self.generated, keeps_code=True) or self.program
        if self.chance(Forging.HIDES_A_RETYPING):
            new = self.program.methods[self.name].variable_types()
            hidden = {name: each for name, each in old.items() if new[name] != each}
            self.claimed = replace(self.claimed, temporaries={**self.claimed.temporaries, **hidden})

    def change_instruction(self) -> None:
        """One instruction gets another variable or field, and the mapping stays as it was."""
        method, propose = self.program.methods[self.name], self.generated.growths[self.name].propose
        variables, fields = list(method.variable_types()), list(self.program.field_types)
        scopes = {"load": variables, "store": variables, "getf": fields, "putf": fields}
        if spots := [at for at, each in enumerate(self.code) if each.opcode in scopes]:
            old = self.code[at := self.stratified(spots, lambda at: self.code[at].opcode)]
            kinds = propose.kinds if scopes[old.opcode] is variables else propose.field_kinds
            alike = [name for name in scopes[old.opcode] if kinds[name] == kinds[old.operand]]
            if others := [name for name in alike if name != old.operand]:
                new = replace(old, operand=self.pick(others))
                code = Code((*self.code[:at], new, *self.code[at + 1 :]))
                self.program = self.program.with_method(method.with_body(code))
