"""The GIL, Ctrl-C and forking. Each run here would take hours, unless it is stopped."""

import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest

import nestfloor

SLOW = "floor(exp(sin(n))*10^9000) % 7"


@pytest.mark.parametrize(
    "call",
    [
        lambda: nestfloor.terms(SLOW, range(10**7)),
        lambda: nestfloor.check(lambda n: n, "n", range(10**12), trials=10**12),
        lambda: nestfloor.compare("floor(nest(pi*n,3))", "1..1e13"),
        lambda: nestfloor.seq("floor(nest(pi*n,3))", "1..1e13", sum=True),
        lambda: nestfloor.dist("nest(pi*n,3)", "1..1e13", bins=10**6),
        lambda: nestfloor.survey(n="1..1e13"),
        lambda: nestfloor.hunt("floor(pi*n)", backend="certified", trials=10**8),
        lambda: nestfloor.prove("floor(sqrt(n))", "0..2^80", seconds=10**6),
        lambda: nestfloor.identity(["pi"] * 40, method="terms", backends="f64"),
    ],
)
def test_another_thread_runs_meanwhile_and_ctrl_c_stops_it(call):
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert nestfloor.floor("pi") == 3


def test_ctrl_c_ends_the_command():
    line = [sys.executable, "-m", "nestfloor", "seq", "n", "--n", "1..1e15"]
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(line, stdout=subprocess.PIPE, preexec_fn=heed) as run:
        assert run.stdout.readline() == b"1 1\n"
        run.send_signal(signal.SIGINT)
        assert run.wait(60) == -signal.SIGINT


def total(count):
    return int(nestfloor.terms("2*n", range(count)).sum())


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own():
    assert total(100_000) == 99_999 * 100_000
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(total, [100_000]).get(60) == 99_999 * 100_000
