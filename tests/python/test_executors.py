import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import gepase
import pytest
from worlds import Field, Line, answer


def processes(count):
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


class Logged(Field):
    """Notes each process that unpickles it."""

    def __setstate__(self, state):
        self.__dict__ = state
        with self.log.open("a") as log:
            log.write(f"{os.getpid()}\n")


class Dying(Line):
    def evaluate(self, x, step):
        return os._exit(1) if x == 3 else super().evaluate(x, step)


class Fenced(Field):
    """It raises an error from every state that cannot be reached."""

    raised = 0

    def evaluate(self, cell, move):
        if cell != (0, 0) and not self.prices.get(cell):
            self.raised += 1
            raise IndexError(cell)
        return super().evaluate(cell, move)


def test_a_pool_gets_the_environment_once_for_each_process_and_search(tmp_path):
    env = Logged(1)
    with processes(2) as pool:
        for query in range(2):
            env.log = tmp_path / str(query)
            env.prices[5, 5 + query] = None
            result = gepase.plan(env, (0, 0), weight=2, executor=pool, workers=4)
            assert answer(result) == answer(gepase.plan(env, (0, 0), weight=2))
            readers = env.log.read_text().split()
            assert 1 <= len(readers) == len(set(readers)) and result.stats.evaluations > 20


def test_threads_run_guessed_edges_at_once_and_need_no_pickling():
    env, barrier = Line(4), threading.Barrier(4, timeout=60)
    env.evaluate = lambda x, step: (barrier.wait(), (x + step, 1))[1]
    with ThreadPoolExecutor(4) as pool:
        assert gepase.plan(env, 0, executor=pool, workers=4).path.cost == 4


def test_an_error_is_raised_only_if_the_search_needs_its_edge():
    env = Fenced(1)
    with ThreadPoolExecutor(8) as pool:
        result = gepase.plan(env, (0, 0), executor=pool, workers=8, cache=gepase.EdgeCache())
        assert answer(result) == answer(gepase.plan(Field(1), (0, 0))) and env.raised > 0
        with pytest.raises(IndexError):
            gepase.plan(env, (-1, 0), executor=pool, workers=8)


def test_a_worker_that_dies_ends_the_search_and_frees_the_cache():
    cache = gepase.EdgeCache()
    with processes(1) as pool, pytest.raises(BrokenProcessPool):
        gepase.plan(Dying(), 0, executor=pool, workers=1, cache=cache)
    assert cache.size() == 3


def test_a_search_that_ends_does_not_wait_for_a_stuck_edge():
    env, started, released = Line(), threading.Event(), threading.Event()
    ended = []
    env.evaluate = lambda _x, _step: (started.set(), ended.append(released.wait(60)))[1]
    with ThreadPoolExecutor(1) as pool:
        result = gepase.plan(env, 0, executor=pool, workers=3, cancel=started.is_set)
        assert not ended and result.status == "cancelled"
        assert gepase.plan(env, 0, executor=pool, timeout=0.01).status == "timeout"
        released.set()


def test_limits_and_anytime_search_work_through_an_executor():
    with ThreadPoolExecutor(3) as pool:

        def plan(env, start, **options):
            return gepase.plan(env, start, executor=pool, workers=3, **options)

        result = plan(Line(-1), 0, max_evaluations=9)
        assert (result.status, result.stats.evaluations) == ("evaluation_limit", 9)
        assert plan(Line(9), 0, max_evaluations=9).status == "solved"
        assert plan(Line(-1), 0, max_cost=9).status == "cost_limit"
        assert plan(Line(-1), 0, max_states=9).status == "state_limit"
        result = plan(Line(-1), 0, max_expansions=9)
        assert result.status == "expansion_limit" and result.stats.expansions <= 11

        env, reports = Field(1, 30), []
        result = plan(env, (0, 0), weight=10, on_improvement=reports.append)
        assert answer(result) == answer(gepase.plan(env, (0, 0), weight=10, on_improvement=id))
        assert reports[0].path.cost > reports[-1].path.cost == result.path.cost
        assert reports[-1].bound == 1


def test_a_process_is_sent_the_environment_only_once_however_many_edges_wait():
    class Counting(ProcessPoolExecutor):
        parcels = 0

        def submit(self, function, token, parcel, *edge):
            self.parcels += parcel is not None
            return super().submit(function, token, parcel, *edge)

    with Counting(1, multiprocessing.get_context("spawn")) as pool:
        assert gepase.plan(Line(40), 0, executor=pool, workers=16).path.cost == 40
        assert pool.parcels == 1


def test_each_better_path_is_reported_even_if_a_cache_knows_every_edge():
    env, cache = Field(1, 30), gepase.EdgeCache()

    def costs(**options):
        reports = []
        gepase.plan(env, (0, 0), weight=10, cache=cache, on_improvement=reports.append, **options)
        return {report.path.cost for report in reports}

    alone = costs()
    with ThreadPoolExecutor(2) as pool:
        assert len(alone) > 1 and costs(executor=pool, workers=2) == alone
