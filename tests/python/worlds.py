"""Small environments, and Dijkstra's algorithm to judge the answers."""

import math
import random
from heapq import heappop, heappush

MOVES = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]


class Unpredicted:
    """A square with rocks, and mud that costs more than `predict` says."""

    def __init__(self, seed=0, side=16):
        dice = random.Random(seed)
        self.goal = (side - 1, side - 1)
        self.prices = {
            (x, y): dice.choice([1, 1, 1, 3, None]) for x in range(side) for y in range(side)
        }
        self.prices[self.goal] = 1

    def actions(self, _cell):
        return MOVES

    def evaluate(self, cell, move):
        target = (cell[0] + move[0], cell[1] + move[1])
        price = self.prices.get(target)
        return price and (target, price * math.hypot(*move))

    def heuristic(self, cell):
        return math.dist(cell, self.goal)

    def is_goal(self, cell):
        return cell == self.goal


class Field(Unpredicted):
    def predict(self, cell, move):
        return (cell[0] + move[0], cell[1] + move[1]), math.hypot(*move)

    def evaluate_batch(self, cells, moves):
        return map(self.evaluate, cells, moves)


class Line:
    """The whole numbers from 0, without end."""

    def __init__(self, goal=5):
        self.goal = goal

    def actions(self, _x):
        return (1,)

    def evaluate(self, x, step):
        return x + step, 1

    def predict(self, x, step):
        return x + step, 1

    def heuristic(self, _x):
        return 0

    def is_goal(self, x):
        return x == self.goal


def optimum(env):
    queue, seen = [(0, (0, 0))], set()
    while queue:
        cost, cell = heappop(queue)
        if env.is_goal(cell):
            return cost
        if cell not in seen:
            seen.add(cell)
            for outcome in filter(None, (env.evaluate(cell, move) for move in MOVES)):
                heappush(queue, (cost + outcome[1], outcome[0]))
    return math.inf


def answer(result):
    """All that must not depend on how the edges are evaluated."""
    return result.status, result.path, result.bound, result.lower_bound, result.stats.expansions
