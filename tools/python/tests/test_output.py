"""Output means the same in its target: SymPy evaluates it, and KaTeX sets it."""

import builtins
import json
import keyword
import os
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp

from integrule import Integrator

# A call of each standard function, of one argument `z` and constants.
CALLS = [
    f"{name}(z)"
    for name in """sqrt exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec acsc
    asinh acosh atanh acoth asech acsch abs erf erfc erfi fresnels fresnelc Ei li Si Ci Shi Chi gamma loggamma
    factorial zeta lambertw elliptic_k elliptic_ec""".split()
] + [
    *(f"{name}(4/3, z)" for name in "expint uppergamma besselj bessely besseli besselk".split()),
    *(f"{name}(z)" for name in "airyai airybi airyaiprime airybiprime".split()),
    *(f"{name}(4/3, z)" for name in "struveh struvel legendre chebyshevt chebyshevu".split()),
    *(f"{name}(2, z)" for name in "spherical_jn spherical_yn".split()),
    "polygamma(2, z + 1)",
    "hurwitz_zeta(3, z)",
    "polylog(3, z)",
    "elliptic_f(z, 1/3)",
    "elliptic_e(z, 1/3)",
    "elliptic_pi(1/5, z, 1/3)",
    "hyp2f1(1/3, 1/2, 5/4, z)",
    "hyp1f1(1/3, 5/4, z)",
    "hyper([1/3], [1/2, 5/4], z)",
    "appellf1(1/3, 1/2, 1/5, 5/4, z/4, 1/9)",
]


def printer(syntax, rules="standard", **options):
    integrator = Integrator(rules, syntax=syntax, **options)
    return lambda text: integrator.solve(text, "x").integrand


@pytest.mark.parametrize("point", ["(2/7 + I/5)", "(-3/5 - I/9)"])
def test_sympy_gives_each_function_our_value(point):
    exact, rounded = printer("sympy"), printer("sympy", decimal=12)
    for call in CALLS:
        text = call.replace("z)", f"{point})").replace("(z", f"({point}").replace(" z", f" {point}")
        ours = sp.sympify(rounded(text))
        assert not ours.atoms(sp.Function), text
        assert complex(sp.sympify(exact(text)).evalf(20)) == pytest.approx(complex(ours), rel=1e-9), text


def test_no_name_means_something_else_to_sympy():
    write = printer("sympy")
    short = [name for name in dir(sp) + dir(builtins) + keyword.kwlist if len(name) < 7 and name[0] != "_"]
    names = [*(name for name in short if name not in ("E", "I", "oo", "zoo", "nan", "List")), "ϕ", "a₁", "k_B", "x"]
    for name in names:
        text = write(f"Plus[{name.replace('_', '$')}]")
        assert sp.sympify(text) == sp.Symbol(name), text
    assert sp.sympify(write("Plus[S[2 x]]")) == sp.Function("S")(2 * sp.Symbol("x"))


def test_a_template_brackets_its_arguments_and_itself(tmp_path: Path):
    (tmp_path / "ruleset.ron").write_text('Ruleset(format: 1, name: "mine", files: ["own.ron"])')
    (tmp_path / "own.ron").write_text(
        '[Function(name: "own", arguments: ["z"], sympy: "#1**2 + g(#1)", wolfram: "1/#1", latex: "#1^{2} - 1")]'
    )
    text = "2^own(x + 1)*own(x)^3"
    assert sp.sympify(printer("sympy", tmp_path)(text)) == sp.sympify("2**((x + 1)**2 + g(x + 1))*(x**2 + g(x))**3")
    assert printer("wolfram", tmp_path)("own(x + 1)^3") == "(1/(x + 1))^3"
    assert printer("latex", tmp_path)("a*own(x + 1)") == r"a \left(\left(x + 1\right)^{2} - 1\right)"


def test_decimals_reach_text_and_sympy():
    x = sp.Symbol("x")
    integrator = pickle.loads(pickle.dumps(Integrator(decimal=5)))
    assert integrator.integrate("1e-20*x/3") == "1.6667e-21*x^2"
    assert integrator.integrate(x / 3 / 10**20 + sp.pi) == sp.Float("1.6667e-21", 5) * x**2 + sp.Float("3.1416", 5) * x
    assert Integrator(decimal=True).integrate("pi") == "3.14159265358979*x"
    with pytest.raises(ValueError, match="from 1 to 250"):
        Integrator(decimal=0)


@pytest.mark.skipif(not (shutil.which("node") and os.environ.get("KATEX")), reason="`check` installs KaTeX with npm")
def test_katex_sets_the_latex():
    write, solver = printer("latex"), Integrator(syntax="latex")
    others = [
        "sign(x)*floor(x)*heaviside(x)",
        "a_b_c*_C1*ω0*mass*E*I*EulerGamma",
        "Plus[y[2 x] f''[x] Derivative[n][u][x] Foo$1[x, a]]",
    ]
    formulas = [write(f"{call}^2*z_1") for call in CALLS] + [write(text) for text in others]
    formulas.append(printer("latex", decimal=3)("(1e-20/3)^x + x^2.5/7"))
    for integrand in ("1/(x^5 + x + 3)", "exp(sqrt(x))/x + x^x"):
        steps = solver.steps(integrand)
        formulas += [steps.outcome.result, steps._repr_latex_().strip("$")]
    script = """
        const katex = require(process.env.KATEX);
        for (const formula of JSON.parse(require("fs").readFileSync(0, "utf8")))
            katex.renderToString(formula, { displayMode: true, strict: "error" });
    """
    run = subprocess.run(
        ["node", "-e", script], input=json.dumps(formulas), capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr[-1500:]
