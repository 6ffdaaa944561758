"""Every premise of the type system by name, for messages, coverage and mutants.

A premise with a join on its left is listed once for each operand.
"""

from functools import cache
from typing import NamedTuple

from dsd_core.limits import MAX_DEPENDENT_FIELDS, MAX_OBLIGATION_CASES


class Premise(NamedTuple):
    rule: str
    statement: str


FLOW_PREMISES = {
    "assign.value": Premise("T-ASSIGN", "the value must flow to the variable"),
    "assign.pc": Premise("T-ASSIGN", "the pc must flow to the variable"),
    "write.owner": Premise("T-PUTF", "the reference must flow to the field"),
    "write.value": Premise("T-PUTF", "the value must flow to the field"),
    "write.pc": Premise("T-PUTF", "the pc must flow to the field"),
    "new.domain": Premise("T-NEW", "the new object's domain must be public"),
    "new.argument": Premise("T-NEW", "each argument must flow to its field"),
    "new.pc": Premise("T-NEW", "the pc must flow to the variable"),
    "call.precondition": Premise("T-CALL", "the callee's precondition must hold"),
    "call.callee-pc": Premise("T-CALL", "the pc must flow to the callee's pc"),
    "call.receiver": Premise("T-CALL", "the receiver must flow to the callee's this"),
    "call.domain": Premise("T-CALL", "the argument for xdelta must be public"),
    "call.argument": Premise("T-CALL", "each argument must flow to its parameter"),
    "call.result": Premise("T-CALL", "the result must flow to the variable"),
    "call.pc": Premise("T-CALL", "the pc must flow to the variable"),
    "method.postcondition": Premise("T-METHOD", "the postcondition must hold at the end"),
}

SIDE_CONDITIONS = {
    "assign.not-xdelta": Premise("T-ASSIGN", "xdelta cannot be assigned"),
    "assign.not-in-pc": Premise("T-ASSIGN", "the pc must not mention the variable"),
    "write.not-fdelta": Premise("T-PUTF", "fdelta cannot be written"),
    "write.not-in-pc": Premise("T-PUTF", "the pc must not mention the field"),
    "write.no-alias": Premise("T-PUTF", "no flow needed later may reach the field another way"),
    "write.no-cycle": Premise(
        "T-PUTF", "no flow needed later may mention a field that the path to it also uses"
    ),
    "new.not-xdelta": Premise("T-NEW", "xdelta cannot be assigned"),
    "new.not-in-pc": Premise("T-NEW", "the pc must not mention the variable"),
    "new.fresh": Premise("T-NEW", "no flow needed later may still mention the variable"),
    "call.not-xdelta": Premise("T-CALL", "xdelta cannot be assigned"),
    "call.not-in-pc": Premise("T-CALL", "the pc must not mention the variable"),
    "call.stable-pc": Premise("T-CALL", "the pc must not mention a mutable field"),
    "call.frame-variable": Premise("T-CALL", "a flow kept across it must not mention the variable"),
    "call.frame-fields": Premise("T-CALL", "a flow kept across it must mention no mutable field"),
    "override.none": Premise("T-METHOD", "a method cannot be overridden"),
    "label.path": Premise("T-GETF", "fields and methods must be reached by access paths"),
    "label.substitution": Premise("T-WEAK", "what is put into a label must leave it a label"),
}

# They bound the checker's work, and are no typing rules: a program that meets one may be secure.
LIMITS = {
    "inference.bounded": Premise("T-WHILE", "the flows needed must not grow without end"),
    "inference.cases": Premise(
        "a limit", f"a flow may turn into at most {MAX_OBLIGATION_CASES:,} others on its ways back"
    ),
    "label.size": Premise(
        "a limit", f"a path may pass through at most {MAX_DEPENDENT_FIELDS:,} FDELTA fields"
    ),
}

REGION_CONDITIONS = {
    "ir.one-pc": Premise("Definition 5.8", "each address has one pc"),
    "ir.one-stack": Premise("Definition 5.8", "each address has one confluence stack"),
    "ir.cjmp-target": Premise("Figure 5.3", "cjmp j needs j on top of the confluence stack"),
    "ir.exit-pc": Premise("Definition 5.9", "the exit has the signature's pc"),
    "ir.exit-stack": Premise("Definition 5.9", "the exit has an empty confluence stack"),
}

# Only the extended rules have these.
EXTENDED_FLOW_PREMISES = {
    "dispatch.callee-pc": Premise(
        "T-DISPATCH", "a receiver that picks the body must flow to the callee's pc"
    ),
    "dispatch.result": Premise(
        "T-DISPATCH", "a receiver that may pick an external method must flow to the variable"
    ),
    "fdelta.upward": Premise("T-RAISEF", "the old domain must flow to the new one"),
    "fdelta.owner": Premise("T-RAISEF", "the reference must be public"),
    "fdelta.value": Premise("T-RAISEF", "which domain it gets must be public"),
    "fdelta.pc": Premise("T-RAISEF", "the pc must be public"),
    "xdelta.upward": Premise("T-RAISEX", "the old domain must flow to the new one"),
    "xdelta.value": Premise("T-RAISEX", "which domain it gets must be public"),
    "xdelta.pc": Premise("T-RAISEX", "the pc must be public"),
}

EXTENDED_PREMISES = EXTENDED_FLOW_PREMISES | {
    "override.signature": Premise("T-METHOD", "it must have the signature that it overrides"),
    "summary.pc": Premise("T-CALL", "the pc must mention no field that the callee may write"),
    "summary.fields": Premise(
        "T-CALL", "a flow kept across it must mention no field that the callee may write"
    ),
    "summary.domains": Premise(
        "T-CALL", "a flow kept across it must not start at a domain that the callee may raise"
    ),
    "fdelta.not-in-pc": Premise("T-RAISEF", "the pc must not mention the domain of any object"),
    "xdelta.not-in-pc": Premise("T-RAISEX", "the pc must not mention xdelta"),
    "xdelta.result": Premise(
        "T-RAISEX", "the result must not be XDELTA, which callers read as the domain they passed"
    ),
}


class _Premises(dict[str, Premise]):
    """A premise that is still being tried out works without an entry."""

    def __missing__(self, name: str) -> Premise:
        family = name.partition(".")[0] + "."
        rules = (premise.rule for known, premise in self.items() if known.startswith(family))
        return Premise(next(rules, "a new rule"), f"'{name}' must hold; describe it in premises.py")


PREMISES = _Premises(
    FLOW_PREMISES | SIDE_CONDITIONS | EXTENDED_PREMISES | LIMITS | REGION_CONDITIONS
)


class RefusalError(Exception):
    """A side condition fails. No assumption could mend that, unlike an unproved flow."""

    def __init__(self, premise: str, detail: str = "") -> None:
        self.premise = premise
        self.detail = detail


@cache
def show_premise(name: str) -> str:
    return f"{name} ({PREMISES[name].rule}): {PREMISES[name].statement}"
