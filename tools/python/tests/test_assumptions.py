"""Assumptions, stated and carried by SymPy's symbols."""

import pytest
import sympy as sp

import integrule


def test_stated_assumptions_shape_the_answer() -> None:
    integrator = integrule.Integrator(assume="a > 0")
    a, t = sp.symbols("a t")
    assert integrator.integrate("1/sqrt(a^2 - x^2)") == "asin(x/a)"
    assert integrator.integrate(1 / sp.sqrt(a**2 - t**2), t) == sp.asin(t / a)


def test_symbols_bring_their_own() -> None:
    a, t = sp.Symbol("a", positive=True), sp.Symbol("t")
    assert integrule.integrate(1 / sp.sqrt(a**2 - t**2), t) == sp.asin(t / a)
    assert integrule.Integrator().solve(t**a, t).assumptions == ()
    with pytest.raises(integrule.Error, match="`a < 0` contradicts"):
        integrule.Integrator(assume="a < 0").integrate(a * t, t)
