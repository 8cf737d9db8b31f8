"""SymPy expressions cross in both directions with their meaning and their symbols."""

import mpmath
import pytest
import sympy as sp
from sympy import Rational

import integrule
from integrule import Error, Integrator, integrate
from integrule._sympy.functions import ALIKE, BUILDERS
from integrule._sympy.physics import SHARED, STRUVE
from integrule._sympy.problem import Problem

x, a, b, n = sp.symbols("x a b n")
f, g = sp.symbols("f g", cls=sp.Function)
POINT = {x: Rational(3, 10) + sp.I / 7, a: Rational(5, 7), b: Rational(2, 9), n: Rational(4, 3)}


def assert_antiderivative(result, integrand):
    assert not result.has(sp.Integral)
    assert abs(complex((result.diff(x) - integrand).subs(POINT).doit().evalf(30))) < 1e-12


def there_and_back(expr):
    """The expression as the engine reads and prints it."""
    problem = Problem(expr, x, [])
    return problem.read(Integrator("standard").solve(problem.text, "x").integrand)


@pytest.mark.parametrize(
    "integrand",
    [
        x**2 * sp.exp(3 * x),
        -x / (1 + a * x**2),
        (a + b * x) ** n,
        (-2) ** x,
        x ** Rational(-2, 3),
        sp.exp(sp.I * sp.pi * x),
        sp.exp(-(x**2)),
        sp.log(1 + a * x) / x,
        x**n * sp.exp(x),
        sp.sqrt(1 - a * sp.sin(x) ** 2),
        (1 + x**3) ** n,
        sp.sinc(x),
        sp.Li(x),
        sp.lowergamma(a, x),
    ],
    ids=str,
)
def test_sympy_confirms_the_result(integrand):
    assert_antiderivative(integrate(integrand, x), integrand)


CALLS = [
    *(function(x) for name in ALIKE.split() if 1 in (function := getattr(sp, name)).nargs and name != "hyper"),
    *(function(a, x) for function in (sp.expint, sp.uppergamma, sp.polygamma, sp.zeta, sp.polylog)),
    *(function(a, x) for function in (sp.besselj, sp.bessely, sp.besseli, sp.besselk, sp.elliptic_e, sp.elliptic_f)),
    *(function(x) for function in (sp.Abs, sp.Heaviside, sp.DiracDelta, sp.LambertW, sp.sqrt)),
    sp.DiracDelta(x, 2),
    *(function(*(n, a, b)[: min(function.nargs) - 1], x) for function in SHARED.values()),
    sp.elliptic_pi(n, x, a),
    sp.hyper([a, b], [n], x),
    sp.hyper([a], [b], x),
    sp.hyper([], [a, b], x),
    sp.appellf1(a, b, n, 3, x, 2 * x),
]


def test_every_standard_function_crosses_both_ways():
    assert [there_and_back(call) for call in CALLS] == CALLS
    functions = Integrator()._ruleset().functions()
    assert set(functions) <= BUILDERS.keys()
    printed = Integrator("standard").solve(Problem(sp.Add(*CALLS), x, []).text, "x").integrand
    assert [name for name in functions if f"{name}(" not in printed] == list(STRUVE)


@pytest.mark.parametrize(
    "expr",
    [sp.atan2(x, a), sp.binomial(x, a), sp.erf2(a, x), sp.elliptic_pi(a, x), sp.log(x, a, evaluate=False)],
    ids=str,
)
def test_an_abbreviation_keeps_its_value(expr):
    difference = there_and_back(expr) - expr.rewrite(sp.erf)
    assert abs(complex(difference.subs({x: Rational(1, 3), a: Rational(5, 7)}))) < 1e-12


def test_polygamma_of_negative_order_is_converted():
    read = Problem(x, x, []).read
    for order in (2, 3):
        expected = mpmath.quad(lambda t, k=order - 2: (1.5 - t) ** k * mpmath.loggamma(t), [0, 1.5])
        assert abs(complex(read(f"polygamma(-{order}, 3/2)").evalf()) - expected) < 1e-10
    assert_antiderivative(integrate(sp.loggamma(x), x), sp.loggamma(x))
    assert sp.expand(there_and_back(sp.polygamma(-3, x))) == sp.polygamma(-3, x)


def test_a_short_result_stays_short():
    assert integrate(x**1000 * sp.exp(-x), x) == -sp.uppergamma(1001, x, evaluate=False)


