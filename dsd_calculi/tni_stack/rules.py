"""The thing under test: how each instruction treats labels. A mutant replaces one method."""

from dsd_calculi.tni_stack.syntax import Atom, Frame, Return


class Rules:
    def pushed(self, atom: Atom) -> Atom:
        return atom

    def may_pop(self, top: Atom | Frame) -> bool:
        return type(top) is Atom

    def sum_label(self, first: bool, second: bool) -> bool:
        return first or second

    def load_label(self, pointer: bool, cell: bool) -> bool:
        return pointer or cell

    def may_store(self, pc: bool, pointer: bool, cell: bool) -> bool:
        """No sensitive upgrade: a secret may not choose whether a public cell is written."""
        return cell or not (pc or pointer)

    def store_label(self, pc: bool, pointer: bool, value: bool) -> bool:
        return pc or pointer or value

    def jump_label(self, pc: bool, target: bool) -> bool:
        return pc or target

    def call_label(self, pc: bool, target: bool) -> bool:
        return pc or target

    def has_result(self, frame: Frame, instruction: Return) -> bool:
        return frame.has_result

    def result_label(self, pc: bool, result: bool) -> bool:
        return pc or result
