"""Which SymPy function is which of the standard ruleset's."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from sympy import Expr, S

CONSTANTS = {"E": S.Exp1, "I": S.ImaginaryUnit, "pi": S.Pi, "EulerGamma": S.EulerGamma}

# The same name, arguments and branch cuts on both sides.
ALIKE = """
    exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec acsc
    asinh acosh atanh acoth asech acsch sign floor erf erfc erfi fresnels fresnelc Ei li Si Ci Shi Chi expint
    gamma uppergamma loggamma polygamma factorial zeta polylog elliptic_f elliptic_e elliptic_pi elliptic_k
    hyper appellf1 besselj bessely besseli besselk
"""
# The engine reads these as abbreviations, and never writes them.
ABBREVIATED = "atan2 binomial ceiling digamma lowergamma sinc trigamma"

HEADS: dict[type, str] = {
    **{getattr(sympy, name): name for name in (ALIKE + ABBREVIATED).split()},
    sympy.Abs: "abs",
    sympy.LambertW: "lambertw",
    sympy.erf2: "erf",
}


def polygamma_offset(order: Expr, z: Expr) -> Expr:
    """The engine's `polygamma` less SymPy's.

    At negative orders both are repeated integrals of `loggamma`. The engine's start at 0. SymPy's have the mean 0
    between 0 and 1, and so from order -2 down the same value at both ends.
    """
    if not (order.is_Integer and order < 0):
        return S.Zero
    n = -int(order)
    ends = [sympy.polygamma(k - n, 1, evaluate=False) * z**k / sympy.factorial(k) for k in range(n - 1)]
    return sympy.log(2 * S.Pi) / 2 * z ** (n - 1) / sympy.factorial(n - 1) - sympy.Add(*ends)


BUILDERS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(sympy, name) for name in ALIKE.split()},
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "heaviside": sympy.Heaviside,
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
}
