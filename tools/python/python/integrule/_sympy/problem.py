"""A SymPy integrand on its way through the engine."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import sympy
from sympy import Expr, S, Symbol

from .._error import Error
from .._outcome import Outcome, Typeset
from .assumptions import Assumptions
from .floats import Rounding
from .read import Reader
from .typeset import latex
from .write import Writer


class Problem:
    def __init__(self, f: object, x: object, functions: Collection[str], digits: int | None = None) -> None:
        with _nesting_limit():
            self.integrand, self.x = _integral(f, x)
            writer = Writer(self.x, self.integrand.free_symbols - {self.x}, functions)
            self.text = writer.write(self.integrand)
            self._rounding = Rounding(self.integrand) if writer.has_floats and not digits else None
        self._reader = Reader(writer, digits)
        self.assumptions = Assumptions({**writer.parameters, self.x: "x"})

    def read(self, text: str) -> Expr:
        """One of the engine's expressions, in the user's symbols."""
        with _nesting_limit():
            expr = self._reader.read(text)
            return self._rounding.rounded(expr) if self._rounding else expr

    def checked(self, outcome: Outcome[Expr]) -> Outcome[Expr]:
        """The outcome, unless SymPy knows more of a constant than the engine did, and finds a division by zero."""
        outcome = replace(outcome, variable=self.x)
        if outcome.result.has(S.NaN, S.ComplexInfinity) or any(map(_vanishes, outcome.assumptions)):
            reason = "the answer assumes that something is not zero, and it is"
            outcome = replace(outcome, status="unsolved", reason=reason, verified=False, assumptions=())
        if outcome.status == "unsolved":
            return replace(outcome, result=sympy.Integral(self.integrand, self.x))
        return outcome

    def typeset(self, expressions: Sequence[Expr], assumptions: Sequence[Expr]) -> Typeset:
        with _nesting_limit():
            integral = latex(sympy.Integral(self.integrand, self.x))
            return Typeset(integral, list(map(latex, expressions)), list(map(latex, assumptions)))


def _vanishes(expr: Expr) -> bool:
    return bool(expr.is_zero or (expr.is_number and expr.equals(0)))


def _integral(f: object, x: object) -> tuple[Expr, Symbol]:
    integrand = sympy.sympify(f, strict=True) if isinstance(f, numbers.Number) else f
    if isinstance(integrand, sympy.Poly):
        integrand = integrand.as_expr()
    if not isinstance(integrand, Expr) or integrand.is_Matrix or isinstance(integrand, sympy.Lambda):
        raise TypeError(f"the integrand must be a string or a scalar SymPy expression, not {type(f).__name__}")
    if integrand.is_commutative is False:
        raise Error("the integrand has factors that do not commute")
    if x is None and isinstance(integrand, sympy.Integral) and len(integrand.limits) == 1:
        (limits,) = integrand.limits
        integrand, x = integrand.function, limits if limits[1:] else limits[0]
    if isinstance(x, tuple | sympy.Tuple):
        raise Error("a definite integral is not supported: give the variable alone")
    if x is None:
        if len(integrand.free_symbols) != 1:
            raise Error("which is the variable? The integrand does not have exactly one symbol")
        (x,) = integrand.free_symbols
    if not isinstance(x, Symbol):
        raise TypeError(f"the variable of a SymPy expression must be a Symbol, not {type(x).__name__}")
    return integrand, x


@contextmanager
def _nesting_limit() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise Error("an expression passes Python's limit on nesting", "limit") from None
