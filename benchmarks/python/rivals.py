"""What a good engineer would write in Python instead: weighted A* on heapq."""

import math
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

from yard import Cell, Yard

Estimate = Callable[[Cell], float]


def path_to(cell: Cell | None, parents: dict[Cell, Cell | None]) -> list[Cell]:
    path = []
    while cell is not None:
        path.append(cell)
        cell = parents[cell]
    return path[::-1]


def lazy_astar(env: Yard, estimate: Estimate, weight: float) -> list[Cell]:
    """Queues each edge at its predicted cost, and evaluates it only when it comes to the front."""
    predict, evaluate = env.predict, env.evaluate
    parents: dict[Cell, Cell | None] = {}
    estimates: dict[Cell, float] = {}
    ties = count(0, -1)
    queue: list[tuple[float, float, int, float, Cell, Cell | None, Cell]] = [
        (0, 0, 1, 0, env.start, None, (0, 0))
    ]
    while queue:
        _, _, _, g, cell, parent, move = heappop(queue)
        if cell in parents or (parent is not None and evaluate(parent, move) is None):
            continue
        parents[cell] = parent
        if env.is_goal(cell):
            return path_to(cell, parents)
        for move in env.actions(cell):
            target, cost = predict(cell, move)
            if target in parents:
                continue
            h = estimates.get(target)
            if h is None:
                h = estimates[target] = estimate(target)
            heappush(queue, (g + cost + weight * h, h, next(ties), g + cost, target, cell, move))
    return []


def batched_astar(env: Yard, estimate: Estimate, weight: float) -> list[Cell]:
    """One call for each expansion, with the edges that could improve their targets."""
    predict = env.predict
    parents: dict[Cell, Cell | None] = {env.start: None}
    best = {env.start: 0.0}
    closed = set()
    queue = [(0.0, 0.0, env.start)]
    while queue:
        cell = heappop(queue)[2]
        if cell in closed:
            continue
        closed.add(cell)
        if env.is_goal(cell):
            return path_to(cell, parents)
        g = best[cell]
        moves = []
        for move in env.actions(cell):
            target, cost = predict(cell, move)
            if target not in closed and g + cost < best.get(target, math.inf):
                moves.append(move)
        for outcome in env.evaluate_batch([cell] * len(moves), moves) if moves else ():
            if outcome is not None:
                target, cost = outcome
                best[target], parents[target] = g + cost, cell
                h = estimate(target)
                heappush(queue, (g + cost + weight * h, h, target))
    return []
