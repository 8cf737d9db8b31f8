"""A SymPy integrand on its way through the engine."""

from __future__ import annotations

import numbers
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import sympy
from sympy import Expr, S, Symbol

from .._error import Error
from .._outcome import Outcome, Step, Typeset
from .assumptions import Assumptions
from .floats import Rounding
from .read import Reader
from .typeset import latex
from .write import Writer

INFINITIES = {S.Infinity: "Infinity", S.NegativeInfinity: "-Infinity"}


class Problem:
    def __init__(self, f: object, x: object, functions: Collection[str], digits: int | None = None) -> None:
        with _nesting_limit():
            self.integrand, self.x, self._limits = _integral(f, x)
            whole = sympy.Tuple(self.integrand, *self._limits)
            writer = Writer(self.x, whole.free_symbols - {self.x}, functions, [limit[0] for limit in self._limits])
            self.text = writer.write(self.integrand)
            if self._limits:
                ranges = (", ".join(INFINITIES.get(part) or writer.write(part) for part in it) for it in self._limits)
                self.text = f"integrate({self.text}, ({'), ('.join(ranges)}))"
            self._rounding = Rounding(whole) if writer.has_floats and not digits else None
        self._reader = Reader(writer, digits)
        self.assumptions = Assumptions({**writer.parameters, self.x: "x"})

    def integral(self) -> Expr:
        return sympy.Integral(self.integrand, *self._limits or [self.x])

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
        if outcome.status in ("unsolved", "divergent"):
            return replace(outcome, result=self.integral())
        return outcome

    def typeset(self, steps: Sequence[Step[Expr]], assumptions: Sequence[Expr]) -> Typeset:
        with _nesting_limit():
            return Typeset.of(latex(self.integral()), steps, assumptions, latex)


def conditional(outcome: Outcome[Expr], f: object, x: object) -> Expr:
    """A definite result where its conditions hold, and elsewhere the integral itself."""
    integrand, _, limits = _integral(f, x)
    if isinstance(outcome.result, sympy.Piecewise):
        # The last condition only says that one of the pieces holds.
        pieces = [(value, sympy.And(own, *outcome.conditions[:-1])) for value, own in outcome.result.args]
    else:
        pieces = [(outcome.result, sympy.And(*outcome.conditions))]
    return sympy.Piecewise(*pieces, (sympy.Integral(integrand, *limits), True))


def _vanishes(expr: Expr) -> bool:
    return bool(expr.is_zero or (expr.is_number and expr.equals(0)))


def _integral(f: object, x: object) -> tuple[Expr, Symbol, list[sympy.Tuple]]:
    """The integrand, its variable, and the ranges of a definite integral from the innermost."""
    integrand = sympy.sympify(f, strict=True) if isinstance(f, numbers.Number) else f
    if isinstance(integrand, sympy.Poly):
        integrand = integrand.as_expr()
    if not isinstance(integrand, Expr) or integrand.is_Matrix or isinstance(integrand, sympy.Lambda):
        raise TypeError(f"the integrand must be a string or a scalar SymPy expression, not {type(f).__name__}")
    if integrand.is_commutative is False:
        raise Error("the integrand has factors that do not commute")
    limits: list[sympy.Tuple] = []
    if isinstance(x, tuple | sympy.Tuple):
        if len(x) != 3:
            raise Error("the range of a definite integral is a variable and two bounds")
        limits = [sympy.Tuple(*(sympy.sympify(part, strict=True) for part in x))]
    if isinstance(integrand, sympy.Integral) and (x is None or limits):
        if all(len(limit) == 3 for limit in integrand.limits):
            integrand, limits = integrand.function, [*integrand.limits, *limits]
        elif x is None and len(integrand.limits) == len(integrand.limits[0]) == 1:
            integrand, x = integrand.function, integrand.limits[0][0]
    if limits:
        x = next((limit[0] for limit in limits if not isinstance(limit[0], Symbol)), limits[0][0])
    if x is None:
        if len(integrand.free_symbols) != 1:
            raise Error("which is the variable? The integrand does not have exactly one symbol")
        (x,) = integrand.free_symbols
    if not isinstance(x, Symbol):
        raise TypeError(f"the variable of a SymPy expression must be a Symbol, not {type(x).__name__}")
    return integrand, x, limits


@contextmanager
def _nesting_limit() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise Error("an expression passes Python's limit on nesting", "limit") from None
