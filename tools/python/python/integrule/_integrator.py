"""Joins a ruleset with options, and integrates text or SymPy expressions."""

from __future__ import annotations

import os
import sys

from . import _native
from ._error import Error
from ._rules import Rules, compiled, load

# The package's `__init__` says why so little is imported here.
TYPE_CHECKING = False
if not TYPE_CHECKING:

    def overload(signature: object) -> object:
        return signature


if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Literal, TypeVar, overload

    from sympy import Expr, Symbol

    from ._outcome import Outcome, Step, Steps, Typeset
    from ._policy import Cost, Episode, Rank, Steering
    from ._sympy.problem import Problem

    T = TypeVar("T")
    Range = tuple[Any, Any, Any]
    """A variable with its lower and its upper bound."""


PICKLE_FORMAT = 1
# A version that knows no callbacks must refuse such a pickle, and not drop them.
PICKLE_FORMAT_WITH_CALLBACKS = 2


class Integrator:
    """Finds antiderivatives and definite integrals. Threads may share one, and it can be pickled.

    Args:
        rules: A ruleset's directory or a shipped ruleset's name. By default the shipped `default`.
        strategy: One of the ruleset's strategies, in place of the one that it picks.
        shuffle: Puts the rules in a random order that depends only on this seed.
        timeout: The seconds for one problem.
        verify: Whether to check each answer by differentiating it.
        assume: Facts about the parameters and the variable, such as `a > 0, n integer`.
        real: Whether to give a result that is real and continuous where the integrand is real and integrable.
        cases: Whether to give a `Piecewise` that also holds at the values that the result would assume away.
        syntax: The syntax of the results for a text. That of the input is recognised.
        decimal: Writes numbers as decimals with so many significant digits, or 15 for `True`.
        principal_value: Whether a definite integral is Cauchy's principal value.
        rank: Gets each `Choice`, and returns the candidates to try, the best first.
        cost: Gets each `Antiderivative` that the search finds, and returns its cost.
    """

    def __init__(
        self,
        rules: str | os.PathLike[str] | None = None,
        *,
        strategy: str | None = None,
        shuffle: int | None = None,
        timeout: float = 10.0,
        verify: bool = True,
        syntax: Literal["infix", "sympy", "wolfram", "latex"] = "infix",
        decimal: int | bool | None = None,
        assume: str | None = None,
        principal_value: bool = False,
        real: bool = False,
        cases: bool = False,
        rank: Rank | None = None,
        cost: Cost | None = None,
    ) -> None:
        self._callbacks: dict[str, Any] = {name: it for name, it in [("rank", rank), ("cost", cost)] if it is not None}
        for name, callback in self._callbacks.items():
            if not callable(callback):
                raise TypeError(f"`{name}` must be callable, not {type(callback).__name__}")
        self._rules, ruleset = load(rules, shuffle)
        self._settings: _native.Settings = {
            "strategy": strategy,
            "timeout": float(timeout),
            "verify": bool(verify),
            "syntax": syntax,
        }
        if decimal is not None and decimal is not False:
            self._settings["decimal"] = _native.DIGITS if decimal is True else decimal
        if assume is not None:
            self._settings["assume"] = assume
        if principal_value:
            self._settings["principal_value"] = True
        if real:
            self._settings["real"] = True
        if cases:
            self._settings["cases"] = True
        self._compiled: _native.Ruleset | None = ruleset
        self._ruleset().check(self._settings)

    @overload
    def integrate(self, f: str, x: str | Range | None = None) -> str: ...
    @overload
    def integrate(self, f: Expr | complex, x: Symbol | Range | None = None) -> Expr: ...
    def integrate(self, f: Any, x: Any = None) -> Any:
        """An antiderivative of `f` in `x`, or the integral over `(x, a, b)`. What was not solved stays an integral.

        It warns of all that `solve` would report and the result does not show, but for the assumptions.
        """
        return self._result(f, x)

    @overload
    def solve(self, f: str, x: str | Range | None = None) -> Outcome[str]: ...
    @overload
    def solve(self, f: Expr | complex, x: Symbol | Range | None = None) -> Outcome[Expr]: ...
    def solve(self, f: Any, x: Any = None) -> Outcome[Any]:
        """The result of `integrate`, with its status and all that it assumes."""
        from ._outcome import outcome_of

        if isinstance(f, str):
            return outcome_of(self._answer(f, x), str)
        return self._solve_expression(f, x, steps=False)[0]

    @overload
    def steps(self, f: str, x: str | Range | None = None) -> Steps[str]: ...
    @overload
    def steps(self, f: Expr | complex, x: Symbol | Range | None = None) -> Steps[Expr]: ...
    def steps(self, f: Any, x: Any = None) -> Steps[Any]:
        """The derivation, rule by rule."""
        from ._outcome import Steps, steps_of

        if isinstance(f, str):
            return self._text_steps(f, x)
        outcome, answer, problem = self._solve_expression(f, x, steps=True)
        steps = steps_of(answer, problem.read)
        return Steps(outcome, steps, problem.typeset(steps, outcome.assumptions))

    def episode(self, f: str, x: str | Range | None = None) -> Episode:
        """Starts a problem in which the caller chooses each rule. The callbacks have no part in it."""
        from ._outcome import outcome_of
        from ._policy import Episode

        if not isinstance(f, str):
            raise TypeError(f"an episode takes its integrand as a string, not {type(f).__name__}")
        settings = self._settings.copy()
        variable = _take_bounds(x, settings)
        return Episode(self._ruleset().episode(f, variable, settings), lambda answer: outcome_of(answer, str))

    @overload
    def simplify(self, f: str) -> str: ...
    @overload
    def simplify(self, f: Expr | complex) -> Expr: ...
    def simplify(self, f: Any) -> Any:
        """The cheapest expression of the same value that the ruleset's identities lead to. It warns of its notes."""
        answer, read = self._simplified(f, steps=False)
        _warn(answer.notes, stacklevel=2)
        return read(answer.result)

    @overload
    def simplify_steps(self, f: str) -> list[Step[str]]: ...
    @overload
    def simplify_steps(self, f: Expr | complex) -> list[Step[Expr]]: ...
    def simplify_steps(self, f: Any) -> list[Step[Any]]:
        """The way to the result of `simplify`, identity by identity."""
        from ._outcome import steps_of

        return steps_of(*self._simplified(f, steps=True))

    def __repr__(self) -> str:
        options = {"shuffle": self._rules.shuffle, **self._settings, **self._callbacks}
        listed = "".join(f", {name}={value!r}" for name, value in options.items() if value is not None)
        return f"Integrator({self._rules.source!r}{listed})"

    def __getstate__(self) -> dict[str, Any]:
        state = {"format": PICKLE_FORMAT, "rules": dict(vars(self._rules)), "settings": self._settings}
        return state | (
            {"format": PICKLE_FORMAT_WITH_CALLBACKS, "callbacks": self._callbacks} if self._callbacks else {}
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] not in (PICKLE_FORMAT, PICKLE_FORMAT_WITH_CALLBACKS):
            raise Error(f"this Integrator was pickled in format {state['format']}, which this version cannot read")
        self._callbacks = state.get("callbacks", {})
        # The rules load at the first use, since a Dask scheduler unpickles tasks that it never runs.
        self._rules, self._settings, self._compiled = Rules(**state["rules"]), state["settings"], None

    def _ruleset(self) -> _native.Ruleset:
        if self._compiled is None:
            self._compiled = compiled(self._rules)
        return self._compiled

    def _answer(
        self,
        text: str,
        variable: Any = None,
        *,
        steps: bool = False,
        syntax: str | None = None,
        assume: str | None = None,
        grading: bool = False,
        steering: Steering | None = None,
    ) -> _native.Answer:
        settings = self._settings.copy()
        settings["syntax"] = syntax or settings["syntax"]
        if assume is not None:
            settings["assume"] = assume
        settings["grading"] = grading
        name = _take_bounds(variable, settings)
        if steering is None and not self._callbacks:
            return self._ruleset().integrate(text, name, steps, settings)
        with (steering or self._steering()).callbacks() as callbacks:
            return self._ruleset().integrate(text, name, steps, settings, callbacks)

    def _steering(self) -> Steering:
        from ._policy import Steering

        return Steering(self._callbacks.get("rank"), self._callbacks.get("cost"))

    def _result(self, f: Any, x: Any) -> Any:
        # For a text, the bare answer has all the fields of its outcome.
        outcome: Any = self._answer(f, x) if isinstance(f, str) else self.solve(f, x)
        doubts = list(outcome.notes)
        if outcome.status == "timeout":
            doubts.append(f"the timeout of {self._settings['timeout']:g} s passed")
        if outcome.status == "solved" and self._settings["verify"] and not outcome.verified:
            doubts.append("the result is not verified")
        if outcome.status == "divergent":
            doubts.append(str(outcome.message))
        if outcome.status == "numeric":
            doubts.append(f"no closed form was found, and the error of the number is below {outcome.error}")
        if isinstance(f, str) or outcome.status != "solved":
            doubts += [f"the result holds if {condition}" for condition in outcome.conditions]
        if outcome.real and "real" not in self._settings and (isinstance(f, str) or not _is_real(outcome)):
            doubts.append("the result holds for a real variable and real parameters")
        if outcome.jumps and not isinstance(f, str):
            doubts.append("the result may jump on the real line")
        _warn(doubts, stacklevel=3)
        if outcome.conditions and outcome.status == "solved" and not isinstance(f, str):
            from ._sympy.problem import conditional

            return conditional(outcome, f, x)
        return outcome.result

    def _solve_expression(self, f: Any, x: Any, *, steps: bool) -> tuple[Outcome[Expr], _native.Answer, Problem]:
        if "sympy" not in sys.modules:
            raise TypeError(f"the integrand must be a string or a SymPy expression, not {type(f).__name__}")
        from dataclasses import replace

        from ._outcome import outcome_of
        from ._sympy.problem import Problem

        problem = Problem(f, x, self._ruleset().functions(), self._settings.get("decimal"))
        try:
            assume = problem.assumptions.written(self._settings.get("assume", ""))
            answer = self._answer(problem.text, "x", steps=steps, syntax="infix", assume=assume)
        except Error as error:
            # The excerpt and the notes are about a text that the user never saw.
            raise Error(problem.assumptions.as_typed(error.message), error.kind) from error.__cause__
        message = problem.assumptions.as_typed(answer.message or "") if answer.status == "divergent" else None
        outcome = replace(outcome_of(answer, problem.read), integrand=problem.integrand, notes=(), message=message)
        return problem.checked(outcome), answer, problem

    def _simplified(self, f: Any, *, steps: bool) -> tuple[_native.Answer, Callable[[str], Any]]:
        if isinstance(f, str):
            return self._ruleset().simplify(f, steps, self._settings), str
        if "sympy" not in sys.modules:
            raise TypeError(f"the expression must be a string or a SymPy expression, not {type(f).__name__}")
        from sympy import Dummy

        from ._sympy.problem import Problem

        # Any symbol will do as the variable.
        x = max(getattr(f, "free_symbols", ()), key=str, default=Dummy())
        problem = Problem(f, x, self._ruleset().functions(), self._settings.get("decimal"))
        settings = self._settings.copy()
        settings["syntax"] = "infix"
        try:
            settings["assume"] = problem.assumptions.written(settings.get("assume", ""))
            return self._ruleset().simplify(problem.text, steps, settings), problem.read
        except Error as error:
            raise Error(problem.assumptions.as_typed(error.message), error.kind) from None

    def _text_steps(self, text: str, variable: Any) -> Steps[str]:
        from ._outcome import Steps, outcome_of, steps_of

        steering = self._steering()
        answer = self._answer(text, variable, steps=True, steering=steering)
        # The search is deterministic, so a second one writes the same steps in LaTeX, unless the clock cuts one short.
        latex = self._answer(text, variable, steps=True, syntax="latex", steering=steering)
        same = [step.rule for step in latex.derivation] == [step.rule for step in answer.derivation]
        return Steps(outcome_of(answer, str), steps_of(answer, str), self._typeset(latex, None if same else answer))

    def _typeset(self, latex: _native.Answer, plain: _native.Answer | None) -> Typeset:
        """The formulas of `latex`, with those of `plain` as text if it is given."""
        from ._latex import prose
        from ._outcome import Typeset, steps_of
        from ._policy import Steering

        # The variable is given as it was typed. As an integrand it comes back in LaTeX.
        name = self._answer(latex.variable, latex.variable, syntax="latex", steering=Steering(None, None)).integrand
        integral = rf"\int \left({latex.integrand}\right) d{name}"
        source, write = (latex, str) if plain is None else (plain, prose)
        return Typeset.of(integral, steps_of(source, str), source.assumptions, write)


