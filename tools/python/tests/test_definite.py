"""Definite integrals, of SymPy's expressions and of text."""

import pytest
import sympy as sp

from integrule import Integrator, integrate

t, y = sp.symbols("t y")
a = sp.Symbol("a", real=True)


def test_a_range_or_an_integral_gives_a_value() -> None:
    assert integrate(sp.exp(-(t**2)), (t, -sp.oo, sp.oo)) == sp.sqrt(sp.pi)
    assert integrate(sp.Integral(t * y, (t, 0, y), (y, 0, 2))) == 2
    assert integrate("t^2", ("t", 0, 3)) == "9"


def test_conditions_make_a_piecewise_result_unless_the_symbols_meet_them() -> None:
    integral = sp.Integral(sp.exp(-a * t), (t, 0, sp.oo))
    assert integrate(integral) == sp.Piecewise((1 / a, a > 0), (integral, True))
    assert Integrator().solve(integral).conditions == (a > 0,)
    rate = sp.Symbol("rate", positive=True)
    assert integrate(sp.exp(-rate * t), (t, 0, sp.oo)) == 1 / rate
    distance = integrate(abs(t - a), (t, 0, 1))
    assert [distance.subs(a, value) for value in (-1, sp.Rational(1, 2), 3)] == [sp.S(3) / 2, sp.S(1) / 4, sp.S(5) / 2]


def test_divergence_and_numbers_are_told() -> None:
    with pytest.warns(UserWarning, match="diverges at t = 0"):
        assert integrate(1 / t, (t, -1, 2)) == sp.Integral(1 / t, (t, -1, 2))
    assert Integrator(principal_value=True).integrate(1 / t, (t, -1, 2)) == sp.log(2)
    outcome = Integrator().solve(t**t, (t, 0, 1))
    assert outcome.status == "numeric"
    assert abs(outcome.result - 0.7834305107121344) < outcome.error < 1e-10
