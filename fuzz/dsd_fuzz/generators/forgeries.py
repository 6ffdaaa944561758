"""Certified programs, then changed at random in their code, their signatures or their mappings."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dsd_core.certificates.mapping import AddressType, Constraints, MethodCertificate
from dsd_core.ir.translator import NoIrError
from dsd_core.labels.label import BOT, TOP_ATOM, Flow, domain_of
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, Instruction
from dsd_core.syntax.program import Method, Slot, constraints_of, flows_of
from dsd_core.syntax.wellformed import problems_of
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import well_typed_program
from dsd_fuzz.generators.states import StatePairs
from dsd_fuzz.generators.surgery import with_instruction
from dsd_oracles.case import Case
from dsd_oracles.certificates import honest_certificate
from dsd_oracles.experiment import experiment

# Most forgeries are refused, which is cheap, and the program that they start from is not.
_FORGERIES_PER_PROGRAM = 6
_PAIRS_PER_FORGERY = 4
_NOTHING: Constraints = frozenset()


class Forger:
    """Most changes alter the program, and then half hide that in the mapping."""

    def __init__(self, choices: Choices, method: Method[Code], claimed: MethodCertificate) -> None:
        self.pick, self.chance, self.below = choices.pick, choices.chance, choices.below
        self.method = method
        self.code = method.body or Code()
        self.claimed = claimed

    def forge(self) -> None:
        changes = [self.retype, self.retype, self.change_code, self.add_postcondition]
        if self.claimed.stacks:
            changes += [self.flatten_pc] * 2
        if self.method.signature.precondition:
            changes += [self.drop_precondition] * 5
        self.pick(changes)()
        if self.chance(0.25):
            self.pick([self.forget_addresses, self.forget_addresses, self.retype_temporary])()

    def sign(self, **changes: object) -> None:
        signature = replace(self.method.signature, **changes)  # type: ignore[arg-type]
        self.method = replace(self.method, signature=signature)

    def remap(self, change: Callable[[int, AddressType], AddressType]) -> None:
        mapping = {at: change(at, row) for at, row in self.claimed.mapping.items()}
        self.claimed = replace(self.claimed, mapping=mapping)

    def reconstrain(self, change: Callable[[Constraints], Constraints], *, early: bool) -> None:
        """Change the constraints before some place in the method, or from there on."""
        mapping = self.claimed.mapping
        places = [(at, step) for at in mapping for step in range(1 + len(mapping[at].after))]
        inside_blocks = [place for place in places if place[1]]
        after_calls = [(at, step) for at, step in inside_blocks if self.code[at].opcode == "call"]
        ends = [places[0], (len(self.code) + 1, 0)]
        cut = self.pick(
            self.pick(
                [places, inside_blocks or places, ends, *[after_calls] * 4 * bool(after_calls)]
            )
        )

        def changed(at: int, row: AddressType) -> AddressType:
            first, *after = [
                change(each) if ((at, step) < cut) == early else each
                for step, each in enumerate((row.constraints, *row.after))
            ]
            return replace(row, constraints=first, after=tuple(after))

        self.remap(changed)

    def drop_precondition(self) -> None:
        flows = flows_of(self.method.signature.precondition)
        gone = {self.pick(flows)} if self.chance(0.5) else set(flows)
        self.sign(precondition=constraints_of(flow for flow in flows if flow not in gone))
        self.reconstrain(lambda constraints: constraints - gone, early=True)

    def add_postcondition(self) -> None:
        flow: Flow = (TOP_ATOM, domain_of(("ret",))) if self.chance(0.5) else (TOP_ATOM, BOT)
        self.sign(postcondition=self.method.signature.postcondition + constraints_of([flow]))
        self.reconstrain(lambda constraints: constraints | {flow}, early=False)

    def retype(self) -> None:
        """Give a variable another type, and perhaps list it among the temporaries with its old."""
        parameters = self.method.signature.parameters
        used = [each.operand for each in self.code if each.opcode in ("load", "store")]
        old = self.pick([slot for slot in parameters[1:] if slot.name in used] or parameters[-1:])
        new = Slot(
            old.name, self.pick([t for t in ("TOP", "TOP", "BOT", "XDELTA") if t != old.type])
        )
        self.sign(parameters=tuple(new if slot is old else slot for slot in parameters))
        if self.chance(0.3):
            temporaries = {**self.claimed.temporaries, old.name: old.type}
            self.claimed = replace(self.claimed, temporaries=temporaries)

    def change_code(self) -> None:
        if not self.code:
            return
        old = self.code[address := self.below(len(self.code))]
        variable = self.pick(list(self.method.variable_types()))
        new = Instruction("store" if old.opcode == "store" else "load", variable)
        if old.opcode in WITH_ADDRESS:
            new = Instruction(old.opcode, self.below(len(self.code) + 1))
        self.method = self.method.with_body(with_instruction(self.code, address, new))

    def flatten_pc(self) -> None:
        """Claim that no branch raises the pc, and stop assuming that what it tests is public."""
        pc = self.method.signature.pc
        self.remap(
            lambda _, row: replace(
                row, pc=pc, constraints=_NOTHING, after=(_NOTHING,) * len(row.after)
            )
        )
        stacks = tuple(replace(stack, pc=pc) for stack in self.claimed.stacks)
        self.claimed = replace(self.claimed, stacks=stacks)
        self.sign(precondition=())

    def forget_addresses(self) -> None:
        start = self.pick((0, 1, self.below(len(self.code) + 1)))
        kept = {at: row for at, row in self.claimed.mapping.items() if at < start}
        self.claimed = replace(self.claimed, mapping=kept)

    def retype_temporary(self) -> None:
        temporaries = dict(self.claimed.temporaries)
        if temporaries:
            temporaries[self.pick(list(temporaries))] = self.pick(("BOT", "XDELTA", "TOP"))
        self.claimed = replace(self.claimed, temporaries=temporaries)


def forged_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    """First the honest program, then each forgery that the verifier under test lets through."""
    if choices.chance(0.2):
        generated = bytecode_program(choices, toolchain, typed=True)
    elif generated := well_typed_program(choices, toolchain, Plan.for_forgery):
        generated = replace(generated, program=toolchain.compile(generated.program))
    if generated is None or (honest := next(generated.cases(choices), None)) is None:
        return
    yield honest
    build, entry = experiment(toolchain, honest).build, generated.entry
    if not build.accepted["ir"]:
        return
    certificate = honest_certificate(build)
    for _ in range(_FORGERIES_PER_PROGRAM):
        forger = Forger(choices, generated.program.methods[entry], certificate[entry])
        forger.forge()
        program = generated.program.with_method(forger.method)
        forged = {**certificate, entry: forger.claimed}
        try:
            ir = build.ir if forger.method.body is forger.code else toolchain.translate(program)
        except NoIrError:
            continue
        assert ir is not None
        ir = ir.with_method(forger.method.with_body(ir.methods[entry].body))
        if not toolchain.verify(ir, forged) and not problems_of(program):
            for case in StatePairs(choices, program, entry, generated.kinds).cases(
                _PAIRS_PER_FORGERY
            ):
                yield replace(case, certificate=forged)
