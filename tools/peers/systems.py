"""Runs integrule and its peers, and times their answers."""

import json
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from notation import FRICAS, MAXIMA, SYMPY, Notation, Untranslatable

# These make a peer load the code that it loads on demand.
WARM_UP = ["x*E^(a*x)*Sin[x]", "Sqrt[a + x^2]/x", "x/(x^3 + a)", "x*Log[1 + x]", "E^(a*x^2)", "1/(2 + Cos[x])"]
FIRST_PROBLEM = "x^2*Exp[3*x]"
SECONDS_TO_START = 60
SECONDS_TO_STOP = 5
# After a long run, FriCAS fails on problems that it solves when fresh.
PROBLEMS_A_PROCESS = 50
# A peer prints the marks from pieces, so that an echo of the request is not taken for them.
ANSWER, END = re.compile(rb"<<(.*?)>>", re.DOTALL), b"@@"


class Failure(Exception):
    """A system cannot be run."""


@dataclass(frozen=True)
class Problem:
    chapter: str
    integrand: str
    variable: str
    # Whether a closed form is known.
    closed: bool


@dataclass(frozen=True)
class Reply:
    # solved, unsolved, timeout, error, or unasked where the peer has no syntax for the problem
    status: str
    ms: float


def bench_rows(binary: str, arguments: Sequence[str]) -> list[dict[str, Any]]:
    """The rows of `integrule bench` on one thread, in the order of the problems."""
    with TemporaryDirectory() as directory:
        path = Path(directory, "rows.jsonl")
        command = [binary, "bench", "--jobs", "1", "--rows", str(path), *arguments]
        # Exit 1 means a refuted answer, which has its row.
        if subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode not in (0, 1):
            raise Failure("`integrule bench` failed")
        return sorted(map(json.loads, path.read_text(encoding="utf-8").splitlines()), key=lambda row: row["index"])


def run_integrule(binary: str, arguments: Sequence[str]) -> tuple[list[Problem], list[Reply]]:
    """The sample that `integrule bench` draws, and its replies."""
    rows = bench_rows(binary, arguments)
    problems = [Problem(row["chapter"], row["integrand"], row["variable"], row["closed"]) for row in rows]
    return problems, [Reply(row["status"].replace("partial", "unsolved"), row["ms"]) for row in rows]


def start_integrule(binary: str, arguments: Sequence[str]) -> float:
    """The milliseconds from the start of the process to its first answer."""
    start = time.perf_counter()
    with subprocess.Popen([binary, *arguments, FIRST_PROBLEM], stdout=subprocess.PIPE) as child:
        assert child.stdout
        child.stdout.readline()
        ms = 1000 * (time.perf_counter() - start)
    if child.returncode:
        raise Failure(f"integrule did not solve {FIRST_PROBLEM}")
    return ms


@dataclass(frozen=True)
class Peer:
    command: Sequence[str]
    packages: str
    notation: Notation
    setup: str
    # A template of the integrand and the variable. It prints <<answer>> if there is one, and then END.
    request: str
    # Whether it gives up a problem on SIGINT and prints END, which spares it a new start.
    interruptible: bool = False

    def replies(self, problems: Sequence[Problem], seconds: float) -> Iterator[Reply]:
        """The peer is kept running and warm. After a timeout, a crash or a long run, a new one starts off the clock."""
        waiting = list(reversed(problems))
        while waiting:
            with closing(Process(self)) as process:
                for integrand in WARM_UP:
                    process.require(integrand)
                for _ in range(min(len(waiting), PROBLEMS_A_PROCESS)):
                    problem = waiting.pop()
                    reply = process.ask(problem.integrand, problem.variable, seconds)
                    yield reply
                    if reply.status == "error" or (reply.status == "timeout" and not process.interrupt()):
                        break

    def start(self) -> float:
        """The milliseconds from the start of the process to its first answer."""
        start = time.perf_counter()
        with closing(Process(self)) as process:
            process.require(FIRST_PROBLEM)
            return 1000 * (time.perf_counter() - start)


class Process:
    def __init__(self, peer: Peer) -> None:
        self.peer, self.unsent = peer, peer.setup
        self.child = subprocess.Popen(
            peer.command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=gettempdir(),
            start_new_session=True,
        )

    def ask(self, integrand: str, variable: str, seconds: float) -> Reply:
        try:
            request = self.peer.request.format(*map(self.peer.notation.write, (integrand, variable)))
        except Untranslatable:
            return Reply("unasked", 0)
        text, self.unsent = self.unsent + request, ""
        return self.exchange(text, seconds)

    def interrupt(self) -> bool:
        """Whether the peer has given up its problem, and is ready for another."""
        if self.peer.interruptible:
            self.child.send_signal(signal.SIGINT)
        return self.peer.interruptible and self.exchange("", SECONDS_TO_STOP).status in ("solved", "unsolved")

    def exchange(self, text: str, seconds: float) -> Reply:
        assert self.child.stdin and self.child.stdout
        seen = bytearray()
        start = time.perf_counter()

        def reply(status: str) -> Reply:
            return Reply(status, 1000 * (time.perf_counter() - start))

        try:
            self.child.stdin.write(text.encode())
            self.child.stdin.flush()
        except BrokenPipeError:
            return reply("error")
        while END not in seen[-4096:]:
            left = start + seconds - time.perf_counter()
            if left <= 0 or not select.select([self.child.stdout], [], [], left)[0]:
                return reply("timeout")
            if not (chunk := os.read(self.child.stdout.fileno(), 1 << 20)):
                return reply("error")
            seen += chunk
        ms = reply("solved").ms
        answer = ANSWER.search(seen)
        return Reply("solved" if answer and is_complete(answer[1].decode(errors="replace")) else "unsolved", ms)

    def require(self, integrand: str) -> None:
        status = self.ask(integrand, "x", SECONDS_TO_START).status
        if status != "solved":
            name = self.peer.command[0]
            raise Failure(f"{name} ended {integrand} as {status}. Are all of `{self.peer.packages}` installed?")

    def close(self) -> None:
        # The command is a script, and its Lisp is another process of the group.
        with suppress(ProcessLookupError):
            os.killpg(self.child.pid, signal.SIGKILL)
        self.child.communicate()


def is_complete(answer: str) -> bool:
    """Maxima gives an empty list after an error. FriCAS gives a list with one answer for each sign of a parameter."""
    answer = re.sub(r"[\s\\]", "", answer)
    return answer not in ("", "[]") and not re.search(r"\b(integrate|integral|failed|potentialPole)\b", answer)


PEERS = {
    "maxima": Peer(
        ["maxima", "--very-quiet"],
        "maxima maxima-share",
        MAXIMA,
        # A question about a sign becomes an error.
        'display2d:false$ linel:1000000$ assume_pos:true$\n:lisp (defun retrieve (m f) (merror "asked"))\n',
        'print(sconcat("<","<",errcatch(integrate({0},{1})),">",">","@","@"))$\n',
    ),
    "fricas": Peer(
        ["fricas", "-nosman"],
        "fricas",
        FRICAS,
        ")set output algebra off\n)set message type off\n)set message prompt none\n",
        'PRINC(concat(["<","<",unparse(integrate({0},{1})::InputForm),">",">"]))$Lisp\n'
        'PRINC(concat("@","@"))$Lisp\nTERPRI()$Lisp\n',
    ),
    "sympy": Peer(
        [sys.executable, str(Path(__file__).resolve().with_name("sympy_peer.py"))],
        "python3-sympy",
        SYMPY,
        "",
        "{0}, {1}\n",
        interruptible=True,
    ),
}
