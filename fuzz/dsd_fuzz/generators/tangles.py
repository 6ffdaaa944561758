"""Control flow laid out path by path, with no statement behind it.

Each path keeps the regions that a run along it has open, and mostly closes them in order. It knows
nothing of pcs: whether paths may meet is for the checker to say.
"""

from itertools import accumulate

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
        self.ends: set[int] = set()
        # Each path ends in a jump, so they can be laid out in any order.
        self.paths: list[list[Instruction]] = []
        self.placed: dict[int, tuple[int, int]] = {}

    def code(self) -> list[Instruction]:
        # Within one region, paths need not close a region for each branch.
        is_within = self.chance(Editing.TANGLE_IN_A_REGION)
        outer = (self.label((), ends_region=True),) if is_within else ()
        start = self.new_label(outer)
        self.paths.append(
            [*[Instruction("cpush", end) for end in outer], Instruction("jmp", start)]
        )
        while labels := [each for each in self.awaited if each != _END]:
            # A region's end comes after the paths that may lead there.
            label = self.pick([each for each in labels if each not in self.ends] or labels[-1:])
            self.placed[label] = len(self.paths), 0
            self.path(self.awaited.pop(label))
        order = list(range(len(self.paths)))
        if self.chance(Editing.TANGLE_IS_SHUFFLED):
            order[1:] = self.editor.choices.shuffled(order[1:])
        starts = dict(
            zip(order, accumulate([0, *[len(self.paths[at]) for at in order]]), strict=False)
        )
        code = [each for at in order for each in self.paths[at]]
        addresses = {label: starts[at] + offset for label, (at, offset) in self.placed.items()}
        addresses[_END] = len(code)
        return [
            Instruction(e.opcode, addresses[e.operand]) if e.opcode in WITH_ADDRESS else e
            for e in code
        ]

    def new_label(self, regions: _Regions) -> int:
        self.awaited[label := len(self.awaited) + len(self.placed)] = regions
        return label

    def label(self, regions: _Regions, *, ends_region: bool = False) -> int:
        """For code that goes on with these regions open."""
        strays = self.chance(Editing.STRAYS)
        fitting = [
            each
            for each, theirs in self.awaited.items()
            if strays or (theirs == regions and (each in self.ends) == ends_region)
        ]
        if fitting and self.chance(Editing.OLD_REGION_END if ends_region else Editing.OLD_LABEL):
            return self.pick(fitting)
        label = self.new_label(regions)
        if ends_region:
            self.ends.add(label)
        return label

    def path(self, regions: _Regions) -> None:
        editor = self.editor
        emitted: list[Instruction] = []
        self.paths.append(emitted)
        while self.steps_left > 0 and (step := self.pick(Editing.TANGLE_STEPS)) != "leave":
            self.steps_left -= 1
            if step == "assign":
                emitted += editor.performs(editor.propose.assignment(quiet=True))
            elif step == "open":
                regions = (*regions, self.label(regions, ends_region=True))
                emitted.append(Instruction("cpush", regions[-1]))
            else:
                emitted += editor.pushes(editor.propose.condition())
                if self.chance(Editing.BRANCHES_TO_NEXT):
                    del self.awaited[target := self.new_label(regions)]
                    self.placed[target] = len(self.paths) - 1, len(emitted) + 1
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
