"""Races `nestfloor.terms` against NumPy and python-flint, on one thread. `make race-python` runs it.

A row of the measurements goes to standard output, and each target with its outcome to standard error.
"""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import flint
import numpy as np
from numpy.typing import NDArray

import nestfloor

FORMULA = "floor(nest(sqrt(2)*n,2))"
COUNT = 5_000_000
BOUND = 10**7
ROUNDS = 7
#: The loop takes seconds, so it runs in fewer rounds.
LOOP_ROUNDS = 3

Array = NDArray[np.int64]


@dataclass
class Runner:
    """One way to the terms."""

    name: str
    work: Callable[[], Any]
    is_exact: bool
    #: The least ratio of its time to ours that it should show.
    target: float = 1
    rounds: int = ROUNDS
    best: float = math.inf
    wrong: int = 0

    def run(self, want: Array) -> None:
        """Times the work once, and checks its answer."""
        start = time.perf_counter()
        got = self.work()
        self.best = min(self.best, time.perf_counter() - start)
        self.wrong = int(np.count_nonzero(np.asarray(got) != want))
        if self.is_exact and self.wrong:
            raise SystemExit(f"{self.name} disagrees")


def by_roots(n: int) -> int:
    """The floor of m*sqrt(2) is the integer root of 2*m*m."""
    return math.isqrt(2 * (n * math.isqrt(2 * n * n)) ** 2)


def in_floats(n: Array) -> NDArray[np.float64]:
    """As a user would write it, but with the product shared and no conversion to integers."""
    x = np.sqrt(2) * n
    return np.floor(x * np.floor(x))


def in_balls(inputs: list[int]) -> list[int]:
    """Two words of precision prove every floor here, and one does not."""
    flint.ctx.prec = 128
    root, terms = flint.arb(2).sqrt(), []
    for n in inputs:
        x = root * n
        terms.append(int((x * x.floor()).floor().unique_fmpz()))
    return terms


def main() -> None:
    """Prints the best times."""
    n = np.random.default_rng(1).integers(0, BOUND, COUNT, dtype=np.int64)
    listed = n.tolist()
    want = np.array([by_roots(value) for value in listed])
    runners = [
        Runner("Python's `terms`", lambda: nestfloor.terms(FORMULA, n, threads=1), is_exact=True),
        Runner(f"NumPy {np.__version__} in floats", lambda: in_floats(n), is_exact=False, target=2),
        Runner(f"python-flint {flint.__version__} loop", lambda: in_balls(listed), True, 200, LOOP_ROUNDS),
    ]
    for done in range(ROUNDS):
        for runner in runners:
            if done < runner.rounds:
                runner.run(want)
    ours, *peers = runners
    cells = []
    for peer in peers:
        ratio, wrong = peer.best / ours.best, f", with {peer.wrong:,} terms wrong" if peer.wrong else ""
        outcome = "MISSED" if ratio < peer.target else "met"
        print(f"{ours.name}: {ratio:.2f}x {peer.name}; target {peer.target:.2f}x, {outcome}", file=sys.stderr)
        cells.append(f"{peer.name}{wrong}: {ratio:.{2 if ratio < 10 else 0}f}\N{MULTIPLICATION SIGN}")
    print(f"| {ours.name} of `{FORMULA}` | 5·10^6 random n < 10^7 | {1000 * ours.best:.3g} | {'; '.join(cells)} |")


if __name__ == "__main__":
    main()
