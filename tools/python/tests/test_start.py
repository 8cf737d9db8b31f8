"""What a first answer costs, and the names that are imported only when they are used."""

import pickle
import subprocess
import sys

import pytest

import integrule

FIRST_ANSWER = """
import __future__, os, sys
before = set(sys.modules)
import integrule
print(integrule.integrate("x"), integrule.Integrator(real=True).integrate("x", ("x", 0, 2)))
print(*sorted(set(sys.modules) - before))
"""


def test_an_integral_of_a_text_imports_nothing_else() -> None:
    # Without `site`, which may import anything.
    start = f"import sys; sys.path = {sys.path!r}"
    run = subprocess.run([sys.executable, "-S", "-c", start + FIRST_ANSWER], capture_output=True, text=True, check=True)
    answers, modules = run.stdout.splitlines()
    assert answers == "x^2/2 2"
    assert modules == "integrule integrule._error integrule._integrator integrule._native integrule._rules"


def test_every_public_name_is_there_and_pickles_under_the_package() -> None:
    for name in integrule.__all__:
        public = getattr(integrule, name)
        assert name in dir(integrule) and pickle.loads(pickle.dumps(public)) is public
        assert not isinstance(public, type) or public.__module__ == "integrule"
    with pytest.raises(AttributeError, match="Outcomes"):
        _ = integrule.Outcomes  # type: ignore[attr-defined]
