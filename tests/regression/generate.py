"""Prints problems.tsv: instances of templates.txt, each with a bound on the size of its answer.

Usage: python3 generate.py PATH_OF_INTEGRULE [FLAGS] > problems.tsv

The bounds come from the answers of that binary. What it does not solve cheaply and verify is named and left out.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

INSTANCES = 6
MOST_WORK = 400_000

VALUES = {
    # Coefficients: any, positive, whole, positive and whole, and a sign.
    "c": "a b c 2 3 5 (-1) (-2) (-3) (1/2)",
    "p": "d e 1 2 3 4 7",
    "i": "1 2 3 4 (-1) (-2) (-3)",
    "j": "1 2 3 4 5",
    "s": "1 (-1)",
    # Exponents: small, middling, large, of either sign, half of an odd number, a fraction, and any.
    "k": "1 2 3",
    "n": "2 3 4",
    "N": "5 6 7 9",
    "m": "(-4) (-3) (-2) (-1) 1 2 3 4",
    "h": "(-5/2) (-3/2) (-1/2) (1/2) (3/2) (5/2)",
    "f": "(-2/3) (-1/3) (-1/4) (1/3) (2/3) (3/4)",
    "e": "m r (1/3) (-3/2) 2",
    # Linear arguments.
    "l": "a+b*x 2*x 3*x+1 x/2 k*x 1-2*x",
    # Functions.
    "T": "sin cos",
    "F": "sin cos tan cot sec csc",
    "S": "sinh cosh",
    "H": "sinh cosh tanh coth sech csch",
    "A": "asin acos atan acot asec acsc",
    "B": "asinh acosh atanh acoth asech acsch",
    "C": "asin acos asinh acosh",
    "E": "erf erfc erfi fresnels fresnelc",
    "G": "Ei Si Ci Shi Chi",
}


def instance(template: str, dice: random.Random) -> str:
    text = re.sub(r"\{(\w)\}", lambda hole: dice.choice(VALUES[hole[1]].split()), template)
    return re.sub(r"[*^]1(?![\d^])|(?<![\w/^])1\*", "", text)


def problems() -> Iterator[tuple[str, str]]:
    """Each template seeds its own instances, so a new one changes no others."""
    family = ""
    for line in Path(__file__).with_name("templates.txt").read_text().splitlines():
        if line.startswith("["):
            family = line.strip("[]")
        elif not line.startswith("#"):
            dice = random.Random(line)
            distinct = dict.fromkeys(instance(line, dice) for _ in range(4 * INSTANCES))
            yield from ((text, family) for text in list(distinct)[:INSTANCES])


def main() -> None:
    families = dict(problems())
    with tempfile.TemporaryDirectory() as scratch:
        listed, written = Path(scratch, "problems.txt"), Path(scratch, "rows.jsonl")
        listed.write_text("".join(f"integrate({text}, x)\n" for text in families))
        subprocess.run([sys.argv[1], "bench", listed, "--rows", written, *sys.argv[2:]], stdout=sys.stderr, check=True)
        rows = sorted(map(json.loads, written.read_text().splitlines()), key=lambda row: row["index"])
    print("family\tintegrand\tbound")
    for (text, family), row in zip(families.items(), rows, strict=True):
        if row["status"] == "solved" and row["verified"] and row["work"] <= MOST_WORK:
            print(family, text, row["leaves"] * 6 // 5 + 4, sep="\t")
        else:
            print(f"left out: {text} ({row['status']})", file=sys.stderr)


if __name__ == "__main__":
    main()
