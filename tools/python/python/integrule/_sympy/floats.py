"""The engine's numbers are exact: a float goes in as the decimal that it prints as, and the result is rounded."""

from __future__ import annotations

import sys
from decimal import Decimal

import sympy
from sympy import Expr, Float, S

from .._error import Error

MOST_DIGITS = 10_000


def exact(number: Float) -> Expr:
    double = float(number)
    is_double = number._prec == sys.float_info.mant_dig and sys.float_info.min <= abs(double) <= sys.float_info.max
    # A decimal cannot hold every exponent that a Float can.
    if number and abs(sympy.log(abs(number))) > MOST_DIGITS * sympy.log(10.0):
        raise Error(f"a float passes the limit of {MOST_DIGITS} digits")
    return sympy.Rational(*Decimal(repr(double) if is_double else str(number)).as_integer_ratio())


class Rounding:
    """Puts floats into a result, as precise as the integrand's. The parts of the integrand come back as they were."""

    def __init__(self, integrand: Expr) -> None:
        floats = {number: exact(number) for number in integrand.atoms(Float)}
        self._bits = max(number._prec for number in floats)
        self._exponents = any(power.exp.has(Float) for power in integrand.atoms(sympy.Pow))
        parts = (part for part in sympy.preorder_traversal(integrand) if isinstance(part, Expr) and not part.is_number)
        self._originals = {part.xreplace(floats): part for part in parts}

    def rounded(self, expr: Expr) -> Expr:
        result = self._part(expr)
        return result if result.has(Float) or result.is_number else self._float(S.One) * result

    def _float(self, number: Expr) -> Expr:
        value = number.evalf(self._bits // 3 + 5)
        return value.xreplace({part: Float(part, precision=self._bits) for part in value.atoms(Float)})

    def _part(self, expr: Expr) -> Expr:
        if expr in self._originals:
            return self._originals[expr]
        if expr in (S.One, S.NegativeOne):
            return expr
        if isinstance(expr, Expr) and expr.is_number:
            return self._float(expr)
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self._part, expr.args))
        if expr.is_Pow:
            kept = expr.exp.is_Integer or (expr.exp.is_Rational and not self._exponents)
            return self._part(expr.base) ** (expr.exp if kept else self._part(expr.exp))
        if isinstance(expr, sympy.Integral):
            return sympy.Integral(self._part(expr.function), *expr.limits)
        if expr.is_Function:
            # An order, such as that of a polylogarithm, stays exact.
            return expr.func(*(self._part(arg) if arg.free_symbols else arg for arg in expr.args))
        return expr
