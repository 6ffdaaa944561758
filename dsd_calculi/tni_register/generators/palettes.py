"""The observer of a program, and the labels that it is drawn with, relative to that observer."""

from typing import NamedTuple

from dsd_calculi.tni_register.generators.tuning import Labelling
from dsd_calculi.tni_register.labels import Label, flows

Labels = tuple[Label, ...]


class Palette(NamedTuple):
    """`labels` mixes the public and the secret ones, and `quiet` does so with fewer secrets."""

    observer: Label
    public: Labels
    secret: Labels
    labels: Labels
    quiet: Labels


def _palette(observer: Label, labels: Labels) -> Palette:
    public = tuple(each for each in labels if flows(each, observer))
    secret = tuple(each for each in labels if each not in public)

    def mixed(of_public: int, of_secret: int) -> Labels:
        return public * len(secret) * of_public + secret * len(public) * of_secret

    return Palette(observer, public, secret, mixed(*Labelling.USUAL), mixed(*Labelling.QUIET))


PALETTES = tuple(_palette(*each) for each in Labelling.OBSERVERS_AND_LABELS)
