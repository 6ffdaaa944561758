"""A calculus whose cases are numbers, and whose toolchain does something dreadful on 77."""

import os
import signal

from dsd_engine.calculus import Calculus, Generator, Property
from dsd_engine.exhibit import Exhibit, Listing
from dsd_engine.verdict import HOLDS, inconclusive, violated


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
        if behaviour == "dies-shrinking":
            return violated("77")
    return HOLDS


def die(_behaviour, _number):
    os._exit(9)


class Fragile(Calculus):
    name = "fragile"

    def __init__(self):
        behaviours = ("sound", "dies", "hangs", "raises", "stalls", "dies-shrinking")
        self.rules = {name: (lambda name=name: name) for name in behaviours}
        calm = Property("calm", "Nothing happens.", judge, compares_runs=True)
        self.generators = [Generator("numbers", lambda choices, _: [choices.below(200)], [calm])]

    @property
    def shrink_steps(self):
        return [lambda behaviour, number: [] if behaviour != "dies-shrinking" else die(0, 0)]

    def encode(self, case):
        return {"number": case}

    def decode(self, data):
        return data["number"]

    def exhibit(self, toolchain, case, property_name):
        return Exhibit((Listing("number", str(case)),))


FRAGILE = Fragile()
