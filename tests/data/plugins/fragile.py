"""A calculus whose cases are numbers, and whose toolchain does something dreadful on 77."""

import os
import signal

from dsd_engine.calculus import Calculus, Generator, Mutant, Property
from dsd_engine.exhibit import Exhibit, Listing
from dsd_engine.verdict import HOLDS, inconclusive, violated

GARBLED = "half \ud83d of a pair"


def judge(behaviour, number):
    if behaviour == "stalls":
        return inconclusive("stuck: on purpose")
    if number == 77:
        if behaviour == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        while behaviour == "hangs":
            pass
        if behaviour == "raises":
            raise KeyError(number)
        if behaviour in ("dies-shrinking", "trips-shrinking"):
            return violated("77")
        if behaviour == "garbles":
            return violated(GARBLED)
    return inconclusive(GARBLED) if behaviour == "garbles" and number < 9 else HOLDS


def sound():
    """Its import is here to show that code which loads late is under test too."""
    import fragile_habits

    return fragile_habits.SOUND


def smaller(behaviour, number):
    if behaviour == "dies-shrinking":
        os._exit(9)
    return [number.no_such_part] if behaviour == "trips-shrinking" else []


class Fragile(Calculus):
    name = "fragile"

    def __init__(self):
        behaviours = (
            "dies",
            "hangs",
            "raises",
            "stalls",
            "dies-shrinking",
            "trips-shrinking",
            "garbles",
        )
        self.rules = {"sound": sound} | {name: (lambda name=name: name) for name in behaviours}
        calm = Property("calm", "Nothing happens.", judge, compares_runs=True)
        self.generators = [Generator("numbers", lambda choices, _: [choices.below(200)], [calm])]

    @property
    def shrink_steps(self):
        return [smaller]

    def mutants(self):
        known = [Mutant(name, GARBLED, self.rules[name]) for name in ("raises", "dies", "hangs")]
        return [*known, Mutant("unbuildable", "It does not load.", lambda: 1 // 0)]

    def features(self, toolchain, case):
        return [(GARBLED, GARBLED)] if toolchain == "garbles" else []

    def shape(self, case):
        return GARBLED

    def encode(self, case):
        return {"number": case, "remark": GARBLED}

    def decode(self, data):
        return data["number"]

    def exhibit(self, toolchain, case, property_name):
        return Exhibit((Listing("number", str(case)),), notes=(GARBLED,))


FRAGILE = Fragile()
