"""Writes `.cps` text."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.printing import CALL, Pieces, Printer
from dsd_calculi.cps.target import syntax as tgt
from dsd_engine.plugin import Domain


class TargetPrinter(Printer):
    @staticmethod
    def code_type_text(pc: Domain, takes: str, gives: str) -> str:
        return f"cont[{pc}]({takes}, lin({gives}))"

    def form(self, node: s.Node) -> tuple[Pieces, int]:
        show, block, type_, mark = self.show, self.block, self.type_text, self.mark
        match node:
            case tgt.LinearVariable(name):
                return name, CALL
            case tgt.Unit(label):
                return f"(){mark(label)}", CALL
            case s.Deref(reference):
                return ("deref(", show(reference), ")"), CALL
            case tgt.Continuation(pc, name, parameter, argument, linear, answer, body, label):
                signature = f"({parameter}: {type_(argument)}, {linear}: lin({type_(answer)}))"
                return (f"cont[{pc}] {name}{signature} ", block(body), mark(label)), CALL
            case tgt.Linear(pc, parameter, argument, body):
                return (f"lin[{pc}]({parameter}: {type_(argument)}) ", block(body)), CALL
            case tgt.LetRef(name, content, label, value, body):
                head = f"let {name} = ref[{type_(content)}]@{label} "
                return (head, show(value), " in\n", show(body)), CALL
            case tgt.Set(reference, value, body):
                return ("set ", show(reference), " := ", show(value), " in\n", show(body)), CALL
            case tgt.LetLinear(linear, bound, body):
                return (f"letlin {linear} = ", show(bound), " in\n", show(body)), CALL
            case tgt.Goto(target, operand, returns_to):
                return ("goto ", show(target), " ", show(operand), " ", show(returns_to)), CALL
            case tgt.LinearGoto(target, operand):
                return ("lgoto ", show(target), " ", show(operand)), CALL
        return super().form(node)
