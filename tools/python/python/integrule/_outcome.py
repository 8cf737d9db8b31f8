"""What came of a problem, and the steps to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Any, Generic, TypeVar, overload

from . import _native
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


@dataclass(frozen=True)
class Substitution(Generic[T]):
    """A new variable, what it stands for, and the derivative of that."""

    variable: T
    value: T
    derivative: T


@dataclass(frozen=True)
class Parts(Generic[T]):
    """The integrand of a step by parts is `u*dv`. `du` is the derivative of `u`, and `dv` that of `v`."""

    u: T
    dv: T
    du: T
    v: T


@dataclass(frozen=True, kw_only=True)
class Step(Generic[T]):
    """A rule's name, why it holds, and the whole expression after it."""

    rule: str
    note: str
    expression: T
    variable: T | None = None
    """The variable of the integral that the step works on."""
    working: tuple[T, ...] = ()
    """The expression with named variables. Where the step finishes a substitution, a second item undoes it."""
    substitutions: tuple[Substitution[T], ...] = ()
    parts: Parts[T] | None = None


def legend(step: Step[Any], write: Callable[[Any], str], *, latex: bool) -> list[str]:
    """The equations that introduce the variables and the parts of a step."""

    def times_dx(rate: Any) -> str:
        text, space = write(rate), r" \, " if latex else " "
        if " + " in text or " - " in text:
            text = rf"\left({text}\right)" if latex else f"({text})"
        return ("" if text == "1" else text + space) + f"d{write(step.variable)}"

    equations = []
    for it in step.substitutions:
        equations += [f"{write(it.variable)} = {write(it.value)}", f"d{write(it.variable)} = {times_dx(it.derivative)}"]
    if parts := step.parts:
        equations += [f"u = {write(parts.u)}", f"dv = {times_dx(parts.dv)}"]
        equations += [f"du = {times_dx(parts.du)}", f"v = {write(parts.v)}"]
    return equations


@dataclass(frozen=True)
class Typeset:
    """The formulas of a derivation in LaTeX."""

    integral: str
    working: Sequence[Sequence[str]]
    legends: Sequence[str]
    assumptions: Sequence[str]

    @classmethod
    def of(
        cls, integral: str, steps: Sequence[Step[Any]], assumptions: Sequence[Any], write: Callable[[Any], str]
    ) -> Typeset:
        working = [list(map(write, step.working)) for step in steps]
        legends = [r", \quad ".join(legend(step, write, latex=True)) for step in steps]
        return cls(integral, working, legends, list(map(write, assumptions)))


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
        for step in self:
            first, *undone = step.working
            equations = ", ".join(legend(step, str, latex=False))
            lines += [f"  = {first}    [{step.rule}] {equations}".rstrip(), *(f"  = {line}" for line in undone)]
        lines += [f"assumes {assumption} ≠ 0" for assumption in self.outcome.assumptions]
        return "\n".join(lines + self._remarks())

    def _repr_latex_(self) -> str:
        lines = [f"& {self._typeset.integral}"]
        for step, (first, *undone), equations in zip(self, self._typeset.working, self._typeset.legends, strict=True):
            lines.append(f"&= {first} && {prose(step.rule)}" + (rf" \quad {equations}" if equations else ""))
            lines += [f"&= {line}" for line in undone]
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
        for step, working, equations in zip(self, self._typeset.working, self._typeset.legends, strict=True):
            why = f"<b>{words(step.rule)}</b><br>{words(step.note)}" + (
                f"<br>{formula(equations)}" if equations else ""
            )
            rows.append(("<br>".join(formula(f"= {line}") for line in working), why))
        rows += [("assumes " + formula(rf"{assumption} \neq 0"), "") for assumption in self._typeset.assumptions]
        rows += [(words(remark), "") for remark in self._remarks()]
        cell = '<td style="text-align: left">'
        return "<table>" + "".join(f"<tr>{cell}{left}</td>{cell}{right}</td></tr>" for left, right in rows) + "</table>"


def outcome_of(answer: _native.Answer, read: Callable[[str], T]) -> Outcome[T]:
    return Outcome(
        status=answer.status,
        reason=answer.reason,
        message=answer.message,
        result=read(answer.result),
        integrand=read(answer.integrand),
        variable=read(answer.variable),
        verified=answer.verified,
        real=answer.real,
        elementary=answer.elementary,
        jumps=answer.jumps,
        assumptions=tuple(map(read, answer.assumptions)),
        conditions=tuple(map(read, answer.conditions)),
        value=None if answer.value is None else read(answer.value),
        error=None if answer.error is None else read(answer.error),
        notes=tuple(answer.notes),
        ms=answer.ms,
    )


def steps_of(answer: _native.Answer, read: Callable[[str], T]) -> list[Step[T]]:
    read = cache(read)
    return [
        Step(
            rule=step.rule,
            note=step.note,
            expression=read(step.expression),
            variable=read(step.variable),
            working=tuple(map(read, step.working)),
            substitutions=tuple(Substitution(*map(read, texts)) for texts in step.substitutions),
            parts=Parts(*map(read, step.parts)) if step.parts else None,
        )
        for step in answer.derivation
    ]


for _public in (Outcome, Parts, Step, Steps, Substitution):
    _public.__module__ = "integrule"
