"""Sweeps, in this process and on a real cluster on loopback."""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

from integrule import Error, Integrator, sweep


def write_problems(file, count):
    file.write_text("".join(f"x^{k % 7}*sin({k}*x)\n" for k in range(1, count + 1)))
    return file


def untimed(rows):
    return [row | {"ms": None} for row in rows]


def stored(file):
    rows = map(json.loads, file.read_text().splitlines())
    return sorted(rows, key=lambda row: (row["ordering"], row["index"]))


@pytest.fixture(scope="module")
def orderings():
    return {"own": Integrator(timeout=60), "shuffled": Integrator(strategy="first", shuffle=1, timeout=60)}


@pytest.fixture
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_every_problem_gets_a_row(tmp_path, ruleset):
    (tmp_path / "a.txt").write_bytes("# é\r\n\r\nx # one\r\n// two\r\nsin(x\r\n(* 3 *) cos(x)".encode("utf-16"))
    (tmp_path / "b.m").write_text("(* (* {x, x} *) *)\n{f[a,\n b]*t, t, 1, {0, 0}}", encoding="utf-8-sig")
    rows = sweep(tmp_path, {"mine": Integrator(ruleset), "default": Integrator()})
    assert [row["input"] for row in rows] == ["x", "sin(x", "cos(x)", "Int[f[a, b]*t, t]"] * 2
    assert [row["status"] for row in rows[:4]] == ["solved", "error", "unsolved", "solved"]
    assert (rows[6]["ordering"], rows[6]["index"], rows[6]["result"]) == ("default", 3, "sin(x)")
    assert {(row["format"], tuple(row)) for row in rows} == {(1, tuple(rows[0]))}


def test_a_table_is_read_as_the_command_line_reads_it(tmp_path):
    (tmp_path / "a.csv").write_text('Week 3\n\nn;given;variable\n1;"x*t";t\n;;\n2;f(x);')
    with pytest.warns(UserWarning, match="line 1 is skipped as a title"):
        rows = sweep(tmp_path / "a.csv", {"default": Integrator()}, column="given")
    assert [row["result"] for row in rows] == ["x*t^2/2", "Int(f(x), x)"]
    assert (rows[1]["reason"], "`f`" in rows[1]["message"]) == ("unknown function", True)
    with pytest.raises(Error, match="columns are `n`, `given`"):
        sweep(tmp_path / "a.csv", {"default": Integrator()})
    with pytest.raises(FileNotFoundError):
        sweep(tmp_path / "none.csv", {"default": Integrator()})


@pytest.mark.parametrize(
    ("text", "message"),
    [("# none", "no problems"), ("x\n(* y", "comment on line 2"), ("{x, x}\n{x), x}", "line 2 do not match")],
)
def test_a_bad_problem_file_is_refused(tmp_path, orderings, text, message):
    (tmp_path / "bad.m").write_text(text)
    with pytest.raises(Error, match=message):
        sweep([tmp_path / "bad.m"], orderings)


def test_a_sweep_resumes_after_a_torn_row(tmp_path, orderings):
    problems, file = write_problems(tmp_path / "problems.txt", 20), tmp_path / "rows.jsonl"
    whole = sweep(problems, orderings, rows=file)
    assert stored(file) == whole
    lines = file.read_text().splitlines(keepends=True)
    file.write_text("".join(lines[:7]) + lines[7][:60])
    resumed = sweep(problems, orderings, rows=file)
    assert untimed(resumed) == untimed(whole)
    assert stored(file) == resumed
    assert all(json.loads(line) in resumed for line in lines[:7])


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format": 2}\n', "format 2"), ('{"format": 1, "run": "0"}\n', "other rules"), ("notes", "not a row")],
)
def test_a_file_of_other_rows_is_left_alone(tmp_path, orderings, text, message):
    file = tmp_path / "rows.jsonl"
    file.write_text(text)
    with pytest.raises(Error, match=message):
        sweep(write_problems(tmp_path / "problems.txt", 1), orderings, rows=file)
    assert file.read_text() == text


def test_no_row_is_lost_when_a_worker_is_killed(tmp_path, orderings, client):
    problems, file = write_problems(tmp_path / "problems.txt", 300), tmp_path / "rows.jsonl"
    victim, pid = min(client.run(os.getpid).items())
    with ThreadPoolExecutor() as pool:
        running = pool.submit(sweep, problems, orderings, scheduler=client.scheduler.address, rows=file)
        while not (running.done() or (file.exists() and file.stat().st_size)):
            time.sleep(0.001)
        # Stopped first, so that it is known to die with work in hand.
        os.kill(pid, signal.SIGSTOP)
        time.sleep(0.5)
        in_hand = client.processing()[victim]
        os.kill(pid, signal.SIGKILL)
        rows = running.result(timeout=120)
    assert in_hand
    assert len(rows) == 600
    assert stored(file) == rows
    assert untimed(rows) == untimed(sweep(problems, orderings))


def test_a_problem_that_kills_its_worker_costs_only_its_own_row(tmp_path, client):
    class Deadly(Integrator):
        def _answer(self, text, *arguments, **options):
            if text == "tan(x)":
                os._exit(1)
            return super()._answer(text, *arguments, **options)

    # Each death that Dask forgives costs a restart.
    client.run_on_scheduler(lambda dask_scheduler: setattr(dask_scheduler, "allowed_failures", 0))
    (tmp_path / "problems.txt").write_text("x\ntan(x)\ncos(x)")
    rows = sweep(tmp_path / "problems.txt", {"deadly": Deadly()}, scheduler=client)
    assert [row["result"] for row in rows] == ["x^2/2", None, "sin(x)"]
    assert "died" in rows[1]["message"]
