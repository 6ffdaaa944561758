"""What a competent user would write with Hypothesis alone.

Short programs with every choice uniform, thrown away unless the checker accepts them, and the five
end-to-end properties. Values are of the right kind, and state pairs are the harness's own, so that
the baseline is not lost on stuck runs.
"""

from collections.abc import Iterator
from typing import Any

from dsd_core.ir.translator import NoIrError
from dsd_core.labels.label import BOT, TOP, XDELTA, Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, Instruction
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Generator
from dsd_engine.choices import Choices
from dsd_fuzz import properties
from dsd_fuzz.calculus import Dsd
from dsd_fuzz.generators.names import Kind, Kinds
from dsd_fuzz.generators.proposals import label_expression
from dsd_fuzz.generators.states import StatePairs
from dsd_fuzz.generators.surgery import splice, with_instruction
from dsd_oracles.case import Case

LOCATION = "benchmarks.baseline:BASELINE"

_TYPES = ("BOT", "XDELTA", "TOP")
_FIELDS = (Slot("fdelta", "BOT"), Slot("v", "FDELTA"), Slot("next", "BOT"))
_REFERENCES, _NUMBERS = ("this", "p", "q"), ("n", "m")
_OPERATORS = [name for name in tree.PRECEDENCE if name not in ("~>", "\\/")]
_PAIRS = 4
FIELD_KINDS: dict[str, Kind] = {"fdelta": "domain", "v": "number", "next": "reference"}
VARIABLE_KINDS: dict[str, Kind] = {
    "xdelta": "domain",
    **dict.fromkeys(_REFERENCES, "reference"),
    **dict.fromkeys(_NUMBERS, "number"),
}


class _Uniform:
    def __init__(self, choices: Choices) -> None:
        self.pick, self.below = choices.pick, choices.below

    def path(self) -> tuple[str, ...]:
        return (self.pick(_REFERENCES), *["next"] * self.below(3))

    def label(self) -> Label:
        kind = self.below(4)
        return (BOT, TOP, XDELTA)[kind] if kind < 3 else frozenset([(*self.path(), "fdelta")])

    def expression(self, kind: Kind, depth: int = 1) -> tree.Expression:
        if kind == "reference":
            return tree.path_expression(self.path())
        if kind == "domain":
            return label_expression(self.label())
        match self.below(5 if depth else 3):
            case 0:
                return tree.Constant(self.below(3))
            case 1:
                return tree.Variable(self.pick(_NUMBERS))
            case 2:
                return tree.path_expression((*self.path(), "v"))
            case 3:
                return tree.Binary("~>", self.expression("domain"), self.expression("domain"))
        return tree.Binary(
            self.pick(_OPERATORS), self.expression(kind, 0), self.expression(kind, 0)
        )

    def arguments(self, *kinds: Kind) -> tuple[tree.Expression, ...]:
        return tuple(self.expression(kind) for kind in kinds)

    def statement(self, depth: int, callee: str | None) -> tree.Statement:
        form = self.below(6 if depth else 4)
        if form == 1:
            field = self.pick(("v", "next"))
            owner, value = self.arguments("reference", FIELD_KINDS[field])
            return tree.Write(owner, field, value)
        if form == 2:
            arguments = self.arguments("domain", "number", "reference")
            return tree.New(self.pick(_REFERENCES), "Cell", arguments)
        if form == 3 and callee:
            arguments = self.arguments("domain", "reference", "reference", "number", "number")
            return tree.Call(self.pick(_NUMBERS), self.expression("reference"), callee, arguments)
        if form == 4:
            arms = self.block(depth - 1, callee, 0), self.block(depth - 1, callee, 0)
            return tree.If(self.expression("number"), *arms)
        if form == 5:
            counter = tree.Variable(self.pick(_NUMBERS))
            step = tree.Assign(counter.name, tree.Binary("/", counter, tree.Constant(2)))
            return tree.While(counter, (*self.block(depth - 1, callee, 1), step))
        target = self.pick((*_REFERENCES, *_NUMBERS, "ret"))
        return tree.Assign(target, self.expression(VARIABLE_KINDS.get(target, "number")))

    def block(self, depth: int, callee: str | None, least: int) -> tree.Statements:
        return tuple(self.statement(depth, callee) for _ in range(least + self.below(2)))

    def method(self, name: str, callee: str | None) -> Method[tree.Statements]:
        slots = [Slot(each, self.pick(_TYPES)) for each in ("p", "q", *_NUMBERS)]
        precondition = tuple(Constraint(self.label(), self.label()) for _ in range(self.below(3)))
        signature = Signature(
            (Slot("xdelta", "BOT"), *slots), "BOT", self.pick(_TYPES),
            self.pick((BOT, BOT, XDELTA, TOP)), precondition,
        )  # fmt: skip
        return Method(name, signature, (), self.block(2 if name == "test" else 0, callee, 1))

    def program(self) -> Program[Any]:
        helpers = [self.method("helper", None)] if self.below(2) else []
        entry = self.method("test", "helper" if helpers else None)
        return Program([Class("Cell", None, _FIELDS, (*helpers, entry))])

    def edited(self, code: Code) -> Code:
        at = self.below(len(code))
        if code[at].opcode in WITH_ADDRESS:
            if self.below(2):
                return splice(code, at, at + 1)
            return with_instruction(
                code, at, Instruction(code[at].opcode, self.below(len(code) + 1))
            )
        use = self.pick((Instruction("pop"), Instruction("store", self.pick(_NUMBERS))))
        stop = at + self.below(len(code) - at + 1)
        return splice(
            splice(code, stop, stop, [use]), at, at, [Instruction("load", self.pick(_NUMBERS))]
        )


def _pairs(choices: Choices, program: Program[Any]) -> Iterator[Case]:
    kinds = Kinds(VARIABLE_KINDS, FIELD_KINDS, ("Cell",))
    return StatePairs(choices, program, "test", kinds).cases(_PAIRS)


def _accepted_source(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    program = _Uniform(choices).program()
    if all(toolchain.for_source(program, m).check(1).accepted for m in program.methods.values()):
        yield from _pairs(choices, program)


def _any_source(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    return _pairs(choices, _Uniform(choices).program())


def _edited_bytecode(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    uniform = _Uniform(choices)
    program = toolchain.compile(uniform.program())
    entry = program.methods["test"]
    program = program.with_method(entry.with_body(uniform.edited(entry.body or Code())))
    try:
        toolchain.translate(program)
    except NoIrError:
        return
    yield from _pairs(choices, program)


class Baseline(Dsd):
    def __init__(self) -> None:
        super().__init__()
        self.generators = (
            Generator("accepted source", _accepted_source, properties.OF_SOURCE, 4),
            Generator("any source", _any_source, (properties.SEMANTICS_PRESERVATION,), 1),
            Generator("edited bytecode", _edited_bytecode, properties.OF_BYTECODE, 1),
        )


BASELINE = Baseline()
