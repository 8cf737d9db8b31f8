"""Symbolic integration by rules that are data.

>>> import integrule
>>> integrule.integrate("1/(1 + x^2)")
'atan(x)'
"""

from . import _native
from ._error import Error
from ._integrator import Integrator, integrate

# `typing`, `dataclasses` and their kin take several times as long to import as a first answer takes. So what an
# integral of a text needs imports none of them, and the rest is imported when it is first used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._outcome import Outcome, Parts, Step, Steps, Substitution
    from ._policy import Antiderivative, Candidate, Choice, Episode
    from ._sweep import sweep
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "sweep":
            from . import _sweep as home
        elif name in ("Antiderivative", "Candidate", "Choice", "Episode"):
            from . import _policy as home
        else:
            from . import _outcome as home
        return globals().setdefault(name, getattr(home, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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

# Pickles name a class by its module, and only this one is kept for good. The other classes are renamed where they are.
Error.__module__ = Integrator.__module__ = __name__
