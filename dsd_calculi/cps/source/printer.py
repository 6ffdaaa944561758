"""Writes `.lam` text."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.printing import ASSIGNMENT, CALL, COMPARISON, UNARY, Pieces, Printer
from dsd_calculi.cps.source import syntax as src
from dsd_engine.plugin import Domain


class SourcePrinter(Printer):
    @staticmethod
    def code_type_text(pc: Domain, takes: str, gives: str) -> str:
        return f"fun[{pc}]({takes} -> {gives})"

    def form(self, node: s.Node) -> tuple[Pieces, int]:
        show, block, type_, mark = self.show, self.block, self.type_text, self.mark
        match node:
            case src.Assign(reference, value):
                return (show(reference, COMPARISON), " := ", show(value, ASSIGNMENT)), ASSIGNMENT
            case s.Deref(reference):
                return ("!", show(reference, UNARY)), UNARY
            case src.Function(pc, name, parameter, argument, answer, body, label):
                signature = f"({parameter}: {type_(argument)}): {type_(answer)}"
                return (f"fun[{pc}] {name}{signature} ", block(body), mark(label)), CALL
            case src.Apply(function, operand):
                return (show(function, CALL), "(", show(operand), ")"), CALL
            case src.NewRef(content, value):
                return (f"ref[{type_(content)}](", show(value), ")"), CALL
        return super().form(node)
