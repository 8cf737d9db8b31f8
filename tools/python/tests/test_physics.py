"""The functions of physics cross to SymPy and back."""

import mpmath
import pytest
import sympy as sp
from sympy.functions.special.polynomials import OrthogonalPolynomial

from integrule import Integrator, integrate
from integrule._sympy.physics import SHARED

x, n, a = sp.symbols("x n a")
POINT = {x: sp.Rational(2, 5), n: 3, a: sp.Rational(2, 3)}


def value(expr):
    return complex(expr.subs(POINT).evalf(20))


@pytest.mark.parametrize("function", SHARED.values(), ids=str)
def test_the_derivative_that_sympy_gives_is_integrated_back(function):
    (count,) = function.nargs
    call = function(*(n, a, 2 * a)[: count - 1], x)
    if function is sp.assoc_legendre:
        call = function(n, 2, x)
    assert abs(value(integrate(call.diff(x), x).diff(x) - call.diff(x))) < 1e-12


@pytest.mark.parametrize("function", [f for f in SHARED.values() if issubclass(f, OrthogonalPolynomial)], ids=str)
def test_a_polynomial_is_written_out_as_sympy_writes_it(function):
    arguments = (5, a, n)[: min(function.nargs) - 1]
    text = Integrator("standard", syntax="sympy").solve(str(function(*arguments, x, evaluate=False)), "x").integrand
    assert sp.expand(sp.sympify(text) - function(*arguments, x)) == 0


def test_an_answer_is_in_the_functions_of_sympy():
    assert integrate(x * sp.airyai(x), x) == sp.airyaiprime(x)
    assert integrate(sp.exp(-(x**2)) * sp.hermite(n, x), x) == -sp.exp(-(x**2)) * sp.hermite(n - 1, x)
    assert integrate(x ** (n + 2) * sp.jn(n, x), x) == x ** (n + 2) * sp.jn(n + 1, x)
    assert integrate(sp.hankel1(1, x), x).expand() == -sp.besselj(0, x) - sp.I * sp.bessely(0, x)


def test_a_struve_function_is_hypergeometric_unless_it_was_named():
    answer = integrate(sp.besselk(0, x), x)
    assert abs(value(answer) - mpmath.quad(lambda t: mpmath.besselk(0, t), [0, 0.4])) < 1e-10
    struveh = sp.Function("struveh")
    assert integrate(x * struveh(0, x), x) == x * struveh(1, x)
