"""The public plug-in interface: all that is needed to put another language under the harness.

Subclass `Machine`, `DataCalculus` or `Calculus`. Make one instance, in the file of `--calculus`.
"""

from dsd_engine.plugin import *  # noqa: F403
from dsd_engine.plugin import __all__ as __all__
