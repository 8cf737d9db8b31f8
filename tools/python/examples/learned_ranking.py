"""Trains a ranking of rules on exported choice points, and sets it against the static order on other problems.

integrule bench suite --sample 300 --strategy first --shuffle 1 --choices choices.jsonl
python learned_ranking.py choices.jsonl suite --shuffle 1
"""

import argparse
import json
import math
import re
from itertools import permutations
from pathlib import Path
from typing import Any

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from integrule import Candidate, Choice, Integrator, sweep

GRADE_CHARGES = {"A": 0, "B": 1, "C": 1, "F": 3}


def names(text: str) -> set[str]:
    """The functions in an expression, and `I`."""
    return set(re.findall(r"\w+(?=\()|\bI\b", text))


def features(choice: Choice, candidate: Candidate) -> dict[str, float]:
    brought_in = names(candidate.result or "") - names(choice.integrand)
    return {
        f"rule {candidate.rule}": 1,
        "growth": math.log((candidate.leaves or 1000) / choice.leaves),
        "integrals": math.log1p(candidate.integrals),
        **{f"brings in {name}": 1 for name in brought_in},
    }


def loss(outcome: dict[str, Any]) -> float:
    return GRADE_CHARGES[outcome["grade"]] + 0.2 * math.log(outcome["leaves"] or 1000)


class LearnedRanking:
    """A linear score, fitted to tell of two candidates the one that led to the better answer."""

    def __init__(self, points: list[dict[str, Any]]) -> None:
        differences, labels, weights = [], [], []
        for point in points:
            candidates = [Candidate(c["rule"], c["result"], c["leaves"], c["integrals"]) for c in point["candidates"]]
            choice = Choice(point["integrand"], point["leaves"], tuple(candidates))
            losses = [loss(candidate["outcome"]) for candidate in point["candidates"]]
            described = [features(choice, candidate) for candidate in candidates]
            for (a, loss_a), (b, loss_b) in permutations(zip(described, losses, strict=True), 2):
                if loss_a != loss_b:
                    differences.append({name: a.get(name, 0) - b.get(name, 0) for name in a | b})
                    labels.append(loss_a < loss_b)
                    weights.append(abs(loss_a - loss_b))
        vectorizer = DictVectorizer()
        model = LogisticRegression(fit_intercept=False, max_iter=1000)
        model.fit(vectorizer.fit_transform(differences), labels, sample_weight=weights)
        self.weights: dict[str, float] = dict(zip(vectorizer.feature_names_, model.coef_[0], strict=True))

    def __call__(self, choice: Choice) -> list[Candidate]:
        def score(candidate: Candidate) -> float:
            return sum(self.weights.get(name, 0) * value for name, value in features(choice, candidate).items())

        return sorted(choice.candidates, key=score, reverse=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("choices", type=Path, help="written by `integrule bench --choices`")
    parser.add_argument("problems", type=Path, help="a file or a directory; what the export covers is left out")
    parser.add_argument("--sample", type=int, default=300, help="how many problems to draw")
    parser.add_argument("--rules", help="the ruleset of the export, if it is not the default one")
    parser.add_argument("--shuffle", type=int, help="the seed of the static order, by default the ruleset's own")
    arguments = parser.parse_args()

    points = [json.loads(line) for line in arguments.choices.read_text().splitlines()]
    orderings = {
        "static": Integrator(arguments.rules, strategy="first", shuffle=arguments.shuffle),
        "learned": Integrator(
            arguments.rules, strategy="first", shuffle=arguments.shuffle, rank=LearnedRanking(points)
        ),
    }
    seen = {point["problem"] for point in points}
    rows = sweep(arguments.problems, orderings, sample=arguments.sample, salt="held out")
    print("ordering  problems  solved%     A%")
    for name in orderings:
        grades = [
            row["grade"] for row in rows if row["ordering"] == name and row["closed"] and row["input"] not in seen
        ]
        solved, best = (100 * sum(grade in wanted for grade in grades) / max(len(grades), 1) for wanted in ("ABC", "A"))
        print(f"{name:8}  {len(grades):8}  {solved:7.1f}  {best:5.1f}")


if __name__ == "__main__":
    main()
