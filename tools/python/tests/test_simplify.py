"""Simplifying by saturation."""

import sympy

from integrule import Integrator


def test_a_text_is_simplified_with_its_steps() -> None:
    integrator = Integrator("standard")
    assert integrator.simplify("gamma(t + 1)/gamma(t)") == "t"
    steps = integrator.simplify_steps("gamma(t + 1)/gamma(t)")
    assert (steps[0].rule, steps[-1].expression) == ("expand/gamma-recurrence", "t")


def test_an_expression_keeps_its_symbols() -> None:
    a, t = sympy.symbols("a t")
    f = sympy.sin(a) * sympy.cos(t) + sympy.cos(a) * sympy.sin(t)
    assert Integrator("standard").simplify(f) == sympy.sin(a + t)
