from pathlib import Path
from typing import TypedDict, final, type_check_only

from typing_extensions import NotRequired

__all__ = ["DIGITS", "VERSION", "Answer", "Ruleset", "read_problems"]

DIGITS: int
VERSION: str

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
    derivation: list[tuple[str, str, str]]
    steps: int
    nodes: int
    work: int
    leaves: int
    ms: float

@final
class Ruleset:
    def __new__(cls, source: str, shuffle: int | None) -> Ruleset: ...
    def rules(self) -> list[str]: ...
    def texts(self) -> list[str]: ...
    def functions(self) -> list[str]: ...
    def check(self, settings: Settings) -> None: ...
    def integrate(self, problem: str, variable: str | None, steps: bool, settings: Settings) -> Answer: ...
    def simplify(self, expression: str, steps: bool, settings: Settings) -> Answer: ...

def read_problems(paths: list[Path], column: str | None) -> tuple[list[tuple[Path, str, str | None]], list[str]]: ...
