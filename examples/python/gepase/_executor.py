"""Sends a search's edges to a `concurrent.futures` executor."""

from __future__ import annotations

import math
import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

from . import _core
from ._results import Request, Result, Status, result_of

POLL_SECONDS = 0.01  # How often a waiting loop looks at `cancel`.
KEPT_ENVIRONMENTS = 4  # So that a few searches can share one pool.

_served: dict[str, Any] = {}  # The environments of this process's searches, by their tokens.
_received: dict[str, Any] = {}  # Those that other processes have sent, the oldest first.


def evaluate(token: str, pickled: bytes | None, state: Any, action: Any) -> tuple[bool, Any]:
    """Runs on a worker. Returns whether it has the environment, and the outcome."""
    env = _served.get(token, _received.get(token))
    if env is None:
        if pickled is None:
            return False, None
        env = _received[token] = pickle.loads(pickled)
        for old in list(_received)[:-KEPT_ENVIRONMENTS]:
            _received.pop(old, None)
    return True, env.evaluate(state, action)


@dataclass(frozen=True)
class Limits:
    timeout: float | None
    cancel: Callable[[], object] | None
    max_evaluations: int | None
    max_states: int | None
    max_expansions: int | None
    max_cost: float | None


class Loop:
    """Asks for an edge while a worker is free, and tells each outcome as it comes."""

    def __init__(
        self,
        query: _core.Query,
        env: object,
        executor: Executor,
        limits: Limits,
        on_improvement: Callable[[Result], object] | None,
    ) -> None:
        self.query = query
        self.env = env
        self.executor = executor
        self.limits = limits
        self.on_improvement = on_improvement
        self.began = time.monotonic()
        self.token = uuid.uuid4().hex
        self.pickled: bytes | None = None
        self.out: dict[Future[tuple[bool, Any]], Request] = {}
        self.done: SimpleQueue[Future[tuple[bool, Any]]] = SimpleQueue()
        self.evaluations = 0
        self.unsent: Request | None = None  # It would have passed `max_evaluations`.
        self.shown_cost = math.inf

    def run(self, workers: int) -> Result:
        self.query.begin(self.on_improvement is not None)
        _served[self.token] = self.env
        try:
            while (limit := self.reached_limit()) is None and not self.query.finished():
                self.step(workers)
            return self.result(limit)
        finally:
            del _served[self.token]
            for future in self.out:
                future.cancel()
            self.query.close()

    def step(self, workers: int) -> None:
        limits = self.limits
        if self.done.empty() and len(self.out) < workers and self.unsent is None:
            counts = limits.max_expansions is not None or limits.max_states is not None
            if edge := self.query.ask(0 if counts else min(POLL_SECONDS, self.time_left())):
                if self.evaluations == limits.max_evaluations:
                    self.unsent = Request(*edge)
                else:
                    self.evaluations += 1
                    self.submit(Request(*edge), None)
                return
            if not self.query.waiting():
                return
        try:
            future = self.done.get(timeout=max(0, min(POLL_SECONDS, self.time_left())))
        except Empty:
            return
        self.take_in(future)

    def submit(self, edge: Request, pickled: bytes | None) -> None:
        future = self.executor.submit(evaluate, self.token, pickled, edge.state, edge.action)
        self.out[future] = edge
        future.add_done_callback(self.done.put)

    def take_in(self, future: Future[tuple[bool, Any]]) -> None:
        edge = self.out.pop(future)
        error = future.exception()
        if isinstance(error, Exception) and not isinstance(error, BrokenExecutor):
            # The state may be a wrong guess. The search raises the error if it needs this edge.
            self.query.fail(edge.id, error)
            return
        has_env, outcome = future.result()
        if has_env:
            self.query.tell(edge.id, outcome, "evaluate")
        else:
            self.pickled = self.pickled or pickle.dumps(self.env)
            self.submit(edge, self.pickled)

    def time_left(self) -> float:
        timeout = self.limits.timeout
        return math.inf if timeout is None else self.began + timeout - time.monotonic()

    def reached_limit(self) -> Status | None:
        limits = self.limits
        watched = (limits.max_states, limits.max_expansions, limits.max_cost, self.on_improvement)
        if any(it is not None for it in watched) and (limit := self.watch()):
            return limit
        if self.query.finished():
            return None
        if limits.cancel is not None and limits.cancel():
            return Status.cancelled
        if self.time_left() <= 0:
            return Status.timeout
        if self.unsent is not None and not self.out:
            # It may have been a guess, and then the search may finish on what it has.
            self.query.withdraw(self.unsent.id)
            self.query.ask(None)
            return self.reached_limit() if self.query.finished() else Status.evaluation_limit
        return None

    def watch(self) -> Status | None:
        limits = self.limits
        cost, lower_bound, expansions, states, is_consistent = self.query.progress()
        if self.on_improvement is not None and cost < self.shown_cost:
            self.shown_cost = cost
            self.on_improvement(self.result(Status.improving))
        too_dear = limits.max_cost is not None and limits.max_cost < lower_bound < math.inf
        if too_dear and is_consistent:
            return Status.cost_limit
        if self.query.finished():
            return None
        if limits.max_expansions is not None and expansions > limits.max_expansions:
            return Status.expansion_limit
        if limits.max_states is not None and states > limits.max_states:
            return Status.state_limit
        return None

    def result(self, status: Status | None) -> Result:
        result = result_of(self.query.result())
        stats = replace(result.stats, evaluations=self.evaluations)
        return replace(result, status=status or result.status, stats=stats)
