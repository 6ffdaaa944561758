"""Gives a generated program a `main`, which sets up a state and calls the method under test."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_base.lattice import Domain
from dsd_core.labels.label import TOP_ATOM, Label
from dsd_core.runtime.state import Reference, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Method, Program, Signature, Slot
from dsd_core.toolchain import Toolchain
from dsd_oracles.case import Case

MAIN = "main"
_SIGNATURE = Signature((Slot("xdelta", "BOT"),), return_type="TOP")
_NOTHING = tree.Constant(None)


def idle_main(program: Program[Any], toolchain: Toolchain) -> Program[Any]:
    """With a `main` that calls nothing, which any rules accept."""
    return _with_main(program, toolchain, (), (tree.Assign("ret", tree.Constant(0)),))


def calling_mains(case: Case, toolchain: Toolchain) -> Iterator[Program[Any]]:
    """With a plain call from the left state, and then one behind a test of the precondition.

    Code can name no domain but BOT and TOP, so all the others become TOP.
    """
    state, signature = case.left, case.program.methods[case.method].signature

    def spelled(value: Value) -> tree.Expression:
        if isinstance(value, Reference):
            return tree.Variable(_object_name(value.address))
        if isinstance(value, Domain):
            return tree.Constant("BOT" if value is case.lattice.bottom else "TOP")
        return tree.Constant(value)

    def label_expression(label: Label) -> tree.Expression:
        joined: tree.Expression | None = None
        for atom in sorted(label):
            part = tree.Constant("TOP") if atom == TOP_ATOM else spelled(state.store[atom[0]])
            for name in atom[1:]:
                part = tree.Read(part, name)
            joined = part if joined is None else tree.Binary("\\/", joined, part)
        return joined or tree.Constant("BOT")

    made: list[tree.Statement] = []
    links: list[tree.Statement] = []
    for address, (class_name, fields) in enumerate(zip(state.classes, state.heap, strict=True)):
        owner, arguments = _object_name(address), []
        for name in case.program.layouts[class_name]:
            value = fields[name]
            is_later = isinstance(value, Reference) and value.address >= address
            arguments.append(_NOTHING if is_later else spelled(value))
            links += [tree.Write(tree.Variable(owner), name, spelled(value))] * is_later
        made.append(tree.New(owner, class_name, tuple(arguments)))
    this, *passed = [
        spelled(state.store[n]) for n in ("this", *[p.name for p in signature.parameters])
    ]
    call: tree.Statement = tree.Call("ret", this, case.method, tuple(passed))
    objects = tuple(Slot(_object_name(address), "BOT") for address in range(len(state.heap)))
    yield _with_main(case.program, toolchain, objects, (*made, *links, call))
    for flow in signature.precondition:
        test = tree.Binary("~>", label_expression(flow.left), label_expression(flow.right))
        call = tree.If(test, (call,), ())
    yield _with_main(case.program, toolchain, objects, (*made, *links, call))


def _object_name(address: int) -> str:
    return f"o{address}"


def _with_main(
    program: Program[Any], toolchain: Toolchain, variables: tuple[Slot, ...], body: tree.Statements
) -> Program[Any]:
    main: Method[Any] = Method(MAIN, _SIGNATURE, variables, body)
    if is_bytecode(program):
        main = toolchain.compiler().method(main)
    last = program.classes[-1]
    return Program([*program.classes[:-1], replace(last, methods=(*last.methods, main))])
