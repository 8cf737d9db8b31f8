"""Which SymPy function is which of the standard ruleset's."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import sympy
from sympy import Expr, S

from .. import _native
from . import physics

CONSTANTS = {"E": S.Exp1, "I": S.ImaginaryUnit, "pi": S.Pi, "EulerGamma": S.EulerGamma, "Catalan": S.Catalan}

# The same name, arguments and branch cuts on both sides.
ALIKE = """
    exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec acsc
    asinh acosh atanh acoth asech acsch sign floor re im conjugate erf erfc erfi fresnels fresnelc
    Ei li Si Ci Shi Chi expint
    gamma uppergamma loggamma polygamma factorial zeta polylog elliptic_f elliptic_e elliptic_pi elliptic_k
    hyper appellf1 besselj bessely besseli besselk
"""
# The engine reads these as abbreviations, and never writes them.
ABBREVIATED = "arg atan2 binomial ceiling digamma lowergamma sinc trigamma"

# The engine reads these under SymPy's names, and writes them out in steps and absolute values.
BY_CASES = (sympy.Max, sympy.Min, sympy.Mod, sympy.Rem, sympy.frac, sympy.DiracDelta, sympy.SingularityFunction)

HEADS: dict[type, str] = {
    **{getattr(sympy, name): name for name in (ALIKE + ABBREVIATED).split()},
    sympy.Abs: "abs",
    sympy.LambertW: "lambertw",
    sympy.erf2: "erf",
    **physics.HEADS,
}


@cache
def _polygamma_in_sympy(order: int) -> Expr:
    """The engine's `polygamma(order, x)` as the engine writes it for SymPy."""
    settings: _native.Settings = {"strategy": None, "timeout": 10.0, "verify": False, "syntax": "sympy"}
    text = _native.Ruleset("standard", None).integrate(f"polygamma({order}, x)", "x", False, settings).integrand
    return sympy.sympify(text)


def polygamma_offset(order: Expr, z: Expr) -> Expr:
    """The engine's `polygamma` less SymPy's. They differ by a polynomial at negative orders."""
    if not (order.is_Integer and order < 0):
        return S.Zero
    x = sympy.Symbol("x")
    return (_polygamma_in_sympy(int(order)) - sympy.polygamma(order, x)).xreplace({x: z})


BUILDERS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(sympy, name) for name in ALIKE.split()},
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "heaviside": sympy.Heaviside,
    "dirac": sympy.DiracDelta,
    "dirac_derivative": lambda n, z: sympy.DiracDelta(z, n),
    "lambertw": sympy.LambertW,
    "hurwitz_zeta": sympy.zeta,
    "elliptic_ec": sympy.elliptic_e,
    "hyp2f1": lambda a, b, c, z: sympy.hyper([a, b], [c], z),
    "hyp1f1": lambda a, b, z: sympy.hyper([a], [b], z),
    "polygamma": lambda n, z: sympy.polygamma(n, z) + polygamma_offset(n, z),
    # SymPy would expand a whole order into as many terms.
    "uppergamma": lambda a, z: sympy.uppergamma(a, z, evaluate=z.is_number),
    # SymPy would try to prove each argument equal to 1, which can take seconds.
    "polylog": lambda n, z: sympy.polylog(n, z, evaluate=z.is_number),
    **physics.BUILDERS,
}
