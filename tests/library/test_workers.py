"""How threads share batches and tiles."""

import threading

import numpy as np
import pytest

import dendrowave as dw
from dendrowave.automaton.stepping import memory
from dendrowave.automaton.stepping.workers import WorkerPool
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, select_settings

PATIENCE = 30  # seconds; only a failing test waits


@pytest.mark.parametrize("size", [0, 1, 5, 1000])
def test_spans_cover_the_work_once(size):
    done = []
    with WorkerPool(3) as pool:
        pool.share(lambda _, span: done.extend(range(*span)), size)
    assert sorted(done) == list(range(size))


def test_spans_stay_short_enough_for_an_interrupt():
    spans = []
    WorkerPool(1).share(lambda _, span: spans.append(span), 7, longest=3)
    assert spans == [(0, 3), (3, 6), (6, 7)]


def test_an_interrupt_waits_for_no_other_thread():
    together, may_finish, finished = threading.Barrier(2, timeout=PATIENCE), threading.Event(), []

    def run_batch(worker, _):
        together.wait()
        if not worker:
            raise KeyboardInterrupt
        finished.append(may_finish.wait(PATIENCE))

    with pytest.raises(KeyboardInterrupt), WorkerPool(2) as pool:
        pool.run(run_batch, range(9), at_once=2)
    assert pool.is_cancelled and not finished
    may_finish.set()


def test_threads_take_whole_batches_and_share_nothing_meanwhile():
    together, spans = threading.Barrier(2, timeout=PATIENCE), []

    def run_batch(*_):
        together.wait()
        pool.share(lambda worker, span: spans.append((worker, span)), 100)
        together.wait()

    with WorkerPool(2) as pool:
        pool.run(run_batch, range(4), at_once=2)
    assert spans == [(0, (0, 100))] * 4


def test_a_thread_without_a_batch_helps_with_tiles():
    together, workers = threading.Barrier(2, timeout=PATIENCE), set()

    def run_tiles(worker, _):
        workers.add(worker)
        together.wait()

    with WorkerPool(2) as pool:
        pool.run(lambda *_: pool.share(run_tiles, 2), range(3), at_once=1)
    assert workers == {0, 1}


def test_an_error_in_another_thread_reaches_the_caller():
    together = threading.Barrier(2, timeout=PATIENCE)

    def run_batch(worker, _):
        together.wait()
        if worker:
            raise MemoryError

    with pytest.raises(MemoryError), WorkerPool(2) as pool:
        pool.run(run_batch, range(2), at_once=2)


@pytest.mark.parametrize(("gigabytes", "batches"), [(1, 1), (2, 1), (3, 2), (16, 15)])
def test_batches_run_at_once_only_where_memory_allows(gigabytes, batches, monkeypatch):
    monkeypatch.setattr(memory, "usable_memory", lambda: gigabytes * 1e9)
    run = Run.of(select_settings(*MODEL), h=np.arange(451), p_lambda=1)
    assert memory.lanes_that_fit(dw.cayley_tree(20), run, run.sweep.points, 0, 0) == batches
