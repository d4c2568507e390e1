"""Python: a whole environment with no C++, whose edges NumPy checks in batches.

To run a copy, install the package first: pip install examples/python
"""

import math
from collections.abc import Sequence

import gepase
import numpy as np

Cell = tuple[int, int]
MOVES = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]


class Rocks:
    """A map of 100 m by 100 m, with a rock in every fifth cell but none at the two ends."""

    def __init__(self, goal: Cell) -> None:
        self.goal = goal
        self.rocks = np.random.default_rng(1).random((100, 100)) < 0.2
        self.rocks[:2] = self.rocks[-2:] = False

    def actions(self, _cell: Cell) -> list[Cell]:
        return MOVES

    def heuristic(self, cell: Cell) -> float:
        return math.dist(cell, self.goal)

    def is_goal(self, cell: Cell) -> bool:
        return cell == self.goal

    def predict(self, cell: Cell, move: Cell) -> tuple[Cell, float]:
        """Where the edge leads if nothing is in the way, and its cost."""
        return (cell[0] + move[0], cell[1] + move[1]), math.hypot(*move)

    def evaluate_batch(
        self, cells: Sequence[Cell], moves: Sequence[Cell]
    ) -> list[tuple[Cell, float] | None]:
        """One outcome for each edge. An `evaluate(cell, move)` for one edge would do too."""
        sources = np.array(cells)
        targets = sources + np.array(moves)
        # A batch may hold edges from predicted states, even from some that are off the map.
        off_map = ((targets < 0) | (targets > 99)).any(axis=1)
        x0, y0 = sources.clip(0, 99).T
        x1, y1 = targets.clip(0, 99).T
        blocked = off_map | self.rocks[x1, y1] | self.rocks[x0, y1] | self.rocks[x1, y0]
        return [
            None if is_blocked else self.predict(cell, move)
            for cell, move, is_blocked in zip(cells, moves, blocked)
        ]


for batch_size in (1, 256):
    # The answer is the same at every batch size. Give every query a limit.
    result = gepase.plan(Rocks((99, 50)), (0, 50), weight=1.2, batch_size=batch_size, timeout=10)
    stats = result.stats
    if result.path is None or stats.mispredictions + stats.inconsistent_edges > 0:
        raise SystemExit(f"Something is wrong: {result.status}, {stats}")
    print(
        f"batch_size {batch_size:3}: {stats.batches:4} calls, {stats.evaluations:4} edges, "
        f"{1e3 * stats.elapsed:5.1f} ms, a path of {result.path.cost:.2f} m"
    )
