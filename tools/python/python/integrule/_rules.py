"""Names a ruleset so that another process can load the same one, and tell if it has changed."""

from __future__ import annotations

import hashlib
import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from . import _native
from ._error import Error

MANIFEST = "ruleset.ron"


@dataclass(frozen=True)
class Rules:
    """A shipped name or an absolute directory, the seed of its order, and a digest of its files."""

    source: str
    shuffle: int | None
    digest: str

    @classmethod
    def find(cls, rules: str | os.PathLike[str] | None, shuffle: int | None) -> Rules:
        if shuffle is not None and not (isinstance(shuffle, int) and 0 <= shuffle < 2**64):
            raise ValueError(f"the seed of a shuffle is an integer from 0 to 2^64 - 1, not {shuffle!r}")
        source = "default" if rules is None else os.fspath(rules)
        if rules is not None and Path(source, MANIFEST).is_file():
            source = os.path.abspath(source)
        return cls(source, shuffle, digest(source))


@lru_cache(maxsize=32)
def compiled(rules: Rules) -> _native.Ruleset:
    ruleset = _native.Ruleset(rules.source, rules.shuffle)
    if digest(rules.source) != rules.digest:
        raise Error(f"the ruleset {rules.source} has changed since this Integrator was made", "ruleset")
    return ruleset


def digest(source: str) -> str:
    """Covers the RON files below a directory and below those that it extends."""
    state = hashlib.sha256()
    pending, seen = [Path(source)] if os.path.isabs(source) else [], set()
    while pending:
        directory = pending.pop().resolve()
        if directory in seen or not (directory / MANIFEST).is_file():
            continue
        seen.add(directory)
        for file in sorted(directory.rglob("*.ron")):
            if os.access(file, os.R_OK) and file.is_file():
                state.update(hashlib.sha256(file.read_bytes()).digest())
        # Without its zero bytes, the ASCII of a manifest in UTF-16 is found too.
        manifest = (directory / MANIFEST).read_bytes().replace(b"\0", b"").decode(errors="replace")
        for parent in ["standard", *re.findall(r'extends\s*:\s*(?:Some\s*\(\s*)?"([^"]*)"', manifest)]:
            pending += [directory / parent, directory.parent / parent]
    return state.hexdigest()
