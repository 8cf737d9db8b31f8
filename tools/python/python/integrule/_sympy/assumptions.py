"""Writes what is assumed of SymPy's symbols in the names that the engine knows them by."""

from __future__ import annotations

import re
from collections.abc import Mapping

from sympy import Expr, Symbol

KINDS = ("real", "integer", "even", "odd", "positive", "negative", "nonnegative", "nonpositive", "nonzero")
NAME = re.compile(r"[^\W\d]\w*")


class Assumptions:
    def __init__(self, names: Mapping[Expr, str]) -> None:
        self._names = {symbol: name for symbol, name in names.items() if isinstance(symbol, Symbol)}

    def written(self, stated: str) -> str:
        """The facts in a text about the user's symbols, and those that the symbols carry."""
        ours = {symbol.name: name for symbol, name in self._names.items()}
        # A name that the integrand lacks must not be taken for one of ours.
        spare = {name: f"{name}absent" for name in self._names.values()}
        own = [f"{name} {kind}" for symbol, name in self._names.items() for kind in KINDS if _is(symbol, kind)]
        return ", ".join([*own, _renamed(stated, spare | ours)])

    def as_typed(self, message: str) -> str:
        """A message about an assumption, a bound or a point, in the user's names."""
        theirs = {name: symbol.name for symbol, name in self._names.items()}
        return _renamed(message, theirs) if re.search("assumption|bound|diverges", message) else message


def _is(symbol: Symbol, kind: str) -> bool:
    return bool(getattr(symbol, f"is_{kind}"))


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return NAME.sub(lambda found: names.get(found[0], found[0]), text)
