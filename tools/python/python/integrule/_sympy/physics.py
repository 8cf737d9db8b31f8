"""The functions of physics in SymPy."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from sympy import Expr, S

ALIKE = """
    airyai airybi airyaiprime airybiprime legendre assoc_legendre chebyshevt chebyshevu gegenbauer jacobi hermite
    laguerre assoc_laguerre
"""
SHARED: dict[str, type] = {
    **{name: getattr(sympy, name) for name in ALIKE.split()},
    "spherical_jn": sympy.jn,
    "spherical_yn": sympy.yn,
}

HEADS: dict[type, str] = {
    **{function: name for name, function in SHARED.items()},
    # The engine reads these as abbreviations.
    **{getattr(sympy, name): name for name in ("hankel1", "hankel2", "hermite_prob")},
}


def _struve(sign: int) -> Callable[..., Expr]:
    def build(n: Expr, z: Expr) -> Expr:
        series = sympy.hyper([1], [3 * S.Half, n + 3 * S.Half], sign * z**2 / 4)
        return z ** (n + 1) * series / (2**n * sympy.sqrt(S.Pi) * sympy.gamma(n + 3 * S.Half))

    return build


# SymPy has no Struve function. An undefined function of one of these names stands for it, and comes back as it is.
STRUVE = {"struveh": _struve(-1), "struvel": _struve(1)}

BUILDERS: dict[str, Callable[..., Expr]] = {**SHARED, **STRUVE}
