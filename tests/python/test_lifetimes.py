import gc
import itertools
import subprocess
import sys
import weakref
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import gepase
import pytest
from worlds import Field, Line


def run(program):
    command = [sys.executable, "-c", "import gepase, worlds\n" + program]
    folder = Path(__file__).parent
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=120, check=False
    )


@dataclass(frozen=True)
class Place:
    x: int
    env: object


class Knotted(Line):
    """Its states and its errors refer to it."""

    def predict(self, place, step):
        return Place(place.x + step, self), 1

    def heuristic(self, place):
        if place.x > 2:
            raise IndexError(self)
        return 0


@pytest.mark.parametrize("has_cache", [False, True])
def test_the_collector_frees_a_search_that_its_environment_refers_to(has_cache):
    env = Knotted()
    env.cache = gepase.EdgeCache() if has_cache else None
    env.search = gepase.Search(env, Place(0, env), cache=env.cache)
    edges = [env.search.ask() for _ in range(3)]
    env.search.tell(edges[0].id, env.predict(edges[0].state, 1))
    gc.collect()
    assert env.search.result().stats.evaluations == 3
    alive = weakref.ref(env)
    del env, edges
    gc.collect()
    assert alive() is None


def test_a_cache_that_lives_on_keeps_its_states_but_no_search():
    cache, env = gepase.EdgeCache(), Field(1)
    expected = gepase.plan(env, (0, 0), cache=cache).path
    env.search = gepase.Search(env, (0, 0), cache=cache)
    del env
    gc.collect()
    result = gepase.plan(Field(1), (0, 0), cache=cache)
    assert result.path == expected and result.stats.evaluations == 0


@pytest.mark.parametrize("interruption", [KeyboardInterrupt, TimeoutError])
@pytest.mark.parametrize("member", ["actions", "predict", "heuristic", "is_goal"])
@pytest.mark.parametrize("batch_size", [1, 16])
@pytest.mark.parametrize("moment", range(2, 12))
def test_a_signals_exception_on_a_guess_is_not_lost(interruption, member, batch_size, moment):
    env, calls = Field(1), itertools.count(1)
    real = getattr(env, member)

    def interrupted(*arguments):
        if next(calls) == moment:
            raise interruption
        return real(*arguments)

    def listing(state):
        yield from interrupted(state)

    setattr(env, member, listing if member == "actions" and moment % 2 else interrupted)
    with pytest.raises(interruption):
        gepase.plan(env, (0, 0), batch_size=batch_size)


@pytest.mark.parametrize("moment", range(1, 40, 3))
@pytest.mark.parametrize("place", ["hash", "eq", "pickle", "iter", "float", "cheap batch"])
def test_a_signals_exception_in_other_code_of_the_user_is_not_lost(place, moment):
    calls = itertools.count(1)

    def passes(here):
        if here == place and next(calls) == moment:
            raise TimeoutError
        return True

    class Cell:
        def __init__(self, at):
            self.at = at

        def __getitem__(self, axis):
            return self.at[axis]

        def __hash__(self):
            return passes("hash") and hash(self.at)

        def __eq__(self, other):
            return passes("eq") and self.at == tuple(other)

        def __getstate__(self):
            return passes("pickle") and self.at

    class Moves(list):
        def __iter__(self):
            return filter(lambda _move: passes("iter"), super().__iter__())

    class Number(Fraction):
        def __float__(self):
            return passes("float") and self.numerator / self.denominator

    class Env(Field):
        evaluate = None

        def heuristic(self, cell):
            return Number(super().heuristic(cell))

        def actions(self, cell):
            return Moves(super().actions(cell))

        def predict(self, cell, move):
            to, cost = super().predict(cell, move)
            return Cell(to), cost

        def evaluate_batch(self, cells, moves):
            passes(None if self.is_expensive(moves[0]) else "cheap batch")
            found = [Field.evaluate(self, *edge) for edge in zip(cells, moves, strict=True)]
            return [it and (Cell(it[0]), it[1]) for it in found]

        def is_expensive(self, move):
            return move[0] != 0

    with pytest.raises(TimeoutError):
        gepase.plan(Env(1), Cell((0, 0)), batch_size=16)


def test_ctrl_c_ends_a_search_whose_members_are_all_native_code():
    ran = run("""
import _thread, signal, types
signal.signal(signal.SIGINT, signal.default_int_handler)
# No Python code runs between the signal, which `key` gives, and the next member.
listed = []
env = types.SimpleNamespace(
    key=_thread.interrupt_main, is_goal=listed.append, heuristic=abs, actions=range, evaluate=divmod)
try:
    gepase.plan(env, int(signal.SIGINT))
except KeyboardInterrupt:
    print("interrupted", listed)
""")
    assert (ran.stdout, ran.stderr) == ("interrupted []\n", "")


def test_python_exits_cleanly_while_daemon_threads_plan():
    ran = run("""
import threading
class Watched(worlds.Line):
    def evaluate(self, x, step):
        self.planning.set()
        return super().evaluate(x, step)
def replan(env):
    while True:
        gepase.plan(env, 0, max_evaluations=10**5)
for goal in 3, -1, -1:
    env = Watched(goal)
    env.planning = threading.Event()
    threading.Thread(target=replan, args=(env,), daemon=True).start()
    env.planning.wait()
""")
    assert (ran.returncode, ran.stderr) == (0, "")
