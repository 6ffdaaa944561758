"""A case about a user's own program, which is judged whether or not it is well typed."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from dsd_core.runtime.outcome import Externals, StuckError
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction, is_bytecode
from dsd_core.syntax.program import Method, Program
from dsd_oracles.calls import method_run
from dsd_oracles.case import Case, why_invalid
from dsd_oracles.definitions import types_on_return, value_of
from dsd_oracles.stand_ins import stand_ins

# Some minutes of a run.
MAX_USER_FUEL = 10**9

# With its spaces, this can begin no name of the user's.
_CALLER = "a call of "
# With a dot in its name, a caller would be taken for an override.
_FOR_A_DOT = "'s "


@dataclass(slots=True, eq=False)
class UserCase(Case):
    """`supplied` names the external methods that the user's Python implements.

    The states agree on what is `released`. The variables, and fields after a dot, that are
    `set_aside` show a leak which has its own finding, and are not compared at the end.
    """

    supplied: tuple[str, ...] = ()
    released: tuple[tree.Expression, ...] = ()
    set_aside: tuple[str, ...] = ()


def types_at_the_end(case: Case) -> tuple[dict[str, str], dict[str, str]]:
    """Of the variables and of the fields."""
    types, fields = case.program.methods[case.method].variable_types(), case.program.field_types
    types = types_on_return(types, case.left.store["xdelta"], case.observer)
    if not isinstance(case, UserCase) or not case.set_aside:
        return types, fields
    return (
        {name: "TOP" if name in case.set_aside else each for name, each in types.items()},
        {name: "TOP" if f".{name}" in case.set_aside else each for name, each in fields.items()},
    )


def agrees_on_releases(case: UserCase) -> bool:
    """Where an expression is stuck, that is its value. References must correspond."""

    def value(expression: tree.Expression, state: State) -> Value | str:
        try:
            return value_of(expression, state, case.lattice)
        except StuckError:
            return "stuck"

    def agrees(expression: tree.Expression) -> bool:
        left, right = value(expression, case.left), value(expression, case.right)
        if type(left) is Reference and type(right) is Reference:
            return case.bijection.get(left.address) == right.address
        return left == right

    return all(map(agrees, case.released))


def caller_of(external: str) -> str:
    return _CALLER + external.replace(".", _FOR_A_DOT)


def subject_of(method: str) -> str:
    """The name that the user knows a searched method by."""
    return method.removeprefix(_CALLER).replace(_FOR_A_DOT, ".")


def is_caller(method: str) -> bool:
    return method.startswith(_CALLER)


def with_callers(program: Program[Any], externals: Collection[str]) -> Program[Any]:
    """Give each external a caller with the same signature, so that it runs like any method."""
    if not externals:
        return program
    as_bytecode = is_bytecode(program)

    def caller(method: Method[Any]) -> Method[Any]:
        names, place = ["this", *[slot.name for slot in method.signature.parameters]], method.place
        this, *arguments = [tree.Variable(name, place) for name in names]
        body: Any = (tree.Call("ret", this, method.called_as, tuple(arguments), place),)
        if as_bytecode:
            loads = [Instruction("load", name, place) for name in names]
            call = Instruction("call", method.called_as, place)
            body = Code([*loads, call, Instruction("store", "ret", place)])
        return Method(caller_of(method.name), method.signature, (), body, place)

    classes = [
        replace(c, methods=(*c.methods, *[caller(m) for m in c.methods if m.name in externals]))
        for c in program.classes
    ]
    return Program(classes, program.source)


def with_stand_ins(program: Program[Any], supplied: Externals) -> Externals:
    return {**stand_ins(program), **supplied}


def receivers_of(program: Program[Any], method: str) -> list[str] | None:
    """The classes on whose objects a call runs this method. None if there is no other to run."""
    subject = program.methods[subject_of(method)]
    if (called := subject.called_as) not in program.overrides:
        return None
    if (key := (receivers_of, called)) not in program.derived:
        program.derived[key] = table = defaultdict(list)
        for each in program.classes:
            table[method_run(program, called, each.name).name].append(each.name)
    classes: list[str] = program.derived[key][subject.name]
    return classes


def reachable_methods(program: Program[Any], *methods: str) -> set[str]:
    """These, and all that their calls may run."""
    names, called, pending = set(methods), set[str](), list(methods)
    while pending:
        for each in set(callees_of(program.methods[pending.pop()])) - called:
            called.add(each)
            new = {callee.name for callee in program.implementations(each)} - names
            names |= new
            pending += new
    return names


def reachable_part(program: Program[Any], method: str) -> Program[Any]:
    """The classes, with only the methods that this one needs. Places and text are kept."""
    names = reachable_methods(program, *_with_namesakes(program, method))
    return _with_methods(program, {name: program.methods[name] for name in names})


def _with_namesakes(program: Program[Any], method: str) -> list[str]:
    """Without them an override would lose its name, and a method would gain receivers."""
    called = program.methods[subject_of(method)].called_as
    return [method, *[each.name for each in program.implementations(called)]]


def callees_of(method: Method[Any]) -> Iterator[str]:
    """By their names in the text."""
    if isinstance(method.body, Code):
        return (each.operand for each in method.body if each.opcode == "call")
    return (s.method for s in tree.walk_statements(method.body or ()) if type(s) is tree.Call)


def _with_methods(program: Program[Any], kept: dict[str, Method[Any]]) -> Program[Any]:
    classes = [
        replace(c, methods=tuple([kept[m.name] for m in c.methods if m.name in kept]))
        for c in program.classes
    ]
    return Program(classes, program.source)


class Hypotheses:
    """Tests many cases of one method, without going through the program's bodies each time."""

    def __init__(self, program: Program[Any], method: str) -> None:
        names = _with_namesakes(program, method)
        empty = {name: program.methods[name].with_body(()) for name in names}
        self.declarations = _with_methods(program, empty)
        self.receivers = receivers_of(program, method)

    def met_by(self, case: Case) -> bool:
        has_receivers = all(type(s.store["this"]) is Reference for s in (case.left, case.right))
        if not has_receivers or why_invalid(replace(case, program=self.declarations)):
            return False
        if not isinstance(case, UserCase):
            return True
        return all(map(self._runs_it, (case.left, case.right))) and agrees_on_releases(case)

    def _runs_it(self, state: State) -> bool:
        this = state.store["this"]
        assert type(this) is Reference
        return self.receivers is None or state.classes[this.address] in self.receivers
