"""Answers each line `integrand, variable` as the other peers do. An interrupt ends only the problem at hand."""

import signal
import sys
from contextlib import suppress

import sympy  # type: ignore[import-untyped]


def answer(line: str) -> str:
    """The generic case of a `Piecewise` counts."""
    value = sympy.integrate(*sympy.sympify(line))
    generic = value.replace(sympy.Piecewise, lambda first, *_: first.expr)
    return "" if generic.has(sympy.Integral) else str(generic)


if __name__ == "__main__":
    # A job in the background inherits that the signal is ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for request in sys.stdin:
        with suppress(Exception, KeyboardInterrupt):
            print(f"<<{answer(request)}>>")
        print("@@", flush=True)
