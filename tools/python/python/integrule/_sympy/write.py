"""Writes a SymPy expression in the engine's infix."""

from __future__ import annotations

from collections.abc import Callable, Collection
from decimal import Decimal

import sympy
from sympy import Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanFunction

from .._error import Error
from .floats import exact
from .functions import BUILDERS, BY_CASES, CONSTANTS, HEADS, polygamma_offset
from .physics import STRUVE

SPELLINGS = {constant: name for name, constant in CONSTANTS.items()}


class Captured(Exception):
    """Something that has no spelling holds the root of a root sum."""


class Writer:
    """Keeps what each name that it makes up stands for.

    What the engine lacks is a parameter if it is constant, and otherwise an unknown function.
    """

    def __init__(
        self, x: Symbol, symbols: Collection[Expr], functions: Collection[str], outer: Collection[Expr] = ()
    ) -> None:
        self.x = x
        # The variables of an iterated integral, which no parameter may hide.
        self._variables = {x, *outer}
        self.parameters: dict[Expr, str] = {}
        # Each unknown function, as its value at x.
        self.unknowns: dict[Expr, str] = {}
        # The ruleset's own functions go by name. A SymPy class that has such a name is put here when it is met.
        self.added: dict[str, Callable[..., Expr]] = {}
        self.has_floats = False
        names = set(functions)
        # A shipped function whose name the user's ruleset has taken has a prefix.
        self._addable = {
            name for name in names if name not in BUILDERS or name in STRUVE or f"standard_{name}" in names
        }
        self._root: Symbol | None = None
        for symbol in sorted(symbols, key=sympy.default_sort_key):
            self._parameter(symbol)

    def write(self, expr: Expr) -> str:
        if expr == self._root:
            return "#"
        if expr == self.x:
            return "x"
        if expr in (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN):
            raise Error(f"`{expr}` is not a finite number")
        if expr.is_Float:
            self.has_floats = True
            return self.write(exact(expr))
        if expr.is_Rational:
            # Python refuses to write a long integer directly.
            return f"{Decimal(expr.p):f}" + ("" if expr.q == 1 else f"/{Decimal(expr.q):f}")
        if expr.is_Add:
            return " + ".join(map(self.write, expr.args))
        if expr.is_Mul:
            return "*".join(self._bracketed(arg) if arg.is_Add else self.write(arg) for arg in expr.args)
        if expr.is_Pow:
            return f"{self._bracketed(expr.base)}^{self._bracketed(expr.exp)}"
        if expr.is_Symbol and expr.is_zero:
            return "0"
        return SPELLINGS.get(expr) or self._known(expr) or self._unknown(expr)

    def _bracketed(self, expr: Expr) -> str:
        return f"({self.write(expr)})"

    def _call(self, head: str, *arguments: Expr) -> str:
        return f"{head}({', '.join(map(self.write, arguments))})"

    def _varies(self, expr: Expr) -> bool:
        return self.x in expr.free_symbols

    def _known(self, expr: Expr) -> str | None:
        kind = type(expr)
        if kind is sympy.UnevaluatedExpr:
            return self._bracketed(expr.args[0])
        if kind is sympy.RootSum:
            return self._root_sum(expr)
        if kind is sympy.hyper:
            above, below = (", ".join(map(self.write, parameters)) for parameters in (expr.ap, expr.bq))
            return f"hyper([{above}], [{below}], {self.write(expr.argument)})"
        if kind in (sympy.Heaviside, sympy.Piecewise, *BY_CASES):
            return self._by_cases(expr) if self._variables & expr.free_symbols else None
        if kind is sympy.LambertW and len(expr.args) > 1:
            return None
        if kind is sympy.Li:
            return f"({self._call('li', *expr.args)} - li(2))"
        if kind is sympy.polygamma and (offset := polygamma_offset(*expr.args)) != 0:
            return (
                f"({self._call('polygamma', *expr.args)} - {self._bracketed(offset)})" if self._varies(expr) else None
            )
        if kind in HEADS:
            return self._call(HEADS[kind], *expr.args)
        if expr.is_Function and kind.__name__ in self._addable and self.added.setdefault(kind.__name__, kind) == kind:
            return self._call(kind.__name__, *expr.args)
        return None

    def _by_cases(self, expr: Expr) -> str:
        if isinstance(expr, sympy.Heaviside):
            # Its value at 0 matters only to a constant.
            return self._call("heaviside", expr.args[0])
        if isinstance(expr, sympy.Piecewise):
            pieces = (f"({self.write(value)}, {self._condition(when)})" for value, when in expr.args if value != S.NaN)
            return f"Piecewise({', '.join(pieces)})"
        return self._call(type(expr).__name__, *expr.args)

    def _condition(self, condition: sympy.Basic) -> str:
        if isinstance(condition, sympy.Contains):
            condition = condition.args[1].as_relational(condition.args[0])
        if condition in (S.true, S.false):
            return str(condition)
        if isinstance(condition, sympy.Rel):
            sides = (str(side) if side.is_infinite and side.is_number else self.write(side) for side in condition.args)
            return f" {condition.rel_op} ".join(sides)
        if isinstance(condition, sympy.And | sympy.Or | sympy.Not):
            return f"{type(condition).__name__}({', '.join(map(self._condition, condition.args))})"
        if isinstance(condition, BooleanFunction):
            return self._condition(condition.to_nnf())
        raise Error(f"the condition `{condition}` is not made of comparisons")

    def _root_sum(self, expr: Expr) -> str | None:
        # The engine has one name for a root, so an inner sum would capture the root of an outer one.
        # Nor does it integrate under such a sum.
        if self._root is not None or self._varies(expr):
            return None
        self._root = sympy.Dummy()
        try:
            return self._call("RootSum", expr.poly.as_expr(self._root), expr.fun(self._root))
        except Captured:
            return None
        finally:
            self._root = None

    def _parameter(self, expr: Expr) -> str:
        return self.parameters.setdefault(expr, f"p{len(self.parameters):04}")

    def _unknown(self, expr: Expr) -> str:
        if self._root in expr.free_symbols:
            raise Captured
        if not self._varies(expr):
            return self._parameter(expr)
        order, value, point = self._as_derivative(expr)
        name = self.unknowns.setdefault(value, f"f{len(self.unknowns):04}")
        return f"Derivative({self.write(order)}, {name}, {self.write(point)})"

    def _as_derivative(self, expr: Expr) -> tuple[Expr, Expr, Expr]:
        """An order n, a function's value at x and a point, such that `expr` is its n-th derivative there."""
        x = self.x
        if isinstance(expr, AppliedUndef):
            varying = [arg for arg in expr.args if self._varies(arg)]
            if len(varying) == 1:
                return S.Zero, expr.func(*(x if arg in varying else arg for arg in expr.args)), varying[0]
        if isinstance(expr, sympy.Derivative):
            others = [(by, count) for by, count in expr.variable_count if by != x]
            order = sympy.Add(*(count for by, count in expr.variable_count if by == x))
            if not any(self._varies(by) for by, _ in others):
                return order, sympy.Derivative(expr.expr, *others) if others else expr.expr, x
        if isinstance(expr, sympy.Subs) and len(expr.variables) == 1 and isinstance(expr.expr, sympy.Derivative):
            (bound,), (point,) = expr.variables, expr.point
            if bound.is_Symbol and (bound == x or not expr.expr.has(x)):
                order, value, _ = self._as_derivative(expr.expr.xreplace({bound: x}))
                return order, value, point
        return S.Zero, expr, x
