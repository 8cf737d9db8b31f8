"""What a callback or a learner is asked, and the checks on what it answers."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsFloat, SupportsIndex

from ._error import Error

if TYPE_CHECKING:
    from . import _native
    from ._outcome import Outcome


@dataclass(frozen=True)
class Candidate:
    """A rule that applies to an integrand."""

    rule: str
    result: str | None
    """What it makes of the integral. None if that takes long to find, and then the rule may yet fail."""
    leaves: int
    """The size of the result, or 0 without one."""
    integrals: int
    """How many integrals the result leaves open."""


@dataclass(frozen=True)
class Choice:
    """An integrand that the search has come to, and the rules that apply to it, in the order of the ruleset."""

    integrand: str
    leaves: int
    candidates: tuple[Candidate, ...]


@dataclass(frozen=True)
class Antiderivative:
    """An answer that the search has found, and not yet verified."""

    result: str
    leaves: int
    cost: int
    """What the ruleset charges for it."""
    rules: tuple[str, ...]
    """Those of its derivation, in order."""


Pick = Candidate | str | SupportsIndex
"""A candidate, the name of its rule, or its position."""
Rank = Callable[[Choice], Iterable[Pick]]
Cost = Callable[[Antiderivative], SupportsFloat]


def _choice(asked: _native.Asked) -> Choice:
    integrand, leaves, candidates = asked
    return Choice(integrand, leaves, tuple(Candidate(*candidate) for candidate in candidates))


def _position(pick: Any, choice: Choice) -> int:
    rules = [candidate.rule for candidate in choice.candidates]
    name = pick.rule if isinstance(pick, Candidate) else pick
    if isinstance(name, str) and name in rules:
        return rules.index(name)
    if isinstance(pick, SupportsIndex) and not isinstance(pick, bool) and 0 <= operator.index(pick) < len(rules):
        return operator.index(pick)
    listed = ", ".join(f"{position} ({rule})" for position, rule in enumerate(rules))
    raise Error(f"{reprlib.repr(name)} is none of the candidates {listed}", "policy")


class Steering:
    """The callbacks at work on one problem. Each question is put once, even if the problem is solved twice."""

    def __init__(self, rank: Rank | None, cost: Cost | None) -> None:
        self._rank, self._cost = rank, cost
        self._rankings: dict[Choice, list[int]] = {}
        self._costs: dict[Antiderivative, float] = {}
        self._raised: BaseException | None = None

    @contextmanager
    def callbacks(self) -> Iterator[tuple[_native.Rank | None, _native.Cost | None]]:
        """Those for the search. The error that ends it gets the callback's own exception as its cause."""
        try:
            yield None if self._rank is None else self._ranking, None if self._cost is None else self._price
        except Error as error:
            if self._raised is None:
                raise
            if not isinstance(self._raised, Exception):
                # Ctrl-C and `sys.exit` are no fault of this one problem.
                raise self._raised from None
            raise error from self._raised

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._raised = error
            raise

    def _ranking(self, asked: _native.Asked) -> list[int]:
        with self._noting():
            choice = _choice(asked)
            if choice not in self._rankings and self._rank is not None:
                picks: Any = self._rank(choice)
                if not isinstance(picks, Iterable) or isinstance(picks, str | bytes | Mapping | Set):
                    raise TypeError(f"a ranking is a sequence of candidates, not {reprlib.repr(picks)}")
                # One more than there are is enough to show a repetition, and ends an endless iterator.
                some = zip(range(len(choice.candidates) + 1), picks, strict=False)
                self._rankings[choice] = [_position(pick, choice) for _, pick in some]
            return self._rankings[choice]

    def _price(self, result: str, leaves: int, cost: int, rules: list[str]) -> float:
        with self._noting():
            answer = Antiderivative(result, leaves, cost, tuple(rules))
            if answer not in self._costs and self._cost is not None:
                price: Any = self._cost(answer)
                if not isinstance(price, SupportsFloat):
                    raise TypeError(f"a cost is a number, not {reprlib.repr(price)}")
                self._costs[answer] = float(price)
            return self._costs[answer]


class Episode:
    """A problem in which the caller chooses the rule for each integrand. `Integrator.episode` starts one."""

    def __init__(self, episode: _native.Episode, read: Callable[[_native.Answer], Outcome[str]]) -> None:
        self._episode, self._read = episode, read
        self._ending: Outcome[str] | Error | None = None

    @property
    def choice(self) -> Choice | None:
        """The choice that is to be made, or None once the problem has ended."""
        asked = self._episode.choice()
        return None if asked is None else _choice(asked)

    def choose(self, pick: Pick) -> Choice | None:
        """Applies a candidate, given as itself, by its rule or by its position, and returns the next choice."""
        choice = self.choice
        if choice is None:
            raise Error("the episode has ended", "policy")
        self._episode.choose(_position(pick, choice))
        return self.choice

    def finish(self) -> Outcome[str]:
        """The outcome. An integral for which no rule has been chosen stays open."""
        if self._ending is None:
            try:
                self._ending = self._read(self._episode.finish())
            except Error as error:
                self._ending = error
        if isinstance(self._ending, Error):
            raise self._ending
        return self._ending


for _public in (Antiderivative, Candidate, Choice, Episode):
    _public.__module__ = "integrule"
