"""Callbacks, episodes, and the example that learns a ranking."""

import itertools
import json
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
import sympy

from integrule import Choice, Error, Integrator, sweep

REPOSITORY = Path(__file__).parents[3]
BINARY = REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/integrule"
RULES = """[
    Rule(name: "power", pattern: "x^m?", conditions: ["m != -1"], result: "x^(m + 1)/(m + 1)",
        derivation: "The power rule.", examples: ["x"]),
    Rule(name: "sine", pattern: "sin(x)*cos(x)", result: "sin(x)^2/2", derivation: "t = sin(x).",
        examples: ["sin(x)*cos(x)"]),
    Rule(name: "cosine", pattern: "sin(x)*cos(x)", result: "-cos(2*x)/4", derivation: "The double angle.",
        examples: ["sin(x)*cos(x)"]),
]"""


@pytest.fixture
def two_ways(ruleset: Path) -> Path:
    (ruleset / "rules.ron").write_text(RULES)
    return ruleset


def backwards(choice: Choice) -> list[int]:
    return list(range(len(choice.candidates)))[::-1]


def integrule(*arguments: object) -> str:
    return subprocess.run([BINARY, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def test_a_ranking_decides_between_the_rules_that_apply(two_ways: Path) -> None:
    asked = []

    def rank(choice: Choice) -> list[str]:
        asked.append((threading.current_thread(), choice))
        return ["cosine"]

    steps = Integrator(two_ways, syntax="wolfram", rank=rank).steps("3*sin(x)*cos(x)")
    assert (steps[0].rule, steps.outcome.verified) == ("cosine", True)
    [(thread, choice)] = asked
    assert thread is threading.current_thread()
    assert [(it.rule, it.result) for it in choice.candidates] == [("sine", "sin(x)^2/2"), ("cosine", "-cos(2*x)/4")]
    assert Integrator(two_ways, rank=lambda _: []).solve("x").status == "unsolved"
    copy = pickle.loads(pickle.dumps(Integrator(two_ways, strategy="first", rank=backwards)))
    assert copy.steps("sin(x)*cos(x)")[0].rule == "cosine"


def test_the_ranking_that_changes_nothing_gives_the_same_answers() -> None:
    for problem in ["x^2*exp(3*x)", "exp(x)*sin(x)", "log(x)^2/x^2", "1/(1 + x^3)", "Integrate[x*E^x, {x, 0, 1}]"]:
        assert Integrator(rank=lambda choice: choice.candidates).integrate(problem) == Integrator().integrate(problem)


def test_a_cost_decides_between_answers(two_ways: Path) -> None:
    for disliked in ["sin", "cos"]:
        integrator = Integrator(two_ways, cost=lambda answer, word=disliked: answer.result.count(word) - 0.5)
        assert disliked not in integrator.integrate("sin(x)*cos(x)")


def test_a_callback_may_integrate(two_ways: Path) -> None:
    inner = Integrator(two_ways)
    outer = Integrator(two_ways, rank=lambda choice: [0] if inner.solve(choice.integrand).verified else [])
    assert outer.integrate("x^2") == "x^3/3"


@pytest.mark.parametrize(
    ("kind", "reply", "message"),
    [
        ("rank", None, "a ranking is a sequence"),
        ("rank", "power", "a ranking is a sequence"),
        ("rank", [1], r"1 is none of the candidates 0 \(power\)"),
        ("rank", [-1], "none of the candidates"),
        ("rank", [0.0], "none of the candidates"),
        ("rank", ["sine"], "none of the candidates"),
        ("rank", itertools.repeat(0), "twice"),
        ("cost", "1", "a cost is a number"),
        ("cost", float("nan"), "NaN"),
    ],
)
def test_nonsense_is_named(two_ways: Path, kind: str, reply: object, message: str) -> None:
    with pytest.raises(Error, match=message) as raised:
        Integrator(two_ways, **{kind: lambda _: reply}).solve("x^2")
    assert raised.value.kind == "policy"


def test_a_callback_that_raises_costs_one_problem(two_ways: Path, tmp_path: Path) -> None:
    def rank(choice: Choice) -> list[int]:
        return [{"x^2": 0, "x^4": 0}[choice.integrand]]

    integrator = Integrator(two_ways, rank=rank)
    for problem in ["x^3", sympy.Symbol("x") ** 3]:
        with pytest.raises(Error, match=r"the ranking callback failed on x\^3: KeyError") as raised:
            integrator.solve(problem)
        assert isinstance(raised.value.__cause__, KeyError)
    (tmp_path / "problems.txt").write_text("x^2\nx^3\nx^4")
    rows = sweep(tmp_path / "problems.txt", {"picky": integrator}, rows=tmp_path / "rows.jsonl")
    assert [(row["status"], row["grade"]) for row in rows] == [("solved", "A"), ("error", "F"), ("solved", "A")]
    with pytest.raises(SystemExit):
        Integrator(two_ways, rank=lambda _: sys.exit()).solve("x")


def test_an_episode_follows_the_choices_with_the_clock_stopped(two_ways: Path) -> None:
    episode = Integrator(two_ways, timeout=0.5).episode("x + sin(x)*cos(x)")
    with pytest.raises(Error, match="none of the candidates"):
        episode.choose("tangent")
    time.sleep(0.6)
    seen = []
    while choice := episode.choice:
        seen.append(len(choice.candidates))
        episode.choose(choice.candidates[-1])
    assert (sorted(seen), episode.finish().status, episode.finish().verified) == ([1, 2], "solved", True)
    with pytest.raises(Error, match="has ended"):
        episode.choose(0)
    assert Integrator(two_ways).episode("x^2").finish().result == "Int(x^2, x)"
    with pytest.raises(Error):
        Integrator(two_ways).episode("sin(x")


def test_a_sweep_grades_and_samples_as_the_command_line_does(tmp_path: Path) -> None:
    problems, rules = REPOSITORY / "tests/problems/graded.m", REPOSITORY / "tests/rulesets/small"
    integrule("bench", problems, "--rules", rules, "--sample", 9, "--jobs", 1, "--rows", tmp_path / "rows.jsonl")
    expected = map(json.loads, (tmp_path / "rows.jsonl").read_text().splitlines())
    fields = ["index", "best", "grade", "closed", "size", "excess"]
    rows = sweep(problems, {"small": Integrator(rules)}, sample=9)
    assert [[row[field] for field in fields] for row in rows] == [[row[field] for field in fields] for row in expected]


def test_the_learned_ranking_beats_a_bad_order_on_other_problems(tmp_path: Path) -> None:
    problems, choices, rules = tmp_path / "problems.m", tmp_path / "choices.jsonl", REPOSITORY / "tests/rulesets/eager"
    problems.write_text("".join(f"{{(x + {n})^{n}, x, 1, (x + {n})^{n + 1}/{n + 1}}}\n" for n in range(3, 15)))
    integrule("bench", problems, "--rules", rules, "--sample", 5, "--choices", choices)
    example = REPOSITORY / "tools/python/examples/learned_ranking.py"
    printed = subprocess.check_output([sys.executable, example, choices, problems, "--rules", rules], text=True)
    assert [line.split() for line in printed.splitlines()[1:]] == [
        ["static", "7", "100.0", "0.0"],
        ["learned", "7", "100.0", "100.0"],
    ]


def test_a_sweep_grades_a_definite_integral_by_its_status(tmp_path: Path) -> None:
    (tmp_path / "problems.txt").write_text("Integrate[x, {x, 0, 1}]\nIntegrate[1/x, {x, 0, 1}]")
    rows = sweep(tmp_path / "problems.txt", {"default": Integrator(timeout=60)})
    assert [(row["status"], row["grade"]) for row in rows] == [("solved", "A"), ("divergent", "A")]
