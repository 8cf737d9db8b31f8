"""Times integrule and SymPy on the same sample of a table of definite integrals."""

import argparse
import re
import shutil
import signal
import sys
import time
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from figures import OURS, middle, table
from systems import Failure, Reply, bench_rows

WARM_UP = ["x*E^(-x)*Sin[x] from 0 to Infinity", "1/(2 + Cos[x]) from 0 to Pi", "x*Log[x] from 1 to 2"]
# SymPy's reader leaves these functions undefined, and their names are not just in lower case.
RENAMED = {
    "Abs": "Abs",
    "CosIntegral": "Ci",
    "DiracDelta": "DiracDelta",
    "EllipticE": "elliptic_e",
    "EllipticK": "elliptic_k",
    "ExpIntegralE": "expint",
    "HeavisideTheta": "Heaviside",
    "ProductLog": "LambertW",
    "SinIntegral": "Si",
    "UnitStep": "Heaviside",
}


class OutOfTime(BaseException):
    """SymPy catches ordinary exceptions."""


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 tools/peers/definite.py", description=__doc__)
    parser.add_argument("table", help="columns `integrand`, `lower`, `upper` and `assume`, in x and in Wolfram syntax")
    parser.add_argument("--sample", default="200", help="this many problems, the same in every run (%(default)s)")
    parser.add_argument("--salt", default="sample", help="another salt draws another sample")
    parser.add_argument("--timeout", type=float, default=5, help="seconds for one problem (%(default)s)")
    parser.add_argument("--integrule", default="target/release/integrule", help="the binary (%(default)s)")
    return parser.parse_args()


def in_sympy(problem: str) -> tuple[Any, tuple[Any, ...]]:
    """The integrand and the range of `f from a to b`. Symbols are real, and positive or whole where that is assumed."""
    import sympy  # type: ignore[import-untyped]
    from sympy.core.function import AppliedUndef  # type: ignore[import-untyped]
    from sympy.parsing.mathematica import parse_mathematica  # type: ignore[import-untyped]

    text, _, assumed = problem.partition(", Assumptions -> ")

    def symbol(name: str) -> Any:
        positive = re.search(rf"(^|&& ){name} > 0($| &&)", assumed)
        whole = f"Element[{name}, Integers]" in assumed
        return sympy.Symbol(name, real=True, positive=True if positive else None, integer=whole or None)

    def call(unknown: Any) -> Any:
        return getattr(sympy, RENAMED.get(unknown.name, unknown.name.lower()))(*unknown.args)

    def read(part: str) -> Any:
        term = parse_mathematica(part).subs(sympy.Symbol("Infinity"), sympy.oo)
        term = term.replace(lambda it: isinstance(it, AppliedUndef), call)
        return term.xreplace({old: symbol(old.name) for old in term.free_symbols})

    integrand, low, high = map(read, re.split(" from | to ", text))
    return integrand, (symbol("x"), low, high)


def ask_sympy(problem: str, seconds: float) -> Reply:
    """Reading is off the clock. Any value counts as solved, right or not."""
    import sympy

    def out_of_time(*_: object) -> NoReturn:
        raise OutOfTime

    try:
        integrand, limits = in_sympy(problem)
    except Exception:
        return Reply("unasked", 0)
    signal.signal(signal.SIGALRM, out_of_time)
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        value = sympy.piecewise_fold(sympy.integrate(integrand, limits))
        generic = value.args[0].expr if value.is_Piecewise else value
        status = "unsolved" if generic.has(sympy.Integral) else "solved"
    except OutOfTime:
        status = "timeout"
    except Exception:
        status = "error"
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return Reply(status, 1000 * (time.perf_counter() - start))


def summary(replies: Mapping[str, Sequence[Reply]]) -> str:
    """A ratio is a system's time over ours, on a problem that both solve."""
    times = {name: {i: r.ms for i, r in enumerate(own) if r.status == "solved"} for name, own in replies.items()}
    rows = [["System", "Problems", "Solved", "Median ms", "Median ms where both solve", "Median ratio"]]
    both = set.intersection(*map(set, times.values()))
    for name, own in times.items():
        figures = [list(own.values()), [own[i] for i in both], [own[i] / times[OURS][i] for i in both]]
        rows.append([name, str(len(replies[name])), str(len(own)), *map(middle, figures)])
    return table(rows)


def run(given: argparse.Namespace) -> str:
    if not shutil.which(given.integrule):
        raise Failure(f"{given.integrule} was not found. Run `cargo build --release`, or name it with --integrule.")
    if any(ask_sympy(problem, 60).status != "solved" for problem in WARM_UP):
        raise Failure("SymPy does not answer. Run `pip install sympy`.")
    sample = [f"--{flag}={getattr(given, flag)}" for flag in ("sample", "salt", "timeout")]
    rows = bench_rows(given.integrule, [*sample, "--", given.table])
    ours = [Reply("solved" if row["grade"] == "A" else "unsolved", row["ms"]) for row in rows]
    return summary({OURS: ours, "sympy": [ask_sympy(row["integrand"], given.timeout) for row in rows]})


if __name__ == "__main__":
    try:
        print(run(options()))
    except (Failure, ImportError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
