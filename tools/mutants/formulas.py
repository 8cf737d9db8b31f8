"""Finds the formulas of a rule file, and the ways to change one sign or coefficient in each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

TOKEN = re.compile(r'//[^\n]*|\br"[^"]*"|"(?:[^"\\]|\\.)*"|\w+[(:]|[][(){}]')
SIGN_OR_NUMBER = re.compile(r"[-+]|(?<![\w#])\d+")
# A call that tests, chooses or counts: the place of its arguments that are no formulas.
NO_FORMULA = {"if": {0}, "select": {0, 2}, "each": {0}, "all": {0, 2}, "any": {0, 2}, "item": {1}}
# The fields whose texts are formulas, and those in which a formula follows an equals sign.
WHOLE = {"result", "derivatives", "definition", "recurrence", "rows", "table"}
RIGHT_SIDES = {"let", "cases", "values"}


@dataclass(frozen=True)
class Formula:
    kind: str
    """The kind of its record: Rule, Identity, Define, Table or Function."""
    record: str
    """The name of that record, or of its case."""
    field: str
    start: int
    text: str


def formulas(source: str) -> Iterator[Formula]:
    """The results, `let`s, new variables, cases of helpers and rows of tables, and what a function's record equates."""
    brackets: list[str] = []
    names: list[str] = []
    field, is_header = "", False
    for token in TOKEN.finditer(source):
        text = token[0]
        if text.startswith('"'):
            if field == "name":
                names = [*names[: brackets.count("Case(")], text[1:-1]]
            elif is_header:
                is_header = False
            elif field in WHOLE | RIGHT_SIDES or (field == "symbols" and source[token.end()] != ":"):
                left = re.search(r"\s=\s", text) if field in RIGHT_SIDES else None
                start = left.end() if left else 1
                conditions = re.search(r"\sif\s", text) if field in ("cases", "values") else None
                end = conditions.start() if conditions else -1
                yield Formula(brackets[1][:-1], "/".join(names), field, token.start() + start, text[start:end])
        elif text.startswith(("//", 'r"')):
            continue
        elif text.endswith(":"):
            field = text[:-1]
            is_header = field in ("rows", "table")
        elif text in ")]}":
            brackets.pop()
        else:
            brackets.append(text)


def is_arithmetic(text: str, place: int) -> bool:
    """Whether a place in a formula lies outside all conditions and patterns."""
    calls: list[tuple[str, int]] = []
    for token in re.finditer(r"\w*\(|[][{}),]", text[:place]):
        if token[0] == ",":
            calls[-1:] = [(head, argument + 1) for head, argument in calls[-1:]]
        elif token[0] in ")]}":
            calls.pop()
        else:
            calls.append((token[0][:-1], 0))
    return all(argument not in NO_FORMULA.get(head, ()) for head, argument in calls)


def changes(formula: Formula) -> list[str]:
    """The formula with one sign reversed or one number raised by 1. If it has neither, it is doubled."""
    text = formula.text
    found = [token for token in SIGN_OR_NUMBER.finditer(text) if is_arithmetic(text, token.start())]
    changed = []
    for token in found:
        before, after = text[: token.start()], text[token.end() :]
        is_unary = not re.search(r"[\w)\]]\s*$", before)
        new = {"+": "-", "-": "" if is_unary else "+"}.get(token[0])
        changed.append(before + (str(int(token[0]) + 1) if new is None else new) + after)
    if formula.field in ("rows", "table"):
        # A hyphen in the name of a shared table is no sign.
        return [] if re.fullmatch(r"[a-z_-]+", text) else changed
    is_value = formula.field == "result" or (re.search(r"[*/^]", text) and not text.startswith(("[", "{", "one_of")))
    return changed or ([f"2*({text})"] if is_value and text != "Unintegrable" else [])
