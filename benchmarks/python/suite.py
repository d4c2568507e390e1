"""The Python package beside weighted A* on heapq. Prints a Markdown table."""

import argparse
import math
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any

import gepase
from rivals import batched_astar, lazy_astar
from yard import Cell, GuidedYard, Yard, spin

WEIGHT = 2


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = call()
    return time.perf_counter() - began, result


def checked_cost(env: Yard, path: list[Cell]) -> float:
    moves = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(path)]
    if (
        path[0] != env.start
        or path[-1] != env.goal
        or not all(env.evaluate_batch(path[:-1], moves))
    ):
        raise RuntimeError("a path does not replay")
    return sum(math.hypot(*move) for move in moves)


def ours(env: Yard, options: dict[str, Any]) -> list[Cell]:
    path = gepase.plan(env, env.start, weight=WEIGHT, timeout=3600, **options).path
    return path.states if path else []


def race(name: str, envs: list[Yard], repeats: int, **options: Any) -> None:
    """The two take turns, and each one's best time counts."""
    rival = batched_astar if "batch_size" in options else lazy_astar
    seconds, costs = [0.0, 0.0], [0.0, 0.0]
    for env in envs:
        estimate = getattr(env, "guide_heuristic", env.heuristic)
        searches = (partial(rival, env, estimate, WEIGHT), partial(ours, env, options))
        turns = [[timed(search) for search in searches] for _ in range(repeats)]
        for who in (0, 1):
            seconds[who] += min(turn[who][0] for turn in turns) / len(envs)
            costs[who] += checked_cost(env, turns[0][who][1])
    print(
        f"| {name} | {1e3 * seconds[0]:.1f} | {1e3 * seconds[1]:.1f} "
        f"| {seconds[1] / seconds[0]:.2f} | {costs[1] / costs[0]:.2f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one small yard")
    parser.add_argument("--tuning", action="store_true", help="seeds from 101")
    flags = parser.parse_args()
    first = 101 if flags.tuning else 1
    millisecond = round(100 / min(timed(partial(spin, 100_000))[0] for _ in range(5)))

    def yards(kind: type[Yard], side: int, rounds: int = 0) -> list[Yard]:
        if flags.quick:
            return [kind(first, 20, rounds)]
        return [kind(seed, side, rounds) for seed in range(first, first + 10)]

    print("\n### Python, w = 2\n\n| Edges | heapq, ms | gepase, ms | Time | Cost |")
    print("|---|---|---|---|---|")
    race("1 ms", yards(Yard, 100, millisecond), 1)
    race("1 ms, with a guide", yards(GuidedYard, 100, millisecond), 1)
    with ProcessPoolExecutor(2) as pool:
        pool.submit(spin, 0).result()
        race("5 ms, two processes", yards(Yard, 100, 5 * millisecond), 1, executor=pool, workers=2)
    slow_calls = yards(Yard, 100, millisecond)
    race("NumPy in batches, and 1 ms for each call", slow_calls, 3, batch_size=256)
    for side in (100, 400):
        race(f"NumPy in batches, {side} cells wide", yards(Yard, side), 5, batch_size=256)
        race(f"Free, {side} cells wide", yards(Yard, side), 5)


if __name__ == "__main__":
    main()
