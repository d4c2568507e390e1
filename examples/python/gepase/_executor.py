"""Sends a search's edges to a `concurrent.futures` executor."""

from __future__ import annotations

import math
import os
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

_served: dict[str, Any] = {}  # The environments of this process's searches, by their tokens.
_received: dict[str, Any] = {}  # Those that another process has sent.
if hasattr(os, "register_at_fork"):
    # Otherwise only a pool's first search would do without pickling.
    os.register_at_fork(after_in_child=_served.clear)

Parcel = tuple[bytes, list[str]]  # A pickled environment, and the tokens that are still in use.
Answer = tuple[int, Any]  # 0 and an outcome, or the id of a process that lacks the environment.


def evaluate(token: str, parcel: Parcel | None, state: Any, action: Any) -> Answer:
    """Runs on a worker."""
    env = _served.get(token, _received.get(token))
    if env is None:
        if parcel is None:
            return os.getpid(), None
        for old in _received.keys() - parcel[1]:
            _received.pop(old, None)
        env = _received[token] = pickle.loads(parcel[0])
    return 0, env.evaluate(state, action)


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
        self.out: dict[Future[Answer], Request] = {}
        self.done: SimpleQueue[Future[Answer]] = SimpleQueue()
        self.parcels: dict[int, Future[Answer]] = {}  # The last for each process that lacked one.
        self.owes_parcel = False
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
            if edge := self.query.ask(0 if self.watches() else min(POLL_SECONDS, self.time_left())):
                if self.evaluations == limits.max_evaluations:
                    self.unsent = Request(*edge)
                else:
                    self.evaluations += 1
                    self.submit(Request(*edge), self.parcel() if self.owes_parcel else None)
                    self.owes_parcel = False
                return
            if not self.query.waiting():
                return
        try:
            future = self.done.get(timeout=max(0, min(POLL_SECONDS, self.time_left())))
        except Empty:
            return
        self.take_in(future)

    def submit(self, edge: Request, parcel: Parcel | None) -> Future[Answer]:
        future = self.executor.submit(evaluate, self.token, parcel, edge.state, edge.action)
        self.out[future] = edge
        future.add_done_callback(self.done.put)
        return future

    def parcel(self) -> Parcel:
        try:
            self.pickled = self.pickled or pickle.dumps(self.env)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise TypeError(f"gepase: the environment cannot be pickled: {error}") from error
        return self.pickled, list(_served)

    def take_in(self, future: Future[Answer]) -> None:
        edge = self.out.pop(future)
        error = future.exception()
        if isinstance(error, Exception) and not isinstance(error, BrokenExecutor):
            # The state may be a wrong guess. The search raises the error if it needs this edge.
            self.query.fail(edge.id, error)
            return
        process, outcome = future.result()
        if process == 0:
            self.query.tell(edge.id, outcome, True)
        elif self.parcels.get(process) in self.out:
            self.submit(edge, None)
        else:
            # If the last parcel went to another process, they may be taking tasks in turns.
            self.owes_parcel = process in self.parcels
            self.parcels[process] = self.submit(edge, self.parcel())

    def time_left(self) -> float:
        timeout = self.limits.timeout
        return math.inf if timeout is None else self.began + timeout - time.monotonic()

    def watches(self) -> bool:
        limits = self.limits
        watched = (limits.max_states, limits.max_expansions, limits.max_cost, self.on_improvement)
        return any(it is not None for it in watched)

    def reached_limit(self) -> Status | None:
        limits = self.limits
        if self.watches() and (limit := self.watch()):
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
        is_news = cost < self.shown_cost or (cost < math.inf and self.query.finished())
        if self.on_improvement is not None and is_news:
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
