"""What a mutant's witness shows today."""

from dsd_engine.campaign.saved import judge_again
from dsd_engine.witnesses import shown_by, witness_of


def witnessed(target):
    witness = witness_of(target)
    return witness and shown_by(witness, judge_again(witness).verdict)