def _take_bounds(x: Any, settings: _native.Settings) -> str | None:
    """The name of the variable. Its bounds, if it has some, go into the settings."""
    if isinstance(x, tuple) and len(x) == 3:
        x, low, high = x
        settings["bounds"] = (str(low), str(high))
    if x is None or isinstance(x, str):
        return x
    if getattr(x, "is_Symbol", False):
        return str(x.name)
    raise TypeError(f"the variable of a text must be a name, not {type(x).__name__}")


def _is_real(outcome: Outcome[Expr]) -> bool:
    # The variable of a definite integral is real by its range.
    source = outcome.integrand if outcome.variable in outcome.result.free_symbols else outcome.result
    return all(symbol.is_extended_real for symbol in source.free_symbols)


def _warn(messages: list[str], *, stacklevel: int) -> None:
    for message in messages:
        import warnings

        warnings.warn(message, stacklevel=stacklevel + 1)


@overload
def integrate(f: str, x: str | Range | None = None) -> str: ...
@overload
def integrate(f: Expr | complex, x: Symbol | Range | None = None) -> Expr: ...
def integrate(f: Any, x: Any = None) -> Any:
    """An antiderivative of `f` in `x` by the default rules: SymPy's expression for SymPy's, and text for text.

    What was not solved stays an integral. `x` may be left out where `f` has only one symbol, and is
    `(x, a, b)` for a definite integral.
    """
    return Integrator()._result(f, x)
