"""Sets arbitrary text in a formula, so that none of it acts as markup."""

import re

# These are set in math mode, since MathJax expands no command inside `\text`.
SPECIAL = {
    **{sign: "\\" + sign for sign in "{}$%&#_"},
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
    "<": r"\lt ",
    ">": r"\gt ",
}


def prose(text: str) -> str:
    pieces = re.split(f"([{re.escape(''.join(SPECIAL))}])", re.sub(r"\s", " ", text))
    return "".join(SPECIAL.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)
