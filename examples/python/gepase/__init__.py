"""A* search for graphs whose edges are slow to evaluate.

An environment is any object with these methods:

    actions(state)              the actions to try
    evaluate(state, action)     (next state, cost), or None if the edge is blocked
    heuristic(state)            a consistent estimate of the cost to the goal
    is_goal(state)

It may also have `predict(state, action)`, `guide_heuristic(state)`, `is_expensive([state,] action)`,
`evaluate_batch(states, actions)` and `key(state)`. It may set `predict_is_exact` or
`heuristic_is_consistent` to False. Without `key`, states must be hashable.
`is_expensive` gets the state only if it has two required parameters.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from . import _core
from ._arguments import check_counts, check_function, check_numbers, given, members_of
from ._executor import Limits, Loop
from ._results import Path, Request, Result, Stats, Status, result_of

__all__ = ["EdgeCache", "Path", "Request", "Result", "Search", "Stats", "Status", "plan"]
__version__: str = _core.version


class EdgeCache:
    """The outcomes of edges, kept from one query to the next. It serves one query at a time."""

    def __init__(self, max_edges: int = 10_000_000) -> None:
        check_counts(0, max_edges=max_edges)
        self._edges = _core.cache(max_edges)

    def size(self) -> int:
        """The number of edges."""
        return self._edges.size()

    def clear(self) -> None:
        """Forgets every edge."""
        self._edges.clear()

    def forget_if(self, predicate: Callable[[Any, Any], object]) -> int:
        """Forgets each edge for which `predicate(state, action)` is true. Returns how many went.

        When the world changes, forget every edge whose outcome may have changed.
        """
        return self._edges.forget_if(predicate)


def _query(
    members: dict[str, Any],
    start: object,
    weight: float,
    epsilon: float | None,
    expensive_ratio: float,
    batch_size: int,
    cache: EdgeCache | None,
) -> _core.Query:
    check_numbers(weight=weight, **given(epsilon=epsilon), expensive_ratio=expensive_ratio)
    if cache is not None and not isinstance(cache, EdgeCache):
        raise TypeError(f"gepase: cache must be a gepase.EdgeCache, not {cache!r}")
    edges = None if cache is None else cache._edges
    return _core.query(members, start, weight, epsilon, expensive_ratio, batch_size, edges)


def plan(
    env: object,
    start: object,
    *,
    weight: float = 1,
    epsilon: float | None = None,
    expensive_ratio: float = 30,
    batch_size: int = 1,
    executor: Executor | None = None,
    workers: int | None = None,
    cache: EdgeCache | None = None,
    on_improvement: Callable[[Result], object] | None = None,
    timeout: float | None = None,
    cancel: Callable[[], object] | None = None,
    max_evaluations: int | None = None,
    max_states: int | None = None,
    max_expansions: int | None = None,
    max_cost: float | None = None,
) -> Result:
    """Searches from `start`. A solved path costs at most `epsilon` times the optimum.

    `epsilon` is `weight` unless you set it. A `batch_size` above 1 calls `env.evaluate_batch`.
    An `executor` evaluates up to `workers` edges at once, by default one for each processor.
    Neither changes the answer, but `evaluate_batch` must accept states that cannot be reached.

    With `on_improvement`, the search goes on to better paths, and passes each to that function.
    `timeout` is in seconds. The search ends as soon as `cancel()` is true.
    """
    members = members_of(env)
    check_numbers(**given(timeout=timeout, max_cost=max_cost))
    check_counts(1, batch_size=batch_size, **given(workers=workers))
    counts = given(
        max_evaluations=max_evaluations, max_states=max_states, max_expansions=max_expansions
    )
    check_counts(0, **counts)
    check_function("cancel", cancel)
    check_function("on_improvement", on_improvement)
    if batch_size > 1 and executor is not None:
        raise ValueError("gepase: give either an executor or a batch_size above 1")
    if workers is not None and executor is None:
        raise ValueError("gepase: workers needs an executor")
    if batch_size > 1 and members["evaluate_batch"] is None:
        raise TypeError(
            "gepase: a batch_size above 1 needs a method evaluate_batch(states, actions)"
        )
    if members["evaluate"] is None and (executor is not None or members["evaluate_batch"] is None):
        raise TypeError("gepase: the environment needs a method evaluate(state, action)")

    query = _query(members, start, weight, epsilon, expensive_ratio, batch_size, cache)
    limits = (timeout, cancel, max_evaluations, max_states, max_expansions, max_cost)
    if executor is not None:
        loop = Loop(query, env, executor, Limits(*limits), on_improvement)
        return loop.run(workers or os.cpu_count() or 1)
    if on_improvement is None:
        return result_of(query.plan(*limits, None))
    report = on_improvement
    return result_of(query.plan(*limits, lambda best: report(result_of(best))))


class Search:
    """A search whose edges you evaluate yourself, by `ask` and `tell`. `env` needs no `evaluate`.

    The world must not change until the search is finished. The answer is that of `plan`.
    """

    def __init__(
        self,
        env: object,
        start: object,
        *,
        weight: float = 1,
        epsilon: float | None = None,
        expensive_ratio: float = 30,
        anytime: bool = False,
        cache: EdgeCache | None = None,
    ) -> None:
        self._query = _query(members_of(env), start, weight, epsilon, expensive_ratio, 1, cache)
        self._query.begin(anytime)

    def ask(self, timeout: float | None = None) -> Request | None:
        """The next edge. None if the search is finished, is `waiting()`, or is out of time."""
        edge = self._query.ask(timeout)
        return Request(*edge) if edge else None

    def tell(self, id: int, outcome: tuple[Any, float] | None) -> None:
        """Gives an edge's outcome, as `evaluate` would. Edges may be told in any order."""
        self._query.tell(id, outcome, False)

    def withdraw(self, id: int) -> None:
        """Takes back an edge whose evaluation was lost. A later `ask` may give it again."""
        self._query.withdraw(id)

    def waiting(self) -> bool:
        """Whether the last `ask` gave nothing because the search needs an edge that is out."""
        return self._query.waiting()

    def finished(self) -> bool:
        """Whether it has its answer, or has raised an exception."""
        return self._query.finished()

    def result(self) -> Result:
        """The best so far. Its status is `unfinished` until the search is finished."""
        return result_of(self._query.result())
