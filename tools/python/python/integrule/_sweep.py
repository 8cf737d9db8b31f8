"""Runs several orderings on the same problems, on Dask."""

from __future__ import annotations

import hashlib
import json
import os
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _rows
from ._error import Error
from ._integrator import Integrator
from ._rows import Row

if TYPE_CHECKING:
    from distributed import Client

# The problems of one task. Most take milliseconds, which is about what Dask spends on a task.
BATCH = 16
UNANSWERED = dict.fromkeys(["result", "reason", "message", "leaves", "steps", "nodes", "work"])
GRADING = ["grade", "closed", "size", "excess"]
# A definite integral has no antiderivative to measure.
DEFINITE_GRADES: dict[str, Row] = {
    "solved": {"grade": "A", "closed": True},
    "divergent": {"grade": "A", "closed": True},
    "numeric": {"grade": "C", "closed": True, "excess": "only a number"},
}

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Batch:
    integrator: Integrator
    # The fields that are known before the problems are tried.
    heads: list[Row]


def sweep(
    problems: StrPath | Iterable[StrPath],
    orderings: Mapping[str, Integrator],
    *,
    scheduler: str | Client | None = None,
    rows: StrPath | None = None,
    column: str | int | None = None,
    sample: int | None = None,
    salt: str = "sample",
) -> list[dict[str, Any]]:
    """One row for each ordering and problem, in that order.

    Args:
        problems: Problem files, or directories of `.m`, `.txt`, `.csv` and `.tsv` files.
        orderings: The integrators to compare, by name.
        scheduler: The address of a Dask scheduler, or a `Client`. By default, threads of this process do the work.
        rows: A file that gets each row as a line of JSON. If it has rows of the same sweep, only the rest are run.
        column: The column of a table that holds the integrands, by name or from 1. By default `integrand`.
        sample: Only so many problems, the same ones as `--sample` draws.
        salt: Another salt draws another sample.
    """
    if not (isinstance(orderings, Mapping) and all(isinstance(value, Integrator) for value in orderings.values())):
        raise TypeError("the orderings must be a mapping from names to Integrators")
    if not all(isinstance(name, str) for name in orderings):
        raise TypeError("the name of an ordering must be a string")
    if sample is not None and not (isinstance(sample, int) and sample > 0):
        raise ValueError(f"a sample is a positive number of problems, not {sample!r}")
    if find_spec("dask" if scheduler is None else "distributed") is None:
        raise ModuleNotFoundError("a sweep needs Dask: pip install 'dask[distributed]'")
    paths = [problems] if isinstance(problems, str | os.PathLike) else problems
    inputs, notes = _native.read_problems([Path(path) for path in paths], None if column is None else str(column))
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if not inputs:
        raise Error("no problems found")
    if sample is not None:
        ranks = [hashlib.sha256((salt + problem.integrand).encode()).digest() for problem in inputs]
        inputs = [inputs[at] for at in sorted(sorted(range(len(inputs)), key=ranks.__getitem__)[:sample])]

    run = _digest(orderings, [problem.input + (problem.var or "") for problem in inputs])
    stored = [] if rows is None else _rows.resume(Path(rows), run)
    done = {
        (row["ordering"], row["index"]): row | {it: row.get(it) for it in ["var", "best", *GRADING]} for row in stored
    }
    batches = []
    for name, integrator in orderings.items():
        heads = [
            {"format": _rows.FORMAT, "run": run, "ordering": name, "index": index}
            | {"file": str(problem.file), "input": problem.input, "var": problem.var, "best": problem.best}
            for index, problem in enumerate(inputs, 1)
            if (name, index) not in done
        ]
        batches += [Batch(integrator, heads[start : start + BATCH]) for start in range(0, len(heads), BATCH)]

    def keep(finished: list[Row]) -> None:
        done.update({(row["ordering"], row["index"]): row for row in finished})
        if rows is not None:
            _rows.append(Path(rows), finished)

    if scheduler is None:
        _in_process(batches, keep)
    else:
        _on_cluster(batches, keep, scheduler)
    return [done[name, index] for name in orderings for index in range(1, len(inputs) + 1)]


def _digest(orderings: Mapping[str, Integrator], problems: list[str]) -> str:
    described = {name: [value.__getstate__(), value._ruleset().rules()] for name, value in orderings.items()}
    text = json.dumps([_native.VERSION, described, problems], sort_keys=True, default=_callback_name)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _callback_name(callback: object) -> str:
    """All that is the same of a callback in every process."""
    return str(getattr(callback, "__qualname__", type(callback).__qualname__))


def _solve(batch: Batch) -> list[Row]:
    # A ruleset that this worker cannot load is a fault of the sweep, not of a problem.
    batch.integrator._ruleset()
    return [_row(batch.integrator, head) for head in batch.heads]


def _row(integrator: Integrator, head: Row) -> Row:
    start = time.perf_counter()
    try:
        answer = integrator._answer(head["input"], head["var"], grading=True)
    except Error as error:
        return _failure(head, error.message, round((time.perf_counter() - start) * 1000, 3))
    fields = ["status", "verified", "ms", *UNANSWERED]
    row = head | {field: getattr(answer, field) for field in fields} | _graded(answer.wolfram, head)
    return row | (DEFINITE_GRADES.get(answer.status, {}) if answer.wolfram is None else {})


def _graded(wolfram: str | None, head: Row) -> Row:
    return dict(zip(GRADING, _native.grade(wolfram, head["best"]), strict=True))


def _failure(head: Row, message: str, ms: float | None) -> Row:
    return (
        head
        | {"status": "error", "verified": False, "ms": ms}
        | UNANSWERED
        | {"message": message}
        | _graded(None, head)
    )


def _in_process(batches: list[Batch], keep: Callable[[list[Row]], None]) -> None:
    from dask.threaded import get

    def finished(_key: str, result: list[Row], *_: object) -> None:
        keep(result)

    graph = {f"integrule-{number}": (_solve, batch) for number, batch in enumerate(batches)}
    get(graph, list(graph), callbacks=[(None, None, None, finished, None)])


def _on_cluster(batches: list[Batch], keep: Callable[[list[Row]], None], scheduler: str | Client) -> None:
    from distributed import Client, KilledWorker, as_completed

    with Client(scheduler, set_as_default=False) if isinstance(scheduler, str) else nullcontext(scheduler) as client:

        def attempt(some: list[Batch]) -> list[Batch]:
            """Dask runs again what a dead worker held. This returns the batches that it gave up on."""
            pending, failed = dict(zip(client.map(_solve, some, pure=False), some, strict=True)), []
            try:
                for future in as_completed(list(pending), loop=client.loop):
                    try:
                        keep(future.result())
                    except KilledWorker:
                        failed.append(pending[future])
                    del pending[future]
                    future.release()
            finally:
                client.cancel(list(pending))
            return failed

        # Dask blames every task that a dead worker held, so each suspect gets a trial with nothing else running.
        for batch in attempt(batches):
            for head in batch.heads:
                if attempt([replace(batch, heads=[head])]):
                    keep([_failure(head, "each worker that took this problem died", None)])
