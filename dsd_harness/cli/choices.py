"""The fixed sets of values that options take."""

from enum import Enum


class Rules(Enum):
    SOUND = "sound"
    PUBLISHED = "published"


class CheckLevel(Enum):
    SOURCE = "source"
    IR = "ir"
    TARGET = "target"


class RunLevel(Enum):
    SOURCE = "source"
    BYTECODE = "bytecode"
    IR = "ir"
    TARGET = "target"


class ListingLevel(Enum):
    BYTECODE = "bytecode"
    IR = "ir"
