"""Sums up the replies in Markdown tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median

from systems import Problem, Reply

OURS = "integrule"


def middle(values: Sequence[float]) -> str:
    if not values:
        return "-"
    value = median(values)
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in [rows[0], rule, *rows[1:]])
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def by_chapter(problems: Sequence[Problem], replies: Mapping[str, Sequence[Reply]]) -> str:
    """Only problems with a known closed form count. A ratio is the peer's time over ours, where both solve."""
    peers = [name for name in replies if name != OURS]

    def row(label: str, members: list[int]) -> list[str]:
        times = {name: {i: r[i].ms for i in members if r[i].status == "solved"} for name, r in replies.items()}
        return [
            label,
            str(len(members)),
            *(f"{100 * len(solved) / len(members):.1f}" if members else "-" for solved in times.values()),
            *(middle(list(solved.values())) for solved in times.values()),
            *(middle([ms / times[OURS][i] for i, ms in times[peer].items() if i in times[OURS]]) for peer in peers),
        ]

    closed = [i for i, problem in enumerate(problems) if problem.closed]
    chapters = sorted({problems[i].chapter for i in closed})
    head = ["Chapter", "Problems", *(f"{name} {unit}" for unit in ("%", "ms") for name in replies)]
    rows = [row(chapter, [i for i in closed if problems[i].chapter == chapter]) for chapter in chapters]
    return table([[*head, *(f"{peer} ratio" for peer in peers)], *rows, row("All", closed)])


def by_system(replies: Mapping[str, Sequence[Reply]], starts: Mapping[str, Sequence[float]]) -> str:
    """Every problem counts."""
    statuses = ["solved", "unsolved", "timeout", "error", "unasked"]
    rows = [["System", "First answer ms", *map(str.capitalize, statuses)]]
    for name, own in replies.items():
        counts = Counter(reply.status for reply in own)
        rows.append([name, middle(starts[name]), *(str(counts[status]) for status in statuses)])
    return table(rows)
