"""For each of DSD's mutants, the rules or stages that it changes. Blame is measured against this.

The labels are model-labelled, from each mutant's code. Nothing in the harness reads them.
"""

from fnmatch import fnmatchcase

_LABELS = ("T-VAR", "T-GETF", "T-OP")
_CONDITIONS = ("T-IF", "T-WHILE", "IR branch rule")
_FLOW_TESTS = ("T-IFLABEL", "IR flow test rule")
_FORMS = ("T-ASSIGN", "T-PUTF", "T-NEW", "T-CALL")

# The first pattern that matches a name counts.
_CULPRITS: dict[str, tuple[str, ...]] = {
    "E1": ("T-PUTF",),
    "E2": ("T-CALL",),
    "E3": ("IR flow test rule",),
    "E4": ("IR exit rule",),
    "E5": _CONDITIONS,
    "published": ("T-PUTF", "T-CALL", "IR flow test rule", "IR exit rule", *_CONDITIONS),
    "extended.drop.dispatch.* outlook.overriding": ("T-DISPATCH",),
    "extended.drop.fdelta.* extended.fdelta.*": ("T-RAISEF",),
    # It also leaves the rule for calls as it was, though a callee may now raise a domain.
    "outlook.raising-fdelta": ("T-RAISEF", "T-CALL"),
    "extended.drop.xdelta.* outlook.raising-xdelta": ("T-RAISEX",),
    "*drop.override.* extended.override.*": ("T-METHOD",),
    "extended.drop.summary.*": ("T-CALL",),
    "extended.summary.*": ("summaries",),
    "extended.test.loop-*": ("T-WHILE",),
    "extended.test.*": _FLOW_TESTS,
    "bc2ir.*": ("BC2IR",),
    "compiler.* fold-floor-division long-jump-8-bit-offset": ("compiler",),
    "*run.source.*": ("source interpreter",),
    "*run.bytecode.*": ("bytecode interpreter",),
    "*run.ir.*": ("IR interpreter",),
    "verifier* extended.verifier.*": ("verifier",),
    "check-source-last-class-only": ("dsd check",),
    "local-may-shadow-parameter": ("well-formedness",),
    "entailment.*": ("entailment",),
    "label.* ir.temporaries-are-public": _LABELS,
    "*drop.assign.* ir.saves-untyped substitution.assign-* substitution.skip-assign": ("T-ASSIGN",),
    "*drop.write.* substitution.write-* substitution.skip-write": ("T-PUTF",),
    "*drop.new.* substitution.new-* substitution.skip-new* new-skips-*": ("T-NEW",),
    "*drop.call.* substitution.* purity-ignores-nested-calls": ("T-CALL",),
    "drop.label.first-argument": ("T-NEW", "T-CALL"),
    "drop.label.substitution": _FORMS,
    "drop.method.* postcondition-* *.ignore-signature-pc": ("T-METHOD",),
    "facts.* *obligations*": ("inference",),
    "test.* source.else-assumes-test ir.both-edges-assume-test": _FLOW_TESTS,
    "source.while-*": ("T-WHILE",),
    "source.*": ("T-IF",),
    "ir.cjmp-* ir.cpush-* ir.drop.cjmp-target ir.drop.one-* ir-region-*": ("IR region rules",),
    "ir.drop.exit-*": ("IR exit rule",),
    "ir.*-keeps-pc": ("IR branch rule",),
    "pc.*": _CONDITIONS,
}


def culprits(mutant: str) -> tuple[str, ...]:
    return next(
        rules
        for patterns, rules in _CULPRITS.items()
        if any(fnmatchcase(mutant, pattern) for pattern in patterns.split())
    )
