"""Threads, Ctrl-C, progress and forks."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import exemplar
from exemplar import _options, _progress

X = np.random.default_rng(2).random((300, 8))


def picks(seed):
    return list(exemplar.select(X, 5, sample=50, seed=seed, device="cpu").exemplars)


def endless(**keywords):
    """It would take hours."""
    ground = np.random.default_rng(3).random((200000, 8), np.float32)
    exemplar.select(ground, 1000, optimizer="greedy", e0="origin", device="cpu", **keywords)


def test_ctrl_c_interrupts_while_another_thread_runs():
    timer = threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        endless()
    signal.signal(signal.SIGINT, before)
    assert len(picks(0)) == 5


def test_a_progress_function_cancels_by_raising_on_any_thread():
    def give_up(done):
        picks(0)
        raise TimeoutError

    with pytest.raises(TimeoutError):
        endless(progress=give_up)
    with ThreadPoolExecutor() as pool, pytest.raises(TimeoutError):
        pool.submit(endless, progress=give_up).result()


def test_progress_rises_to_one_and_may_be_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(_options, "PROGRESS_INTERVAL", 0)
    monkeypatch.setattr(_progress, "_PATIENCE", 0)
    seen = []
    exemplar.select(X, 9, progress=seen.append)
    assert len(seen) > 9 and seen == sorted(seen) and seen[-1] == 1
    assert capsys.readouterr().err == ""
    exemplar.select(X, 9, progress=True)
    assert capsys.readouterr().err.endswith("#] 100%\n")


def test_threads_may_share_a_problem_and_a_stream():
    problem, stream = exemplar.Problem(X, e0="none"), exemplar.Stream(3, sample=32)

    def work(seed):
        stream.push(X)
        return list(problem.select(5, sample=50, seed=seed).exemplars)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == list(map(picks, range(8)))
    assert stream.rows == 8 * len(X)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_works():
    expected = picks(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(picks, (1,)).get(60) == expected


def test_ctrl_c_keeps_the_exemplars_so_far():
    def interrupt(done):
        if done > 0.6:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt) as caught:
        patch.setattr(_options, "PROGRESS_INTERVAL", 0)
        exemplar.select(X, 30, optimizer="greedy", progress=interrupt)
    kept = caught.value.selection
    assert kept.stopped == "cancelled"
    assert list(kept.exemplars) == list(exemplar.select(X, len(kept.exemplars)).exemplars)


def test_a_gap_is_closed_unless_time_runs_out():
    closed = exemplar.select(X[:, :2], 20, gap="0.5%")
    assert closed.stopped == "gap" and closed.gap <= 0.005
    assert closed.loss < exemplar.select(X[:, :2], 20, refine=True).loss
    with pytest.warns(RuntimeWarning, match="time ran out"):
        assert exemplar.select(X, 20, gap=0, time_limit=1e-9).stopped == "time"
    for bad in 1, "100%", "much", -0.1:
        with pytest.raises(ValueError, match="gap must be a share"):
            exemplar.select(X, 2, gap=bad)
