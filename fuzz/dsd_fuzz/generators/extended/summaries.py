"""Call graphs of any shape, whose methods do nothing but write and call, and forged summaries."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_core.certificates.mapping import ANY_FIELD, Certificate, MethodCertificate
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Class, Method, Program, Signature, Slot
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.arithmetic import ONE, ZERO
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.surgery import splice
from dsd_fuzz.generators.tuning import Extending, Size
from dsd_oracles.case import Case
from dsd_oracles.experiment import experiment

_THIS, _SIGNATURE = tree.Variable("this"), Signature((Slot("xdelta", "BOT"),))


def with_shorter_summary(choices: Choices, honest: Certificate) -> dict[str, MethodCertificate]:
    """One field is left out of one summary or of all, or gives way to the mark for any field."""
    claims = [(name, field) for name, each in honest.items() for field in sorted(each.writes)]
    if not claims:
        return dict(honest)
    name, field = choices.pick(claims)
    names = honest if choices.chance(Extending.IN_EVERY_SUMMARY) else [name]
    instead = {ANY_FIELD} if field == "fdelta" and choices.below(2) else set()
    shorter = {n: replace(honest[n], writes=honest[n].writes - {field} | instead) for n in names}
    return {**honest, **shorter}


def call_graphs(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    program = _CallGraph(choices).program()
    if choices.chance(Extending.GRAPH_IS_BYTECODE):
        program = toolchain.compile(program).map_methods(lambda m: _with_a_jump(choices, m))
    yield (honest := stateless_case(program, "m0"))
    build = experiment(toolchain, honest).build
    if not build.is_source and build.is_typed("ir"):
        for _ in range(Extending.GRAPH_FORGERIES):
            yield replace(honest, certificate=with_shorter_summary(choices, build.certificate))


def _with_a_jump(choices: Choices, method: Method[Code]) -> Method[Code]:
    """The body is jumped over: always, so that it is dead, or now and then."""
    if not method.body or not choices.chance(Extending.GRAPH_DEAD_CODE):
        return method
    end = len(method.body)
    head = [Instruction("nop"), Instruction("jmp", end)]
    if choices.below(2):
        head = [Instruction("push", 1), Instruction("bnz", end)]
    return method.with_body(splice(method.body, 0, 0, head))


class _CallGraph:
    def __init__(self, choices: Choices) -> None:
        self.choices, self.pick, self.chance = choices, choices.pick, choices.chance
        self.sizes = Sizes(choices, (Size.CALL_GRAPH, Size.CALL_GRAPH, Size.GRAPH_BODY))
        count = self.sizes[Size.CALL_GRAPH]
        self.names = [f"m{at}" for at in range(count)]
        most_fields = count + self.sizes[Size.GRAPH_BODY]
        self.fields = [f"f{at}" for at in range(1 + choices.below(most_fields))]

    def program(self) -> Program[Any]:
        methods = self.choices.shuffled(map(self.method, range(len(self.names))))
        slots = [Slot(name, "BOT") for name in ("fdelta", *self.fields)]
        classes = [Class("C0", None, tuple(slots), tuple(methods))]
        while self.choices.below(2):
            places = [at for at in range(len(self.names)) if self.chance(Extending.GRAPH_OVERRIDE)]
            overrides = tuple(map(self.method, places))
            classes.append(Class(f"C{len(classes)}", self.pick(classes).name, (), overrides))
        return Program(self.choices.shuffled(classes))

    def method(self, at: int) -> Method[Any]:
        is_external = at and self.chance(Extending.GRAPH_EXTERNAL)
        body = tuple([self.statement(at) for _ in range(self.sizes[Size.GRAPH_BODY])])
        return Method(self.names[at], _SIGNATURE, (), None if is_external else body)

    def statement(self, at: int) -> tree.Statement:
        if self.chance(Extending.GRAPH_NESTED):
            inner = (self.statement(at),)
            if self.choices.below(3):
                return self.pick((tree.If(ONE, inner, ()), tree.If(ONE, (), inner)))
            return tree.While(ZERO, inner)
        match self.pick(Extending.GRAPH_STEPS):
            case "write":
                return tree.Write(_THIS, self.pick(self.fields), ZERO)
            case "raise":
                return tree.Write(_THIS, "fdelta", tree.Constant("TOP"))
        is_next = self.chance(Extending.GRAPH_CHAIN)
        callee = self.names[(at + 1) % len(self.names)] if is_next else self.pick(self.names)
        return tree.Call("ret", _THIS, callee, (tree.Constant("BOT"),))
