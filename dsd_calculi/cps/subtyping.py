"""Subtyping (Figure 6), for both languages. Linear types have none."""

from dsd_calculi.cps.syntax import CodeType, RefType, Type


class Subtyping:
    def holds(self, lower: Type, upper: Type) -> bool:
        """S3. S1 and S4 follow from the rest."""
        return self.labels(lower, upper) and self.bases(lower, upper)

    def labels(self, lower: Type, upper: Type) -> bool:
        return lower.label.flows_to(upper.label)

    def bases(self, lower: Type, upper: Type) -> bool:
        if isinstance(lower, RefType) and isinstance(upper, RefType):
            return self.contents(lower.content, upper.content)
        if isinstance(lower, CodeType) and isinstance(upper, CodeType):
            # S2
            return (
                self.pcs(lower, upper)
                and self.arguments(lower.argument, upper.argument)
                and self.answers(lower.answer, upper.answer)
            )
        return type(lower) is type(upper)

    def contents(self, lower: Type, upper: Type) -> bool:
        return lower == upper

    def pcs(self, lower: CodeType, upper: CodeType) -> bool:
        return upper.pc.flows_to(lower.pc)

    def arguments(self, lower: Type, upper: Type) -> bool:
        return self.holds(upper, lower)

    def answers(self, lower: Type, upper: Type) -> bool:
        return lower == upper
