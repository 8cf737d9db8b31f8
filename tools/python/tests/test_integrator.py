"""Text, options, steps, threads and pickles."""

import doctest
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from itertools import pairwise

import pytest
import sympy as sp

from integrule import Error, Integrator, integrate

# Each step makes a new integral, and the budgets are out of reach, so only the clock ends the search.
ENDLESS_MANIFEST = """Ruleset(
    format: 1, name: "endless", files: ["rules.ron"], strategy: "first",
    strategies: {"first": (steps: 1000000000, nodes: 1000000000, work: 1000000000000)},
)"""
ENDLESS_RULES = """[Rule(
    name: "raise", pattern: "x^m*E^x", result: "x^(m + 1)*E^x/(m + 1) - Int(x^(m + 1)*E^x)/(m + 1)",
    derivation: "By parts.", examples: ["x^2*exp(x)"],
)]"""


@pytest.fixture
def endless(ruleset):
    (ruleset / "ruleset.ron").write_text(ENDLESS_MANIFEST)
    (ruleset / "rules.ron").write_text(ENDLESS_RULES)
    return ruleset


def test_text_gives_text():
    assert integrate("1/(1 + x^2)") == "atan(x)"
    assert integrate("a*cos(t)", "t") == integrate("a*cos(t)", sp.Symbol("t")) == "a*sin(t)"
    assert Integrator(syntax="wolfram").integrate("1/x") == "Log[x]"
    with pytest.warns(UserWarning, match="did you mean `sin`"):
        integrate("sni(x)")


