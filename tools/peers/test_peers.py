"""Tests of the benchmark that need no peer."""

import subprocess
import sys
import unittest
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from definite import ask_sympy, in_sympy, summary
from figures import by_chapter
from notation import FRICAS, MAXIMA, Untranslatable
from systems import PEERS, Peer, Problem, Process, Reply

STAND_IN = """
import sys, time
for line in sys.stdin:
    if "vhang" in line:
        time.sleep(600)
    if "vcrash" in line:
        break
    print("<<integrate(f)>>" if "vhard" in line else "" if "vbad" in line else "<<f>>", "@@", flush=True)
"""


class Benchmark(unittest.TestCase):
    def test_precedence_is_spelled_out(self) -> None:
        self.assertEqual(MAXIMA.write("-a^b^-c/2 x + E^e"), "((((-(va^(vb^(-vc))))/2)*vx)+exp(ve))")

    def test_functions_are_named_by_peer_and_arity(self) -> None:
        self.assertEqual(MAXIMA.write("Gamma[Gamma[x], PolyLog[2, I]]"), "gamma_incomplete(gamma(vx),li[2](%i))")
        self.assertEqual(FRICAS.write("Gamma[Gamma[x], PolyLog[2, I]]"), "Gamma(Gamma(vx),polylog(2,%i))")

    def test_other_text_is_refused(self) -> None:
        for text in ["", "(x", "x)", "Sin[x", "x +", "f'[x]", "x; quit[]"]:
            self.assertRaises(Untranslatable, MAXIMA.write, text)

    def test_a_peer_goes_on_after_a_timeout_or_a_crash(self) -> None:
        peer = Peer([sys.executable, "-c", STAND_IN], "", MAXIMA, "", "{0} {1}\n")
        problems = [Problem("", text, "x", True) for text in ["hard", "hang", "bad", "crash", "f'[x]", "x"]]
        statuses = [reply.status for reply in peer.replies(problems, 3)]
        self.assertEqual(statuses, ["unsolved", "timeout", "unsolved", "error", "unasked", "solved"])

    def test_the_ratio_is_a_median_over_problems_that_both_solve(self) -> None:
        problems = [Problem("A", "x", "x", closed) for closed in [True, True, True, True, False]]
        ours = [Reply("solved", ms) for ms in [1, 2, 10, 4, 1]]
        theirs = [*(Reply("solved", ms) for ms in [30, 10, 20]), Reply("timeout", 9999), Reply("solved", 1)]
        last = by_chapter(problems, {"integrule": ours, "peer": theirs}).splitlines()[-1]
        self.assertEqual(last.replace("|", " ").split(), ["All", "4", "100.0", "75.0", "3", "20", "5"])

    def test_definite_times_are_compared_where_both_solve(self) -> None:
        ours = [Reply("solved", ms) for ms in [1, 2, 9]]
        theirs = [Reply("solved", 30), Reply("solved", 20), Reply("timeout", 9999)]
        last = summary({"integrule": ours, "sympy": theirs}).splitlines()[-1]
        self.assertEqual(last.replace("|", " ").split(), ["sympy", "3", "2", "25", "25", "20"])

    @unittest.skipUnless(find_spec("sympy"), "SymPy is not installed")
    def test_sympy_gets_the_functions_and_the_assumptions(self) -> None:
        integrand, (_, _, high) = in_sympy("Abs[a]*Floor[x] from -Infinity to n, Assumptions -> a > 0")
        self.assertEqual((str(integrand), high.is_real, high.is_positive), ("a*floor(x)", True, None))
        self.assertEqual(ask_sympy("Unknown[x] from 0 to 1", 60).status, "unasked")
        self.assertEqual(ask_sympy("x from 0 to 1", 60).status, "solved")

    @unittest.skipUnless(find_spec("sympy"), "SymPy is not installed")
    def test_sympy_answers_and_can_be_interrupted(self) -> None:
        with closing(Process(PEERS["sympy"])) as process:
            self.assertEqual([process.ask(text, "x", 60).status for text in ["x^n", "f[x]"]], ["solved", "unsolved"])
            self.assertEqual(process.ask("Sqrt[a + b*Tan[x]^3]/(c + Sin[x])^9", "x", 0.5).status, "timeout")
            self.assertTrue(process.interrupt())
            self.assertEqual(process.ask("ArcTan[x]", "x", 60).status, "solved")

    def test_a_missing_peer_is_named_with_its_packages(self) -> None:
        command = [sys.executable, str(Path(__file__).parent), "suite", "--integrule", sys.executable]
        run = subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 2)
        self.assertIn("maxima was not found. Run `apt-get install maxima maxima-share`", run.stderr)
