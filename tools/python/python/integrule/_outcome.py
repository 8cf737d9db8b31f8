"""What came of a problem, and the steps to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Generic, TypeVar, overload

from ._latex import prose

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Outcome(Generic[T]):
    """An integral, or how far the search got. Its expressions are text or SymPy's, as the integrand was."""

    status: str
    """`solved`, `partial`, `unsolved` or `timeout`, and for a definite integral also `divergent` or `numeric`."""
    reason: str | None
    """Why it is `partial` or `unsolved`."""
    message: str | None = None
    """What the status and the reason leave unsaid of a text, such as where the search stopped."""
    result: T
    """The antiderivative without a constant. Unless it is solved, it holds open integrals."""
    integrand: T
    variable: T
    verified: bool
    """Whether the derivative of the result was found to agree with the integrand."""
    real: bool
    """Whether the result holds only for a real variable and real parameters."""
    jumps: bool = False
    """Whether the result may jump at a real point where the integrand is integrable."""
    elementary: bool | None = None
    """False if it is proved that no elementary antiderivative exists, and otherwise None."""
    assumptions: tuple[T, ...]
    """The expressions that the result takes to be non-zero."""
    conditions: tuple[T, ...] = ()
    """The conditions on the parameters under which a definite result holds."""
    value: T | None = None
    """A definite integral with no parameter, as a decimal."""
    error: T | None = None
    """A bound on the error of `value`."""
    notes: tuple[str, ...]
    """The readings of a text that had to be chosen, and likely misspellings."""
    ms: float


@dataclass(frozen=True, kw_only=True)
class Step(Generic[T]):
    """A rule's name, why it holds, and the whole expression after it."""

    rule: str
    note: str
    expression: T


@dataclass(frozen=True)
class Typeset:
    """The formulas of a derivation in LaTeX."""

    integral: str
    expressions: Sequence[str]
    assumptions: Sequence[str]


class Steps(Sequence[Step[T]]):
    """A derivation, which a notebook shows as formulas. `Integrator.steps` makes it."""

    def __init__(self, outcome: Outcome[T], steps: Sequence[Step[T]], typeset: Typeset) -> None:
        self.outcome = outcome
        self._steps = tuple(steps)
        self._typeset = typeset

    @overload
    def __getitem__(self, index: int) -> Step[T]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step[T]]: ...
    def __getitem__(self, index: int | slice) -> Step[T] | Sequence[Step[T]]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def _remarks(self) -> list[str]:
        outcome = self.outcome
        remarks = list(outcome.notes)
        if outcome.status != "solved":
            remarks.append(f"{outcome.status} ({outcome.reason})" if outcome.reason else outcome.status)
            remarks += [outcome.message] if outcome.message else []
            remarks += ["no elementary antiderivative exists"] if outcome.elementary is False else []
        elif not outcome.verified:
            remarks.append("not verified")
        remarks += [f"holds if {condition}" for condition in outcome.conditions]
        if outcome.real:
            remarks.append("holds for a real variable and real parameters")
        return remarks

    def __repr__(self) -> str:
        lines = [f"∫ {self.outcome.integrand} d{self.outcome.variable}"]
        lines += [f"  = {step.expression}    [{step.rule}]" for step in self]
        lines += [f"assumes {assumption} ≠ 0" for assumption in self.outcome.assumptions]
        return "\n".join(lines + self._remarks())

    def _repr_latex_(self) -> str:
        lines = [f"& {self._typeset.integral}"]
        for step, expression in zip(self, self._typeset.expressions, strict=True):
            lines.append(f"&= {expression} && {prose(step.rule)}")
        lines += [rf"& \text{{assumes }} {assumption} \neq 0" for assumption in self._typeset.assumptions]
        lines += [f"& {prose(remark)}" for remark in self._remarks()]
        return "$$\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}$$"

    def _repr_html_(self) -> str:
        def formula(latex: str) -> str:
            return rf"\(\displaystyle {escape(latex)}\)"

        # MathJax skips `code`, so a dollar sign in a note starts no formula.
        def words(text: str) -> str:
            return f'<code style="font-family: inherit; background: none; white-space: normal">{escape(text)}</code>'

        rows = [(formula(self._typeset.integral), "")]
        for step, expression in zip(self, self._typeset.expressions, strict=True):
            rows.append((formula(f"= {expression}"), f"<b>{words(step.rule)}</b><br>{words(step.note)}"))
        rows += [("assumes " + formula(rf"{assumption} \neq 0"), "") for assumption in self._typeset.assumptions]
        rows += [(words(remark), "") for remark in self._remarks()]
        cell = '<td style="text-align: left">'
        return "<table>" + "".join(f"<tr>{cell}{left}</td>{cell}{right}</td></tr>" for left, right in rows) + "</table>"
