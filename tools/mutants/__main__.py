"""Measures `integrule check`: changes one sign or coefficient in each shipped formula in turn, and checks its users.

docs/verification.md explains the outcomes. Exits 1 if fewer than 99% of the mutants that are wrong were caught.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from formulas import Formula, changes, formulas

REPOSITORY = Path(__file__).resolve().parents[2]
HELPER = re.compile(r'Define\(\s*name: "(\w+)"(.*?)(?=\n    [)A-Z])', re.DOTALL)
OTHER_SEEDS = range(1, 7)
MOST_PROBLEMS = 150
LEAST_SHARE = 0.99


class Trial:
    """A copy of the shipped rulesets, and a binary that reads it."""

    def __init__(self, binary: Path, scratch: Path, problems: list[str]) -> None:
        self.binary, self.scratch, self.problems = binary, scratch, problems
        self.root = Path(shutil.copytree(REPOSITORY / "rulesets", scratch / "rulesets"))
        files = [file for file in sorted(self.root.glob("*/**/*.ron")) if not re.match("ruleset|format.1", file.name)]
        self.sources = {file: file.read_text() for file in files}
        self.formulas = {file: list(formulas(source)) for file, source in self.sources.items()}
        self.as_shipped = cache(self.findings)
        self.rows = cache(self.bench)
        self.rules = cache(self.listing)

    def run(self, *arguments: str | Path) -> str:
        command = [self.binary, *arguments, "--jobs", "1"]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout

    def findings(self, ruleset: Path, only: str, seed: int = 0) -> Counter[str] | None:
        """How many findings there are of each kind, unless the ruleset does not load."""
        report = self.run("check", ruleset, "--only", only, "--seed", str(seed), "--format", "json")
        return Counter(finding["kind"] for finding in json.loads(report)["findings"]) if report else None

    def bench(self, ruleset: Path, problems: tuple[str, ...]) -> list[dict[str, Any]]:
        rows = self.scratch / "rows.jsonl"
        rows.unlink(missing_ok=True)
        self.run("bench", *problems, "--rules", ruleset, "--rows", rows, "--timeout", "2")
        return [json.loads(line) for line in rows.read_text().splitlines()]

    def listing(self, ruleset: Path) -> list[dict[str, Any]]:
        command: list[str | Path] = [self.binary, "--rules", ruleset, "rules", "*", "--format", "json"]
        return list(json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["rules"])

    def subjects(self, file: Path) -> set[str]:
        """The records of a file that `check` tests."""
        claiming = {name for name, body in HELPER.findall(self.sources[file]) if "examples:" in body}
        return {it.record for it in self.formulas[file] if it.kind not in ("Define", "Table")} | claiming

    def users(self, ruleset: Path, file: Path, formula: Formula) -> list[set[str]]:
        """The record itself, or for a helper or a table the records of each file that may use it, its own first."""
        if formula.kind not in ("Define", "Table"):
            return [{formula.record}]
        near = {path: text for path, text in self.sources.items() if path.is_relative_to(ruleset)}
        files, helpers = [file], {(file, formula.record)}
        pending = list(helpers)
        while pending:
            home, name = pending.pop()
            shared = rf'name: "{name}",(?:(?!cases:).)*?(export: true|rows:)'
            is_shared, mention = re.search(shared, near[home], re.DOTALL), re.compile(rf"\b{name}\b")
            for path in [path for path in near if path == home or (is_shared and mention.search(near[path]))]:
                files += [] if path in files else [path]
                callers = {(path, it) for it, body in HELPER.findall(near[path]) if mention.search(body)} - helpers
                helpers |= callers
                pending += sorted(callers)
        own = {name for home, name in helpers if home == file} & self.subjects(file)
        return [records for records in [own, *map(self.subjects, files)] if records]

    @contextmanager
    def mutant(self, file: Path, formula: Formula, changed: str) -> Iterator[None]:
        source = self.sources[file]
        file.write_text(source[: formula.start] + changed + source[formula.start + len(formula.text) :])
        try:
            yield
        finally:
            file.write_text(source)

    def outcome(self, file: Path, formula: Formula, changed: str) -> str:
        ruleset = self.root / file.relative_to(self.root).parts[0]
        original, groups = REPOSITORY / "rulesets" / ruleset.name, self.users(ruleset, file, formula)
        is_warned = False
        with self.mutant(file, formula, changed):
            # Most mutants fall to the nearest records, which spares the check of the others.
            for records in filter(None, [*groups[:3], set().union(*groups[3:])]):
                only = ",".join(sorted(records))
                after = self.findings(ruleset, only)
                if after is None:
                    return "invalid"
                if {"false", "unmatched"} & set(after):
                    return "caught"
                is_warned |= bool(after and after - (self.as_shipped(original, only) or Counter()))
            if is_warned:
                return "warned"
            return self.search(ruleset, set().union(*groups)) if self.problems else "passed"

    def search(self, ruleset: Path, records: set[str]) -> str:
        """What other seeds, and the problems that use these records, make of a mutant that passes."""
        only, shipped = ",".join(sorted(records)), REPOSITORY / "rulesets"
        refuting = (seed for seed in OTHER_SEEDS if (self.findings(ruleset, only, seed) or Counter())["false"])
        if any(not (self.as_shipped(shipped / ruleset.name, only, seed) or Counter())["false"] for seed in refuting):
            return "missed"
        solver = ruleset.name if ruleset.name != "standard" else "default"
        rows = self.rows(shipped / solver, tuple(self.problems))
        using = [row for row in rows if records & set(row["used"] or ()) and row["variable"] in (None, "x")]
        integrands = [row["integrand"] for row in using[:MOST_PROBLEMS]]
        integrands += [
            it for rule in self.rules(shipped / solver) if rule["name"] in records for it in rule["examples"]
        ]
        if not integrands:
            return "unrefuted"
        listed = self.scratch / "problems.m"
        listed.write_text("".join(f"{integrand}\n" for integrand in integrands))
        pairs = list(zip(*(self.bench(root / solver, (str(listed),)) for root in (shipped, self.root)), strict=True))
        if any(after["refuted"] and not before["refuted"] for before, after in pairs):
            return "missed"
        changed = [new for old, new in pairs if (old["result"], old["used"]) != (new["result"], new["used"])]
        return "valid" if any(row["verified"] for row in changed) else "unrefuted"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 tools/mutants", description=__doc__)
    parser.add_argument("binary", type=Path, help="an optimised build of integrule")
    parser.add_argument("--sample", type=int, help="only so many formulas")
    parser.add_argument("--seed", type=int, default=0, help="picks the formulas, and the change in each")
    parser.add_argument("--only", default="", metavar="REGEX", help="only the files in whose paths this is found")
    problems = [str(REPOSITORY / "tests/regression/problems.tsv")]
    parser.add_argument("--problems", nargs="+", default=problems, help="what a mutant that passes is tried on")
    parser.add_argument("--quick", action="store_true", help="list the mutants that pass, and do not try them further")
    arguments = parser.parse_args()
    dice, counts = random.Random(arguments.seed), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(arguments.binary.resolve(), Path(scratch), [] if arguments.quick else arguments.problems)
        files = [file for file in trial.formulas if re.search(arguments.only, str(file.relative_to(trial.root)))]
        targets = [(file, formula) for file in files for formula in trial.formulas[file] if changes(formula)]
        dice.shuffle(targets)
        for name in sorted({file.relative_to(trial.root).parts[0] for file, _ in targets[: arguments.sample]}):
            if trial.findings(trial.root / name, "*") != Counter():
                sys.exit(f"`{name}` does not pass `check --strict` as it is")
        for file, formula in targets[: arguments.sample]:
            changed = dice.choice(changes(formula))
            outcome = trial.outcome(file, formula, changed)
            counts[outcome] += 1
            if outcome != "caught":
                line = trial.sources[file].count("\n", 0, formula.start) + 1
                old, new = (" ".join(text.split()) for text in (formula.text, changed))
                print(f"{outcome}: {file.relative_to(trial.root)}:{line}\n  - {old}\n  + {new}", flush=True)
    found = counts["caught"] + counts["warned"]
    share = found / max(found + counts["missed"] + counts["passed"], 1)
    print(f"{counts.total()} of {len(targets)} formulas:", ", ".join(f"{n} {name}" for name, n in counts.most_common()))
    print(f"check has a new finding on {share:.1%} of the mutants that it or a wider search finds fault with")
    if counts["unrefuted"]:
        print(f"and on {found / (found + counts['missed'] + counts['unrefuted']):.1%} if the unrefuted count as wrong")
    return int(share < LEAST_SHARE)


if __name__ == "__main__":
    sys.exit(main())
