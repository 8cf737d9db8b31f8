"""SymPy's LaTeX, but a name that is more than a letter or a word is set as text."""

from __future__ import annotations

import re

from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter

from .._latex import prose

# Such as `x`, `theta_1`, `\alpha` and `a_{i,j}`.
PLAIN = re.compile(r"\\?[^\W_]+([_^]([^\W_]+|\{[^\W_]+(,[^\W_]+)*\}))*'*")


class Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, expr: Symbol, style: str = "plain") -> str:
        return str(super()._print_Symbol(expr, style)) if PLAIN.fullmatch(expr.name) else f"{{{prose(expr.name)}}}"

    def _hprint_Function(self, func: str) -> str:
        return str(super()._hprint_Function(func)) if PLAIN.fullmatch(func) else f"{{{prose(func)}}}"


def latex(expr: Expr) -> str:
    return str(Printer().doprint(expr))
