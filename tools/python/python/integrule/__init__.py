"""Symbolic integration by rules that are data.

>>> import integrule
>>> integrule.integrate("1/(1 + x^2)")
'atan(x)'
"""

from . import _native
from ._error import Error
from ._integrator import Integrator, integrate
from ._outcome import Outcome, Parts, Step, Steps, Substitution
from ._policy import Antiderivative, Candidate, Choice, Episode
from ._sweep import sweep

__all__ = [
    "Antiderivative",
    "Candidate",
    "Choice",
    "Episode",
    "Error",
    "Integrator",
    "Outcome",
    "Parts",
    "Step",
    "Steps",
    "Substitution",
    "integrate",
    "sweep",
]
__version__: str = _native.VERSION

# Pickles name a class by its module, and only this one is kept for good.
for _public in (
    Antiderivative,
    Candidate,
    Choice,
    Episode,
    Error,
    Integrator,
    Outcome,
    Parts,
    Step,
    Steps,
    Substitution,
):
    _public.__module__ = __name__
