"""The public plug-in interface: all that is needed to put another language under the harness.

Subclass `Calculus`, and register an instance in the entry-point group `dsd_harness.calculi`.
"""

from dsd_engine.plugin import *  # noqa: F403
from dsd_engine.plugin import __all__ as __all__
