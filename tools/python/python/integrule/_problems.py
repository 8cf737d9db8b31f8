"""Reads problem files as `integrule bench` does: plain lists, and the records of the Rubi test suite."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ._error import Error


def files(path: Path) -> Iterator[Path]:
    """A file itself, or the `.m` and `.txt` files below a directory."""
    if not path.is_dir():
        yield path
        return
    for entry in sorted(path.iterdir()):
        # Links to directories are not followed, since they may form a loop.
        if not entry.is_symlink() if entry.is_dir() else entry.suffix in (".m", ".txt"):
            yield from files(entry)


def problems(file: Path) -> list[str]:
    data = file.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8", errors="replace").replace("\ufeff", "")
    try:
        code = _without_comments(re.sub(r"\r\n?", "\n", text))
        records = list(_records(code)) if re.search(r"^[^\S\n]*\{", code, re.MULTILINE) else []
    except Error as error:
        raise Error(f"cannot read {file}: {error}") from None
    return records or [problem for line in code.split("\n") if (problem := _problem(line.strip()))]


def _line(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1


def _problem(line: str) -> str:
    if line.startswith(("#", "//")):
        return ""
    code = line.partition("#")[0]
    # In a root sum `#` is the bound variable.
    return code.strip() if code.endswith((" ", "\t")) and "RootSum" not in code else line


def _without_comments(text: str) -> str:
    """Comments nest. Their line ends are kept, so that a message can name a line."""
    code, depth, start = [], 0, 0
    for mark in re.finditer(r"\(\*|\*\)", text):
        if mark[0] == "(*":
            if depth == 0:
                code.append(text[start : mark.start()])
                start = mark.start()
            depth += 1
        elif depth > 0:
            depth -= 1
            if depth == 0:
                code.append("\n" * text.count("\n", start, mark.end()))
                start = mark.end()
    if depth > 0:
        raise Error(f"the comment on line {_line(text, start)} is never closed")
    return "".join(code) + text[start:]


def _records(code: str) -> Iterator[str]:
    """The integral of each outermost list `{integrand, variable, ...}`."""
    depth, ends = 0, [0]
    for mark in re.finditer(r"[][(){},]", code):
        sign = mark[0]
        if depth == 0:
            depth, ends = int(sign == "{"), [mark.start()]
        elif sign in "([{":
            depth += 1
        elif depth > 1:
            depth -= sign != ","
        elif sign in ")]":
            raise Error(f"the brackets of the problem on line {_line(code, ends[0])} do not match")
        else:
            ends.append(mark.start())
            depth -= sign == "}"
            if depth == 0 and len(ends) > 2:
                integrand, variable = (" ".join(code[ends[i] + 1 : ends[i + 1]].split()) for i in (0, 1))
                yield f"Int[{integrand}, {variable}]"
    if depth > 0:
        raise Error(f"the problem on line {_line(code, ends[0])} is never closed")
