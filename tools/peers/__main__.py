"""Runs integrule, Maxima, FriCAS and SymPy on the same sample of the Rubi test suite, in turns."""

import argparse
import math
import shutil
import sys

from figures import OURS, by_chapter, by_system
from systems import PEERS, Failure, Reply, run_integrule, start_integrule

STARTS = 5
# A machine's speed drifts, so the systems take turns on parts of the sample.
ROUNDS = 10


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 tools/peers", description=__doc__, epilog="Example: python3 tools/peers suite --sample 1000"
    )
    parser.add_argument("suite", help="a directory of problem files in the suite's format, or one such file")
    parser.add_argument("--sample", default="1000", help="this many problems, the same in every run (%(default)s)")
    parser.add_argument("--salt", default="sample", help="another salt draws another sample")
    parser.add_argument("--only", default="", help="a regular expression on `chapter/file`")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for one problem (%(default)s)")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS), help="the peers to run (all)")
    parser.add_argument("--integrule", default="target/release/integrule", help="the binary (%(default)s)")
    parser.add_argument("--rules", default="default", help="a ruleset's directory or name (%(default)s)")
    return parser.parse_args()


def run(given: argparse.Namespace) -> str:
    peers = {name: PEERS[name] for name in given.peers}
    if not shutil.which(given.integrule):
        raise Failure(f"{given.integrule} was not found. Run `cargo build --release`, or name it with --integrule.")
    for name, peer in peers.items():
        if not shutil.which(peer.command[0]):
            raise Failure(f"{name} was not found. Run `apt-get install {peer.packages}`, or leave it out of --peers.")

    rules = [f"--rules={given.rules}"]
    sample = [f"--{flag}={getattr(given, flag)}" for flag in ("sample", "salt", "only", "timeout")]
    bench = [*rules, *sample, "--", given.suite]
    problems, _ = run_integrule(given.integrule, bench)
    replies: dict[str, list[Reply]] = {name: [] for name in (OURS, *peers)}
    starts: dict[str, list[float]] = {name: [] for name in replies}
    for _ in range(STARTS):
        starts[OURS].append(start_integrule(given.integrule, rules))
        for name, peer in peers.items():
            starts[name].append(peer.start())
    size = max(1, math.ceil(len(problems) / ROUNDS))
    for first in range(0, len(problems), size):
        part = slice(first, first + size)
        replies[OURS] += run_integrule(given.integrule, bench)[1][part]
        for name, peer in peers.items():
            replies[name] += peer.replies(problems[part], given.timeout)
        if sys.stderr.isatty():
            done = len(replies[OURS])
            print(f"\r{done}/{len(problems)}", end="\n" * (done == len(problems)), file=sys.stderr)
    return f"{by_chapter(problems, replies)}\n\n{by_system(replies, starts)}"


if __name__ == "__main__":
    try:
        print(run(options()))
    except Failure as failure:
        print(f"error: {failure}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
