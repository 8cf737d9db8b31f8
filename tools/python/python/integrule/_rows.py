"""The stored rows of a sweep: a line of JSON each, written as they arrive."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ._error import Error

FORMAT = 1

Row = dict[str, Any]


def resume(file: Path, run: str) -> list[Row]:
    """The rows of this run that a file has. It is created if need be, and left ready for more."""
    file.touch()
    *lines, unfinished = file.read_bytes().split(b"\n")
    rows = [_row(line, f"line {number} of {file}", run) for number, line in enumerate(lines, 1) if line.strip()]
    if unfinished:
        # Only the torn end of one of this run's rows may be dropped: anything else is somebody's data.
        start = json.dumps({"format": FORMAT, "run": run}).encode().removesuffix(b"}")
        if not (unfinished.startswith(start) or start.startswith(unfinished)):
            raise Error(f"the last line of {file} is not a row of this sweep")
        with file.open("r+b") as stream:
            stream.truncate(file.stat().st_size - len(unfinished))
    return rows


def append(file: Path, rows: Iterable[Row]) -> None:
    with file.open("ab") as stream:
        stream.write("".join(json.dumps(row) + "\n" for row in rows).encode())


def _row(line: bytes, place: str, run: str) -> Row:
    try:
        row = json.loads(line)
    except ValueError:
        row = None
    if not isinstance(row, dict) or "format" not in row:
        raise Error(f"{place} is not a row of a sweep")
    if row["format"] != FORMAT:
        raise Error(f"{place} has format {row['format']}, and this version reads format {FORMAT}")
    if row.get("run") != run or not {"ordering", "index"} <= row.keys():
        raise Error(f"{place} is from a sweep with other rules, options or problems")
    return row