def test_text_needs_neither_sympy_nor_dask():
    script = """
import sys
sys.modules.update(sympy=None, dask=None, distributed=None)
import integrule
print(integrule.integrate("cos(x)"), "sin" in integrule.Integrator().steps("cos(x)")._repr_html_())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "sin(x) True\n"


def test_an_outcome_says_what_it_assumes():
    outcome = Integrator().solve("x^n")
    assert (outcome.status, outcome.verified, outcome.assumptions) == ("solved", True, ("n + 1",))
    outcome = Integrator("standard").solve("x")
    assert (outcome.status, outcome.reason, outcome.result) == ("unsolved", "no rule applies", "Int(x, x)")
    assert not Integrator(verify=False).solve("x").verified


def test_errors_have_a_kind_and_pickle(tmp_path):
    with pytest.raises(Error) as caught:
        integrate("sin(x")
    assert (caught.value.kind, "\n" in str(caught.value), "\n" in caught.value.message) == ("input", True, False)
    with pytest.raises(Error, match="absent") as caught:
        Integrator(tmp_path / "absent")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.kind, str(copy)) == ("ruleset", str(caught.value))


@pytest.mark.parametrize(
    ("option", "value"),
    [("strategy", "frist"), ("syntax", "maple"), ("timeout", 0), ("timeout", float("nan")), ("shuffle", -1)],
)
def test_a_bad_option_is_refused_at_once(option, value):
    with pytest.raises(ValueError, match=option):
        Integrator(**{option: value})


def test_a_false_rule_is_an_error(ruleset):
    rules = ruleset / "rules.ron"
    assert Integrator(ruleset).integrate("x") == "x^2/2"
    rules.write_text(rules.read_text().replace("/(m + 1)", "/(m + 2)"))
    with pytest.raises(Error, match="power") as caught:
        Integrator(ruleset).integrate("x")
    assert caught.value.kind == "refuted"


def test_each_step_is_an_antiderivative():
    x = sp.Symbol("x")
    integrand = x * sp.exp(x) + x * sp.cos(x**2)
    steps = Integrator().steps(integrand, x)
    assert len(steps) > 1
    assert steps[-1].expression == steps.outcome.result
    assert all(sp.simplify(step.expression.doit().diff(x) - integrand) == 0 for step in steps)
    assert list(pickle.loads(pickle.dumps(steps))) == list(steps)


def test_steps_of_a_text_are_typeset():
    steps = Integrator().steps("theta^n", "theta")
    assert steps[-1].expression == "theta^(n + 1)/(n + 1)"
    for page in (steps._repr_latex_(), steps._repr_html_()):
        assert all(part in page for part in (r"d\theta", r"\frac{\theta^{n + 1}}{n + 1}", r"n + 1 \neq 0"))
    assert steps[0].rule in repr(steps)


def test_users_text_is_escaped(ruleset):
    x, name = sp.Symbol("x"), r"<img src=x>$\href{a}{b}"
    factor = sp.Symbol(name) * sp.Dummy(name) * sp.Function(name)(1)
    steps = Integrator(ruleset).steps(factor * x + sp.exp(x**2), x)
    html, latex = steps._repr_html_(), steps._repr_latex_()
    assert "&lt;script&gt;" in html
    assert not any(markup in html + latex for markup in ("<script", "<img", r"\href"))
    assert r"\text{gaussian}\_\text{50}\%" in latex
    assert "$" not in latex[2:-2].replace(r"\$", "")


def test_a_pickle_keeps_the_rules_and_the_options(ruleset, monkeypatch):
    monkeypatch.chdir(ruleset.parent)
    data = pickle.dumps(Integrator("mine", syntax="sympy", shuffle=3))
    script = "import pickle, sys; i = pickle.load(sys.stdin.buffer); print(i.integrate('x + cos(x)'), i)"

    def elsewhere():
        return subprocess.run([sys.executable, "-c", script], input=data, cwd=ruleset.anchor, capture_output=True)

    assert all(part in elsewhere().stdout for part in (b"x**2/2", b"Integral(cos(x), x)", b"shuffle=3"))
    (ruleset / "rules.ron").write_text("[]")
    assert b"has changed" in elsewhere().stderr
    shutil.rmtree(ruleset)
    assert b"integrule.Error" in elsewhere().stderr


def test_an_edit_to_an_extended_ruleset_is_seen(ruleset):
    child = ruleset.parent / "child"
    child.mkdir()
    (child / "ruleset.ron").write_text('Ruleset(format: 1, name: "child", extends: "mine")')
    before = Integrator(child)
    (ruleset / "rules.ron").write_text("[]")
    assert (before.solve("x").status, Integrator(child).solve("x").status) == ("solved", "unsolved")


def test_the_digest_covers_exactly_the_files_that_were_read(ruleset):
    child = ruleset.parent / "child"
    child.mkdir()
    (child / "ruleset.ron").write_text('Ruleset(format: 1, name: "child", extends: r"mine", files: ["../more.txt"])')
    (ruleset.parent / "more.txt").write_text("[]")

    def changes(file):
        before = Integrator(child)._rules.digest
        with file.open("a") as stream:
            stream.write("// edited")
        return Integrator(child / "ruleset.ron")._rules.digest != before

    assert changes(ruleset / "rules.ron")
    assert changes(ruleset / "ruleset.ron")
    assert changes(ruleset.parent / "more.txt")
    assert not changes(child / "draft.ron")


def test_other_threads_run_meanwhile(endless):
    integrator, outcomes = Integrator(endless, timeout=1), []
    thread = threading.Thread(target=lambda: outcomes.append(integrator.solve("x^2*exp(x)")))
    ticks = [time.monotonic()]
    thread.start()
    while thread.is_alive():
        time.sleep(0.005)
        ticks.append(time.monotonic())
    assert outcomes[0].status == "timeout"
    assert max(later - earlier for earlier, later in pairwise(ticks)) < 0.8


def test_ctrl_c_does_not_wait_for_the_timeout(endless):
    integrator, start = Integrator(endless, timeout=2), time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        integrator.solve("x^2*exp(x)")
    assert time.monotonic() - start < 1.5


def test_the_manual_s_example_runs():
    failed, attempted = doctest.testfile("../../../docs/python.md")
    assert attempted and not failed