def test_root_sums_cross_both_ways():
    r = sp.Dummy("r")
    total = sp.RootSum(r**5 + a * r + 1, sp.Lambda(r, r * sp.log(x - r)), r)
    assert there_and_back(total).fun(b) == total.fun(b)
    assert there_and_back(total).poly == total.poly
    result = integrate(1 / (x**5 - x + 1), x)
    assert result.has(sp.RootSum)
    explicit = result.replace(
        lambda part: isinstance(part, sp.RootSum), lambda part: sum(map(part.fun, part.poly.nroots(30)))
    )
    assert_antiderivative(explicit, 1 / (x**5 - x + 1))


def test_what_is_not_solved_stays_an_integral():
    assert integrate(x**x, x) == sp.Integral(x**x, x)
    outcome = Integrator().solve(x**x + sp.cos(x), x)
    assert (outcome.status, outcome.result) == ("partial", sp.sin(x) + sp.Integral(x**x, x))
    assert there_and_back(sp.Integral(f(x), x)) == sp.Integral(f(x), x)
    assert integrate(sp.Integral(sp.cos(x), x)) == sp.sin(x)


def test_a_substituted_variable_has_none_of_the_assumptions():
    p = sp.Symbol("p", positive=True)
    result = Problem(p, p, []).read("Subst(Int(sqrt(x^2), x), x, log(x))")
    (u,) = result.variables
    assert (result.expr, result.point) == (sp.Integral(sp.sqrt(u**2), u), (sp.log(p),))


@pytest.mark.parametrize("name", ["x", "e", "E", "I", "pi", "sin", "lambda", "a b", "#", "p0000", "α'", "1/0", ""])  # noqa: RUF001
def test_any_name_is_a_symbol(name):
    t, c = sp.Symbol(name, positive=True), sp.Symbol(name)
    assert integrate(c**t, t) == c**t / sp.log(c)


def test_dummies_of_one_name_stay_apart():
    s, t = sp.Dummy("t"), sp.Dummy("t")
    assert integrate(s * t, t) == s * t**2 / 2


def test_no_text_is_run(tmp_path):
    code = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
    symbol, function = sp.Symbol(code), sp.Function(code)
    assert integrate(symbol * function(x).diff(x), x) == symbol * function(x)
    with pytest.raises(Error):
        integrate(code)
    with pytest.raises(TypeError):
        integrate(x, code)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "antiderivative",
    [f(x), f(x) ** 2, f(x).diff(x, 3), f(x, a), f(x, a).diff(a), f(2 * x), sp.Function("sin", real=True)(x)],
    ids=str,
)
def test_undefined_functions(antiderivative):
    assert integrate(antiderivative.diff(x), x) == antiderivative


@pytest.mark.parametrize(
    "expr",
    [sp.Max(a, b), sp.Piecewise((1, a > 0), (b, True)), sp.LambertW(x, -1), f(x, x**2), f(g(x)).diff(x)],
    ids=str,
)
def test_what_the_engine_lacks_comes_back_unchanged(expr):
    assert there_and_back(expr) == expr
    constant = expr.subs(x, b)
    assert integrate(constant * sp.cos(x), x) == constant * sp.sin(x)


def test_what_sympy_knows_of_a_constant_is_respected():
    assert integrate(x ** (sp.Symbol("z", zero=True) - 1), x) == sp.log(x)
    hidden = x ** (sp.GoldenRatio - sp.GoldenRatio**2)
    assert integrate(hidden, x) == sp.Integral(hidden, x)
    assert Integrator().solve(x**n, x).assumptions == (n + 1,)


def test_floats_give_floats():
    assert integrate(0.5 * x, x) == 0.25 * x**2
    assert integrate(2.0 * x, x) == 1.0 * x**2
    assert integrate(x**1.5, x) == 0.4 * x**2.5
    assert integrate(0.5 * sp.cos(2 * x), x) == 0.25 * sp.sin(2 * x)
    assert integrate(sp.exp(-0.1 * x), x) == -10.0 * sp.exp(-0.1 * x)
    assert integrate(sp.Float("0.1", 40) * x, x) == sp.Float("0.05", 40) * x**2
    for integrand in (1 / (x**2 + 0.3), sp.log(1 + 0.7 * x) / x, x ** (1 / 3), (1 + 0.5 * x**3) ** n):
        assert_antiderivative(integrate(integrand, x), integrand)


