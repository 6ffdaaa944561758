"""The theorems and lemmas of the thesis, each with its judge."""

from typing import Any

from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Property
from dsd_oracles import (
    certificates,
    expressions,
    extensions,
    front_door,
    invariants,
    noninterference,
    preservation,
)
from dsd_oracles.abstract_stacks import abstract_stacks
from dsd_oracles.label_order import label_order
from dsd_oracles.lockstep import lockstep
from dsd_oracles.steps.judges import sound_steps, verified_steps
from dsd_oracles.symbolic.judges import solved_noninterference, solved_preservation

DsdProperty = Property[Toolchain, Any]
"""Of a Case or, for the last two, of an Offer."""

_KEEPS_SECRETS = "keeps equivalent states equivalent, and meets its postcondition"

SOURCE_NONINTERFERENCE: DsdProperty = Property(
    "noninterference-source",
    f"Well-typed source {_KEEPS_SECRETS}.",
    noninterference.source_noninterference,
    compares_runs=True,
)
BYTECODE_NONINTERFERENCE: DsdProperty = Property(
    "noninterference-bytecode",
    f"Bytecode whose source or IR is well typed {_KEEPS_SECRETS}.",
    noninterference.bytecode_noninterference,
    compares_runs=True,
)
IR_NONINTERFERENCE: DsdProperty = Property(
    "noninterference-ir",
    f"Well-typed IR {_KEEPS_SECRETS}.",
    noninterference.ir_noninterference,
    compares_runs=True,
)
TYPE_PRESERVATION: DsdProperty = Property(
    "type-preservation",
    "Well-typed source compiles to bytecode whose IR is well typed.",
    preservation.type_preservation,
    cases_per_program=1,
    breach="disagreement",
)
SEMANTICS_PRESERVATION: DsdProperty = Property(
    "semantics-preservation",
    "Source, bytecode and IR end in the same state.",
    preservation.semantics_preservation,
    breach="wrong result",
)
LABEL_ORDER: DsdProperty = Property(
    "label-order",
    "A flow is derived from assumptions exactly if it holds wherever they do.",
    label_order,
    cases_per_program=1,
)
META_LABELS: DsdProperty = Property(
    "meta-labels",
    "The label of an expression's label is below that label.",
    expressions.meta_labels,
    cases_per_program=1,
)
VISIBLE_EXPRESSIONS: DsdProperty = Property(
    "visible-expressions",
    "In equivalent states an expression is visible in both or neither, and then has one value.",
    expressions.visible_expressions,
    cases_per_program=3,
)
CONSTRAINTS_HOLD: DsdProperty = Property(
    "constraints-hold",
    "The constraints at each point hold whenever a run reaches it.",
    invariants.constraints_hold,
)
PC_KEEPS_ITS_VALUE: DsdProperty = Property(
    "pc-keeps-its-value",
    "No assignment changes the value of the pc label.",
    invariants.pc_keeps_its_value,
)
CONFINEMENT: DsdProperty = Property(
    "confinement",
    "Under an invisible pc, nothing visible changes.",
    invariants.confinement,
)
CONFLUENCE_STACKS: DsdProperty = Property(
    "confluence-stacks",
    "The confluence stack at each address lists the regions that a run has open there.",
    invariants.confluence_stacks,
)
LOCKSTEP: DsdProperty = Property(
    "lockstep",
    "Under a visible pc, both runs take the same steps, and call from equivalent states.",
    lockstep,
    cases_per_program=3,
)
ABSTRACT_STACKS: DsdProperty = Property(
    "abstract-stacks",
    "BC2IR's abstract stack at each address evaluates to the real one.",
    abstract_stacks,
    cases_per_program=1,
)
CERTIFICATES_VERIFY: DsdProperty = Property(
    "certificates-verify",
    "The certificate of an accepted program verifies.",
    certificates.certificates_verify,
    cases_per_program=1,
    breach="disagreement",
)
VERIFIED_NONINTERFERENCE: DsdProperty = Property(
    "noninterference-verified",
    f"Bytecode with a certificate that verifies, even a forged one, {_KEEPS_SECRETS}.",
    certificates.verified_noninterference,
    breach="leak",
)
SOUND_STEPS: DsdProperty = Property(
    "sound-steps",
    "Each step of an accepted method keeps secrets and claims, from any state that they allow.",
    sound_steps,
)
VERIFIED_STEPS: DsdProperty = Property(
    "verified-steps",
    "So does each step of bytecode with a certificate that verifies, even a forged one.",
    verified_steps,
)
SOLVED_NONINTERFERENCE: DsdProperty = Property(
    "noninterference-solved",
    "A solver finds no two runs of an accepted program that end visibly apart.",
    solved_noninterference,
    breach="leak",
)
SOLVED_PRESERVATION: DsdProperty = Property(
    "semantics-preservation-solved",
    "A solver finds no input on which source and bytecode end differently.",
    solved_preservation,
    breach="wrong result",
)
EXTENDS_SOUND: DsdProperty = Property(
    "extends-sound",
    "The extended rules accept every program and certificate that the sound rules accept.",
    extensions.extends_sound,
    breach="disagreement",
)
SUMMARIES_COVER: DsdProperty = Property(
    "summaries-cover",
    "A summary, inferred or verified, has every field that is written where a method's calls lead.",
    extensions.summaries_cover,
)
ONE_VERDICT: DsdProperty = Property(
    "one-verdict",
    "`dsd check` accepts a program exactly if each of its methods has a typing.",
    front_door.one_verdict,
    breach="disagreement",
)
WELL_FORMEDNESS: DsdProperty = Property(
    "well-formedness",
    "A program passes for well formed exactly if it is.",
    front_door.well_formedness,
    breach="disagreement",
)
FRONT_DOOR: DsdProperty = Property(
    "front-door",
    "Text is read as it was meant, gets its methods' verdict, and has a bundle that verifies.",
    front_door.front_door,
    breach="disagreement",
)

# Where a case breaks several, the first is reported: a leak says more than a broken lemma.
OF_BYTECODE = (BYTECODE_NONINTERFERENCE, IR_NONINTERFERENCE, SEMANTICS_PRESERVATION)
OF_SOURCE = (SOURCE_NONINTERFERENCE, *OF_BYTECODE, TYPE_PRESERVATION)
OF_CERTIFICATES = (VERIFIED_NONINTERFERENCE, VERIFIED_STEPS, CERTIFICATES_VERIFY)
OF_LEVELS = (SEMANTICS_PRESERVATION, SOLVED_PRESERVATION)
OF_EXTENSIONS = (EXTENDS_SOUND, SUMMARIES_COVER)
OF_OFFERS = (WELL_FORMEDNESS, FRONT_DOOR)
OF_STEPS = (CONSTRAINTS_HOLD, PC_KEEPS_ITS_VALUE, CONFINEMENT, LOCKSTEP)
OF_EXPRESSIONS = (VISIBLE_EXPRESSIONS, META_LABELS)
