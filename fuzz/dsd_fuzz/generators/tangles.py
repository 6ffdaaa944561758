"""Control flow laid out path by path, with no statement behind it.

Each path keeps the regions that a run along it has open, and mostly closes them in order. It knows
nothing of pcs: whether paths may meet is for the checker to say.
"""

from dsd_core.syntax.instructions import WITH_ADDRESS, Instruction
from dsd_fuzz.generators.stack_edits import StackEditor
from dsd_fuzz.generators.tuning import Editing, Size

_END = 0
_Regions = tuple[int, ...]


def tangled_code(editor: StackEditor) -> list[Instruction]:
    """Its addresses count from its own start, and its paths lead to its own end."""
    return _Tangle(editor).code()


class _Tangle:
    def __init__(self, editor: StackEditor) -> None:
        self.editor, self.pick, self.chance = editor, editor.pick, editor.chance
        self.steps_left = editor.moves.sizes[Size.TANGLE]
        # Until the end, jumps hold labels. These are the ones whose code is still to come.
        self.awaited: dict[int, _Regions] = {_END: ()}
        self.addresses: dict[int, int] = {}
        self.emitted: list[Instruction] = []

    def code(self) -> list[Instruction]:
        # Within one region, paths need not close a region for each branch.
        outer = (self.label(()),) if self.chance(Editing.TANGLE_IN_A_REGION) else ()
        self.emitted += [Instruction("cpush", end) for end in outer]
        self.path(outer)
        while labels := [each for each in self.awaited if each != _END]:
            label = self.pick(labels)
            self.addresses[label] = len(self.emitted)
            self.path(self.awaited.pop(label))
        self.addresses[_END] = len(self.emitted)
        return [
            Instruction(e.opcode, self.addresses[e.operand]) if e.opcode in WITH_ADDRESS else e
            for e in self.emitted
        ]

    def label(self, regions: _Regions) -> int:
        """For code that goes on with these regions open."""
        strays = self.chance(Editing.STRAYS)
        fitting = [each for each, theirs in self.awaited.items() if strays or theirs == regions]
        if fitting and (self.steps_left <= 0 or self.chance(Editing.OLD_LABEL)):
            return self.pick(fitting)
        self.awaited[label := len(self.awaited) + len(self.addresses)] = regions
        return label

    def path(self, regions: _Regions) -> None:
        editor, emitted = self.editor, self.emitted
        while self.steps_left > 0 and (step := self.pick(Editing.TANGLE_STEPS)) != "leave":
            self.steps_left -= 1
            if step == "assign":
                emitted += editor.performs(editor.propose.assignment(quiet=True))
            elif step == "open":
                regions = (*regions, self.label(regions))
                emitted.append(Instruction("cpush", regions[-1]))
            else:
                emitted += editor.pushes(editor.propose.condition())
                if self.chance(Editing.BRANCHES_TO_NEXT):
                    target = len(self.awaited) + len(self.addresses)
                    self.addresses[target] = len(emitted) + 1
                else:
                    target = self.label(regions)
                emitted.append(Instruction("bnz", target))
        if self.chance(Editing.STRAYS):
            stray = Instruction(self.pick(("jmp", "cjmp")), self.pick([*self.awaited, *regions]))
            emitted.append(stray)
        elif regions:
            emitted.append(Instruction("cjmp", regions[-1]))
        else:
            emitted.append(Instruction("jmp", self.label(()) if self.steps_left > 0 else _END))
