"""Writes assembly programs as the parser reads them."""

from collections.abc import Iterable

from dsd_calculi.talc.target import syntax as t


def show(node: t.Value | t.Typelike) -> str:
    match node:
        case t.Register(name) | t.Label(name) | t.PostdominatorVariable(name):
            return name
        case t.Integer(value, level):
            return f"{value}@{level}" if level else str(value)
        case t.Nonsense():
            return "ns"
        case t.Applied():
            code, arguments = t.unapplied(node)
            return f"{show(code)}[{show_all(arguments)}]"
        case t.StackType(slots, tail):
            return " :: ".join([*map(show, slots), tail or "nil"])
        case t.Labelled(shape, level):
            return f"{show(shape)}@{level}"
        case t.IntType():
            return "int"
        case t.TupleType(fields):
            return f"<{show_all(fields)}>"
        case t.CodeType():
            return f"code{_interface(node)}"


def show_all(nodes: Iterable[t.Argument | t.Type]) -> str:
    return ", ".join([show(each) for each in nodes])


def show_context(context: t.Context | None) -> str:
    return f"({context.level} until {show(context.postdominator)})" if context else "()"


def _interface(code: t.CodeType) -> str:
    binders = f"[{', '.join(code.binders)}]" if code.binders else ""
    context = f" {show_context(code.context)}" if code.context else ""
    registers = "".join([f"{name}: {show(held)}, " for name, held in code.registers])
    return f"{binders}{context} {{{registers}sp: {show(code.stack)}}}"


def _operands(instruction: t.Instruction) -> str:
    match instruction:
        case t.Add(target, left, right):
            return show_all((target, left, right))
        case t.Load(target, pointer, index):
            return f"{target.name}, {pointer.name}({index})"
        case t.Move(register, value) | t.Branch(register, value):
            return show_all((register, value))
        case t.Store(pointer, index, value):
            return f"{pointer.name}({index}), {value.name}"
        case t.Allocate(count) | t.Free(count):
            return str(count)
        case t.StackLoad(target, index):
            return f"{target.name}, sp({index})"
        case t.StackStore(index, value):
            return f"sp({index}), {value.name}"
        case t.Raise(context):
            return f"{context.level} until {show(context.postdominator)}"
        case t.Lower(code) | t.Jump(code):
            return show(code)
        case t.Halt(result):
            return f"[{show(result)}]"
    raise TypeError(f"not an instruction: {instruction!r}")


def show_instruction(instruction: t.Instruction) -> str:
    return f"{instruction.mnemonic} {_operands(instruction)}"


def show_state(state: t.State) -> str:
    entries = "".join(f" {name} = {show_all(words)};" for name, words in state.items() if words)
    return f"state {{{entries} }}"


def show_target(program: t.Program, state: t.State | None = None) -> str:
    lines = [f"lattice {program.lattice};"]
    lines += [f"data {each.name}: {show(each.shape)}@{each.level};" for each in program.data]
    for block in (program.start, *program.blocks):
        name = t.START if block is program.start else f"code {block.name}"
        level = "" if block.level == program.lattice.bottom.name else f"@{block.level}"
        lines.append(f"{name}{_interface(block.shape)}{level}:")
        lines += [f"  {show_instruction(each)};" for each in block.body]
    if state is not None:
        lines.append(show_state(state))
    return "\n".join(lines) + "\n"
