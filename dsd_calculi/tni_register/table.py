"""The correct rules. An input named after an operand is the label on that operand."""

from dsd_calculi.tni_register import instructions as op
from dsd_calculi.tni_register.rules import PC, Check, Join, Rule, RuleTable


def _all_flow(sources: Join, *, to: Join) -> tuple[Check, ...]:
    return tuple(Check(source, to) for source in sources)


# In the original's order, within each rule too, so that mutants have the same numbers.
SOUND: RuleTable = {
    op.Put: Rule(result=()),
    op.Move: Rule(("source",), result=("source",)),
    # A cell's label is itself guarded by the block's, so it is the pc that must hide the rest.
    op.Load: Rule(("pointer", "block", "cell"), result=("cell",), pc=(PC, "pointer", "block")),
    op.Store: Rule(
        ("pointer", "block", "source"),
        checks=_all_flow(("pointer", PC), to=("block",)),
        result=("source",),
    ),
    op.Binary: Rule(("left", "right"), result=("left", "right")),
    op.Noop: Rule(),
    op.Jump: Rule(("target",), pc=(PC, "target")),
    op.Branch: Rule(("condition",), pc=("condition", PC)),
    # The result of a call is its return address.
    op.Call: Rule(("target", "label"), result=("label", PC), pc=("target", PC)),
    # "promised" is the label that the call chose for the result, and "caller" the saved pc's.
    op.Return: Rule(
        ("value", "promised", "caller"),
        checks=_all_flow(("value", PC), to=("promised", "caller")),
        result=("promised",),
        pc=("caller",),
    ),
    op.PutLabel: Rule(result=()),
    op.LabelOf: Rule(result=()),
    op.PcLabel: Rule(result=()),
    op.Alloc: Rule(("size", "label"), result=("size", "label")),
    op.Write: Rule(
        ("pointer", "block", "source", "cell"),
        checks=_all_flow((PC, "pointer", "source"), to=("block", "cell")),
        result=("cell",),
    ),
    # "new" is the label that the operand holds, and "label" is the label on it.
    op.Upgrade: Rule(
        ("pointer", "block", "cell", "new", "label"),
        checks=(
            Check("cell", ("new", "block")),
            *_all_flow((PC, "label", "pointer"), to=("block",)),
        ),
        result=("new",),
    ),
    op.GetOffset: Rule(("pointer",), result=("pointer",)),
    op.SetOffset: Rule(("pointer", "offset"), result=("pointer", "offset")),
    op.BlockSize: Rule(("pointer", "block"), result=("block",), pc=(PC, "pointer")),
    op.BlockLabel: Rule(("pointer",), result=("pointer",)),
}
