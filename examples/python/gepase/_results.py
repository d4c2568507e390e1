"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple


class Status(str, Enum):
    """Why a search stopped. Each compares equal to its name."""

    solved = "solved"
    no_path = "no_path"
    timeout = "timeout"
    cancelled = "cancelled"
    evaluation_limit = "evaluation_limit"
    state_limit = "state_limit"
    improving = "improving"
    expansion_limit = "expansion_limit"
    cost_limit = "cost_limit"
    unfinished = "unfinished"

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Path:
    """`states[i + 1]` and `costs[i]` are what `evaluate(states[i], actions[i])` returned."""

    states: list[Any]
    actions: list[Any]
    costs: list[float]
    cost: float


@dataclass(frozen=True)
class Stats:
    """The work of one query, as in C++. Times are in seconds."""

    expansions: int
    evaluations: int
    cheap_evaluations: int
    expensive_evaluations: int
    skipped_edges: int
    states: int
    cheap_time: float
    expensive_time: float
    elapsed: float
    remembered_edges: int
    batches: int
    guided_evaluations: int
    guide_batches: int
    guide_time: float
    mispredictions: int
    inconsistent_edges: int


@dataclass(frozen=True)
class Result:
    """The answer to a query. Test `path` or `status`.

    `path` reaches a goal. Without one, `closest` leads to the state that seems nearest.
    `path.cost` is at most `bound` times the optimum, and no path costs less than `lower_bound`.
    """

    status: Status
    path: Path | None
    closest: Path | None
    bound: float
    stats: Stats
    lower_bound: float


class Request(NamedTuple):
    """An edge for the caller to evaluate. Its state may be a guess, and unreachable."""

    id: int
    state: Any
    action: Any
    expensive: bool


def result_of(parts: tuple[Any, ...]) -> Result:
    """Takes the tuple that the C++ module makes."""
    status, path, closest, bound, stats, lower_bound = parts
    return Result(
        Status(status),
        Path(*path) if path else None,
        Path(*closest) if closest else None,
        bound,
        Stats(*stats),
        lower_bound,
    )
