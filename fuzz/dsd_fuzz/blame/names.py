"""The rules and stages that can be blamed."""

from dsd_base.diagnostics import NOWHERE, Place
from dsd_core.extended.rules import ExtendedRules
from dsd_core.rules.assignments import Rules
from dsd_core.syntax import tree
from dsd_engine.blame import Blame

RULE_OF_FORM: dict[type, str] = {
    tree.Assign: "T-ASSIGN", tree.Write: "T-PUTF", tree.New: "T-NEW", tree.Call: "T-CALL",
    tree.If: "T-IF", tree.While: "T-WHILE",
    tree.Variable: "T-VAR", tree.Read: "T-GETF", tree.Binary: "T-OP",
}  # fmt: skip
METHOD, FLOW_TEST = "T-METHOD", "T-IFLABEL"
DISPATCH, RAISE_FIELD, RAISE_VARIABLE = "T-DISPATCH", "T-RAISEF", "T-RAISEX"
SUMMARIES = "summaries"
IR_BRANCH, IR_FLOW_TEST = "IR branch rule", "IR flow test rule"
IR_REGIONS, IR_EXIT = "IR region rules", "IR exit rule"
ENTAILMENT, INFERENCE, VERIFIER = "entailment", "inference", "verifier"
COMPILER, TRANSLATOR = "compiler", "BC2IR"
PARSER, WELL_FORMEDNESS, CHECK, BUNDLES = "parser", "well-formedness", "dsd check", "bundle format"

# One slip shows in all the rules of a topic, since they rest on one definition.
_TOPICS = {
    **dict.fromkeys(("T-VAR", "T-GETF", "T-OP"), "labels of expressions"),
    **dict.fromkeys(("T-IF", "T-WHILE", IR_BRANCH), "conditions"),
    **dict.fromkeys((FLOW_TEST, IR_FLOW_TEST), "flow tests"),
}


def rule_of(statement: tree.Statement, rules: Rules) -> str:
    """Rules that know of no raise take one for an assignment like any other."""
    if isinstance(rules, ExtendedRules):
        if type(statement) is tree.Write and statement.name == "fdelta":
            return RAISE_FIELD
        if type(statement) is tree.Assign and statement.target == "xdelta":
            return RAISE_VARIABLE
    return RULE_OF_FORM.get(type(statement), METHOD)


def blamed(rule: str, claim: str, place: Place = NOWHERE) -> Blame:
    return Blame(rule, claim, place.line or None, _TOPICS.get(rule, ""))
