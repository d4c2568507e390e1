"""The benchmark's environment: a robot crosses a yard of boxes, with 16 moves."""

import math
import random
from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

Cell = tuple[int, int]
Outcome = tuple[Cell, float] | None
MOVES = [(x, y) for x in range(-2, 3) for y in range(-2, 3) if math.gcd(x, y) == 1]
SHARES = (0.3, 0.7, 1.0)  # Of an edge, where it is checked.


class Yard:
    """Each call first computes for `rounds` steps of Python, as a finer check would."""

    def __init__(self, seed: int, side: int, rounds: int = 0) -> None:
        dice = random.Random(seed)
        self.side, self.rounds = side, rounds
        self.start = (0, dice.randrange(side))
        self.goal = (side - 1, dice.randrange(side))
        # One cell of wall lies around it, and the strips at its two ends are free.
        self.blocked = np.ones((side + 2, side + 2), dtype=bool)
        self.blocked[1:-1, 1:-1] = False
        for _ in range(side * side // 150):
            x, y = dice.randrange(3, side - 6), dice.randrange(side)
            self.blocked[x : x + dice.randint(2, 5), y : y + dice.randint(2, 16)] = True
        self.free = {(int(x) - 1, int(y) - 1) for x, y in np.argwhere(~self.blocked)}
        self.steps = {
            move: [(round(move[0] * share), round(move[1] * share)) for share in SHARES]
            for move in MOVES
        }

    def actions(self, _cell: Cell) -> list[Cell]:
        return MOVES

    def heuristic(self, cell: Cell) -> float:
        return math.dist(cell, self.goal)

    def is_goal(self, cell: Cell) -> bool:
        return cell == self.goal

    def predict(self, cell: Cell, move: Cell) -> tuple[Cell, float]:
        return (cell[0] + move[0], cell[1] + move[1]), math.hypot(*move)

    def evaluate(self, cell: Cell, move: Cell) -> Outcome:
        spin(self.rounds)
        for x, y in self.steps[move]:
            if (cell[0] + x, cell[1] + y) not in self.free:
                return None
        return self.predict(cell, move)

    def evaluate_batch(self, cells: Sequence[Cell], moves: Sequence[Cell]) -> list[Outcome]:
        spin(self.rounds)
        offsets = np.rint(np.array(moves)[:, None] * np.array(SHARES)[:, None]).astype(int)
        points = (np.array(cells)[:, None] + offsets + 1).clip(0, self.side + 1)
        blocked = self.blocked[points[..., 0], points[..., 1]].any(axis=1).tolist()
        predict = self.predict
        return [
            None if no else predict(cell, move) for cell, move, no in zip(cells, moves, blocked)
        ]


class GuidedYard(Yard):
    """Its guide is Dijkstra on blocks of 3 by 3 cells, where a wall only raises the price."""

    def __init__(self, seed: int, side: int, rounds: int = 0) -> None:
        super().__init__(seed, side, rounds)
        self.to_go: dict[Cell, float] = {}
        queue = [(0.0, (self.goal[0] // 3, self.goal[1] // 3))]
        while queue:
            cost, (x, y) = heappop(queue)
            if (x, y) in self.to_go or not (0 <= 3 * x < side and 0 <= 3 * y < side):
                continue
            self.to_go[x, y] = cost
            price = 3 if (3 * x + 1, 3 * y + 1) in self.free else 30
            for dx, dy in (move for move in MOVES if math.hypot(*move) < 2):
                heappush(queue, (cost + price * math.hypot(dx, dy), (x + dx, y + dy)))

    def guide_heuristic(self, cell: Cell) -> float:
        block = self.to_go.get((cell[0] // 3, cell[1] // 3), math.inf)
        return block or self.heuristic(cell)


def spin(rounds: int) -> None:
    bits = 1
    for _ in range(rounds):
        bits = (bits * 31 + 7) % 1009