def test_numbers_and_polynomials():
    assert integrate(3, x) == 3 * x
    assert integrate(0, x) == 0
    assert integrate(sp.Poly(2 * x, x)) == x**2
    assert integrate(10**5000 * sp.cos(x)) == 10**5000 * sp.sin(x)


def test_a_real_result_warns_unless_the_symbols_are_real():
    t = sp.Symbol("t", real=True)
    assert integrate(abs(t), t) == t * abs(t) / 2
    with pytest.warns(UserWarning, match="real variable"):
        integrate(abs(x), x)


def test_a_ruleset_s_own_function_goes_by_name(ruleset):
    dawson, integrator = sp.Function("dawson"), Integrator(ruleset)
    assert integrator.solve(sp.exp(x**2), x).result == sp.exp(x**2) * dawson(x)
    assert integrator.solve(x * dawson(x), x).result == (x - dawson(x)) / 2


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((a * x,), Error, "which is the variable"),
        ((x, (x, 0)), Error, "two bounds"),
        ((x, (x, 0, x)), Error, "cannot hold the variable"),
        ((sp.oo * x, x), Error, "finite"),
        ((sp.Float(10) ** 10**30 * x, x), Error, "limit"),
        ((sp.Symbol("A", commutative=False) * x, x), Error, "commute"),
        ((x, x**2), TypeError, "Symbol"),
        ((sp.Eq(x, 1), x), TypeError, "scalar"),
        ((sp.ImmutableMatrix([x]), x), TypeError, "scalar"),
        ((None, x), TypeError, "NoneType"),
    ],
)
def test_bad_input_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        integrule.integrate(*arguments)


def test_deep_nesting_is_refused():
    expr = x
    for _ in range(3000):
        expr = sp.sin(expr, evaluate=False)
    with pytest.raises(Error, match="nesting"):
        integrate(expr, x)


def test_a_jump_is_mended_or_warned_of():
    integrand = sp.exp(-1 / x**2)
    with pytest.warns(UserWarning, match="may jump"):
        integrate(integrand, x)
    outcome = Integrator(real=True).solve(integrand, x)
    assert not outcome.jumps
    assert outcome.result.has(sp.sign(x))


def test_cases_come_back_as_a_piecewise():
    expected = sp.Piecewise((sp.log(x), sp.Eq(n, -1)), (x ** (n + 1) / (n + 1), True))
    assert Integrator(cases=True).integrate(x**n, x) == expected


def test_functions_by_cases_and_impulses_go_both_ways():
    t = sp.Symbol("t", real=True)
    ramp = sp.Piecewise((0, (t < 0) | (t > 2)), (t, True))
    assert integrule.integrate(ramp, t) == sp.Piecewise((0, t < 0), (t**2 / 2, t < 2), (2, True))
    assert integrule.integrate(sp.Max(t, 0), t) == sp.Piecewise((0, t < 0), (t**2 / 2, True))
    assert integrule.integrate(sp.Mod(t, 2), (t, 0, 5)) == sp.Rational(9, 2)
    assert integrule.integrate(t * sp.DiracDelta(t - 1, 1), t) == sp.DiracDelta(t - 1) - sp.Heaviside(t - 1)
    assert integrule.integrate(sp.SingularityFunction(t, 1, 2), t) == (t - 1) ** 3 * sp.Heaviside(t - 1) / 3
    assert integrule.integrate(sp.real_root(t, 3), (t, -8, 1)) == sp.Rational(-45, 4)
    assert integrule.integrate(sp.Abs(1 + sp.exp(sp.I * t)) ** 2, (t, 0, sp.pi)) == 2 * sp.pi


def test_a_substitution_takes_no_name_of_the_problem():
    t = sp.Symbol("t")
    steps = integrule.Integrator("textbook").steps(sp.exp(sp.sqrt(t)), t)
    (new,) = steps[0].substitutions
    assert new.variable != t
    assert (new.value, new.derivative) == (sp.sqrt(t), 1 / (2 * sp.sqrt(t)))
    assert steps[1].parts == integrule.Parts(new.variable, sp.exp(new.variable), 1, sp.exp(new.variable))
    assert "t' = sqrt(t), dt' = 1/(2*sqrt(t)) dt" in repr(steps)
