"""Trials with inputs, inhibition and recorded sites, at G = 10 with 1,024 trials."""

import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial

import numpy as np

import dendrowave as dw
from benchmarks import peers, released
from benchmarks.measuring import Row, seconds

_RELEASE = "32cdcd6"
_BACKGROUND = {"h": 1e-3, "p_lambda": 0.7, "steps": 1000}
_ROUNDS, _TRIALS = 15, 1024
_BRIAN2_ROUNDS = 3  # fewer, because Brian2 takes seconds to generate its code for each
_TIME_PLAIN_TRIALS = f"""
import sys, time
import dendrowave as dw
for _ in sys.stdin:
    start = time.perf_counter()
    dw.trials(dw.cayley_tree(10), **{_BACKGROUND})
    print(time.perf_counter() - start, flush=True)
"""

Timer = Callable[[], float]  # runs a task, and returns its seconds


def inputs() -> Iterator[Row]:
    yield _against_the_release()
    tree = dw.cayley_tree(10)

    def timer(**protocol: object) -> Timer:
        return partial(seconds, partial(dw.trials, tree, **_BACKGROUND, **protocol))

    wave = dw.Input("all", 0.01, start=10, envelope=1 + np.sin(np.arange(900) / 7), delay=-2)
    delayed = timer(inputs={"wave": wave}, record=[5, 40])
    measure = "a delayed input on every site and two recorded sites, against the background alone"
    yield _row(measure, delayed, timer(), 1.25)
    inhibited = timer(inputs={"shunt": dw.Input("all", 0.5, inhibits=True)})
    yield _row("steady inhibition on every site, against none", inhibited, timer(), 2)
    if "Brian2" in peers.available()[0]:
        yield from _against_brian2(tree, steps=200, least=20)
        # Waves fill the whole of so short a trial, and the fixed cost of a call counts for more.
        yield from _against_brian2(tree, steps=50, least=None)


def _against_the_release() -> Row:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        then, now = (
            stack.enter_context(
                subprocess.Popen([sys.executable, "-c", _TIME_PLAIN_TRIALS], env=env, **pipes)
            )
            for env in released.environments(_RELEASE)
        )

        def ask(process: subprocess.Popen) -> float:
            print(file=process.stdin, flush=True)
            return float(process.stdout.readline())

        return _row(
            f"plain trials, against {_RELEASE}", partial(ask, now), partial(ask, then), 1.03
        )


def _against_brian2(tree: dw.Tree, steps: int, least: float | None) -> Iterator[Row]:
    """One pulse sweeps along a path to the soma. Its waves have ended after 50 steps."""
    p_lambda, rate, start, delay = 0.9, 0.5, 2, -2
    path = np.flatnonzero(tree.path_to(len(tree) - 1))
    sweep = dw.Input(path, rate, start=start, duration=1, delay=delay)
    ours = partial(dw.trials, tree, h=0, p_lambda=p_lambda, steps=steps, inputs={"sweep": sweep})
    onsets = start + delay * (tree.generation[path] - tree.G)
    protocol = {"sites": path.tolist(), "onsets": onsets.tolist(), "chance": -np.expm1(-rate)}
    theirs = partial(peers.brian2_sequence, tree, p_lambda, steps, _TRIALS, protocol)
    # Ours is so short that it is timed as the median of a few calls.
    ratio = _median_ratio(
        lambda: theirs()[1], lambda: np.median([seconds(ours) for _ in range(5)]), _BRIAN2_ROUNDS
    )
    measure = f"a sequence on one path at h = 0, for {steps} steps, against Brian2"
    target = (f"≥ {least}×", ratio >= least) if least else ()
    yield Row(measure, f"{ratio:.0f}× the speed", *target)
    counts = [spikes.sum(axis=1) for spikes in (ours()["spikes"].data, theirs()[0])]
    error = np.sqrt(sum(count.var() for count in counts) / _TRIALS)
    gap = abs(counts[0].mean() - counts[1].mean()) / error
    yield Row(
        "its count of spikes, against Brian2's", f"{gap:.1f} standard errors", "≤ 4", gap <= 4
    )


def _median_ratio(first: Timer, second: Timer, rounds: int = _ROUNDS) -> float:
    """The two take turns. The first round compiles, and is dropped."""
    return statistics.median([first() / second() for _ in range(1 + rounds)][1:])


def _row(measure: str, ours: Timer, other: Timer, most: float) -> Row:
    ratio = _median_ratio(ours, other)
    return Row(measure, f"{ratio:.2f}× the time", f"≤ {most:g}×", ratio <= most)
