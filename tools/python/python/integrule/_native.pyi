from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias, TypedDict, final, type_check_only

from typing_extensions import NotRequired

__all__ = ["DIGITS", "VERSION", "Answer", "Episode", "Problem", "Ruleset", "Step", "grade", "read_problems"]

DIGITS: int
VERSION: str

Asked: TypeAlias = tuple[str, int, list[tuple[str, str | None, int, int]]]
Rank: TypeAlias = Callable[[Asked], list[int]]
Cost: TypeAlias = Callable[[str, int, int, list[str]], float]

@type_check_only
class Settings(TypedDict):
    strategy: str | None
    timeout: float
    verify: bool
    syntax: str
    decimal: NotRequired[int]
    assume: NotRequired[str]
    bounds: NotRequired[tuple[str, str]]
    principal_value: NotRequired[bool]
    real: NotRequired[bool]
    cases: NotRequired[bool]
    grading: NotRequired[bool]

@final
class Step:
    rule: str
    note: str
    expression: str
    variable: str
    working: list[str]
    substitutions: list[list[str]]
    parts: list[str] | None

@final
class Answer:
    status: str
    reason: str | None
    message: str | None
    result: str
    integrand: str
    variable: str
    verified: bool
    real: bool
    elementary: bool | None
    jumps: bool
    assumptions: list[str]
    conditions: list[str]
    value: str | None
    error: str | None
    notes: list[str]
    derivation: list[Step]
    steps: int
    nodes: int
    work: int
    leaves: int
    ms: float
    wolfram: str | None

@final
class Episode:
    def choice(self) -> Asked | None: ...
    def choose(self, position: int) -> None: ...
    def finish(self) -> Answer: ...

@final
class Problem:
    file: Path
    input: str
    integrand: str
    var: str | None
    best: str | None

@final
class Ruleset:
    def __new__(cls, source: str, shuffle: int | None) -> Ruleset: ...
    def rules(self) -> list[str]: ...
    def texts(self) -> list[str]: ...
    def functions(self) -> list[str]: ...
    def check(self, settings: Settings) -> None: ...
    def integrate(
        self,
        problem: str,
        variable: str | None,
        steps: bool,
        settings: Settings,
        callbacks: tuple[Rank | None, Cost | None] = ...,
    ) -> Answer: ...
    def episode(self, problem: str, variable: str | None, settings: Settings) -> Episode: ...
    def simplify(self, expression: str, steps: bool, settings: Settings) -> Answer: ...

def grade(answer: str | None, best: str | None) -> tuple[str, bool, float | None, str | None]: ...
def read_problems(paths: list[Path], column: str | None) -> tuple[list[Problem], list[str]]: ...
