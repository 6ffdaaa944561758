"""Names and arities: what a source program needs before it can be typed or run."""

from collections.abc import Iterable, Iterator

from dsd_calculi.talc.source.syntax import Call, Declaration, Procedure, Program, Variable
from dsd_calculi.trees import walk
from dsd_engine.plugin import Diagnostic


def malformations(program: Program) -> Iterator[Diagnostic]:
    yield from _duplicates(program.variables)
    yield from _duplicates(program.procedures)
    arities = {each.name: len(each.parameters) for each in program.procedures}
    scopes = [(each.parameters, each.body) for each in program.procedures]
    for parameters, body in [*scopes, ((), program.main)]:
        yield from _duplicates(parameters)
        known = {each.name for each in (*program.variables, *parameters)}
        for node in walk(body):
            match node:
                case Variable(name) if name not in known:
                    yield Diagnostic(f"the variable '{name}' is not declared", node.place)
                case Call(name) if name not in arities:
                    yield Diagnostic(f"the procedure '{name}' is not declared", node.place)
                case Call(name, arguments) if len(arguments) != arities[name]:
                    message = f"'{name}' takes {arities[name]} argument(s), not {len(arguments)}"
                    yield Diagnostic(message, node.place)


def _duplicates(declarations: Iterable[Declaration | Procedure]) -> Iterator[Diagnostic]:
    seen = set()
    for each in declarations:
        if each.name in seen:
            yield Diagnostic(f"'{each.name}' is declared twice", each.place)
        seen.add(each.name)
