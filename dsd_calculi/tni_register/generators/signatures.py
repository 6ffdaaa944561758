"""What each field of each instruction must be, for the instruction to run."""

from collections.abc import Mapping

from dsd_calculi.tni_register import instructions as op
from dsd_calculi.tni_register.generators.states import Kind
from dsd_calculi.tni_register.instructions import Instruction, Operator
from dsd_calculi.tni_register.state import LabelValue, Pointer

ANY, INTO = "a register that holds anything", "a register to write"
NUMBER, LABEL, DISTANCE = "a number", "a label", "a distance"

Sort = Kind | Operator | str
"""A kind of value stands for a register that holds one, and an operator for itself."""

Signature = tuple[Sort, ...]

SIGNATURES: Mapping[type[Instruction], tuple[Signature, ...]] = {
    op.Noop: ((),),
    op.Put: ((NUMBER, INTO),),
    op.Move: ((ANY, INTO),),
    op.Binary: (
        (Operator.ADD, int, int, INTO),
        (Operator.MULTIPLY, int, int, INTO),
        (Operator.EQUAL, ANY, ANY, INTO),
        (Operator.JOIN, LabelValue, LabelValue, INTO),
        (Operator.FLOWS_TO, LabelValue, LabelValue, INTO),
    ),
    op.Jump: ((int,),),
    op.Branch: ((DISTANCE, int),),
    op.Call: ((int, LabelValue, INTO),),
    op.Return: ((),),
    op.PutLabel: ((LABEL, INTO),),
    op.LabelOf: ((ANY, INTO),),
    op.PcLabel: ((INTO,),),
    op.Alloc: ((int, LabelValue, INTO),),
    op.Load: ((Pointer, INTO),),
    op.Store: ((Pointer, ANY),),
    op.Write: ((Pointer, ANY),),
    op.Upgrade: ((Pointer, LabelValue),),
    op.GetOffset: ((Pointer, INTO),),
    op.SetOffset: ((Pointer, int, INTO),),
    op.BlockSize: ((Pointer, INTO),),
    op.BlockLabel: ((Pointer, INTO),),
}
