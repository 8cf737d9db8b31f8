"""Names a ruleset so that another process can load the same one, and tell if it has changed."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from . import _native
from ._error import Error

MANIFEST = "ruleset.ron"


@dataclass(frozen=True)
class Rules:
    """A shipped name or an absolute directory, the seed of its order, and a digest of the files that were read."""

    source: str
    shuffle: int | None
    digest: str


def load(rules: str | os.PathLike[str] | None, shuffle: int | None) -> tuple[Rules, _native.Ruleset]:
    """A directory is read afresh, so that an edit is seen."""
    if shuffle is not None and not (isinstance(shuffle, int) and 0 <= shuffle < 2**64):
        raise ValueError(f"the seed of a shuffle is an integer from 0 to 2^64 - 1, not {shuffle!r}")
    source = "default" if rules is None else os.fspath(rules)
    if rules is not None and (Path(source, MANIFEST).is_file() or Path(source).name == MANIFEST):
        ruleset = _native.Ruleset(source := os.path.abspath(source), shuffle)
        return Rules(source, shuffle, _digest(ruleset.texts())), ruleset
    shipped = Rules(source, shuffle, _digest([]))
    return shipped, compiled(shipped)


@lru_cache(maxsize=32)
def compiled(rules: Rules) -> _native.Ruleset:
    ruleset = _native.Ruleset(rules.source, rules.shuffle)
    if _digest(ruleset.texts()) != rules.digest:
        raise Error(f"the ruleset {rules.source} has changed since this Integrator was made", "ruleset")
    return ruleset


def _digest(texts: list[str]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(text.encode()).digest() for text in texts)).hexdigest()
