"""Names a ruleset so that another process can load the same one, and tell if it has changed."""

from __future__ import annotations

import os

from . import _native
from ._error import Error

MANIFEST = "ruleset.ron"
MOST_KEPT = 32
# That of no text, which is what a shipped ruleset reads. It spares importing `hashlib`.
EMPTY_DIGEST = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

# The latest is the last.
_kept: dict[tuple[str, int | None, str], _native.Ruleset] = {}


class Rules:
    """A shipped name or an absolute directory, the seed of its order, and a digest of the files that were read."""

    def __init__(self, source: str, shuffle: int | None, digest: str) -> None:
        self.source, self.shuffle, self.digest = source, shuffle, digest


def load(rules: str | os.PathLike[str] | None, shuffle: int | None) -> tuple[Rules, _native.Ruleset]:
    """A directory is read afresh, so that an edit is seen."""
    if shuffle is not None and not (isinstance(shuffle, int) and 0 <= shuffle < 2**64):
        raise ValueError(f"the seed of a shuffle is an integer from 0 to 2^64 - 1, not {shuffle!r}")
    source = "default" if rules is None else os.fspath(rules)
    is_manifest = os.path.basename(os.path.normpath(source)) == MANIFEST
    if rules is not None and (os.path.isfile(os.path.join(source, MANIFEST)) or is_manifest):
        ruleset = _native.Ruleset(source := os.path.abspath(source), shuffle)
        return Rules(source, shuffle, _digest(ruleset.texts())), ruleset
    shipped = Rules(source, shuffle, EMPTY_DIGEST)
    return shipped, compiled(shipped)


def compiled(rules: Rules) -> _native.Ruleset:
    key = (rules.source, rules.shuffle, rules.digest)
    ruleset = _kept.get(key)
    if ruleset is None:
        ruleset = _native.Ruleset(rules.source, rules.shuffle)
        if _digest(ruleset.texts()) != rules.digest:
            raise Error(f"the ruleset {rules.source} has changed since this Integrator was made", "ruleset")
    _kept.pop(key, None)
    _kept[key] = ruleset
    for old in list(_kept)[:-MOST_KEPT]:
        _kept.pop(old, None)
    return ruleset


def _digest(texts: list[str]) -> str:
    if not texts:
        return EMPTY_DIGEST
    import hashlib

    return hashlib.sha256(b"".join(hashlib.sha256(text.encode()).digest() for text in texts)).hexdigest()
