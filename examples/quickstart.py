import gepase


class Corridor:
    """A robot walks along a corridor, and must jump over the pit at 10."""

    def actions(self, x: int) -> list[int]:
        return [-1, 1, 5]

    def evaluate(self, x: int, step: int) -> tuple[int, float] | None:
        return None if x + step == 10 else (x + step, 1.0)  # your slow call

    def heuristic(self, x: int) -> float:
        return abs(42 - x) / 5

    def is_goal(self, x: int) -> bool:
        return x == 42


result = gepase.plan(Corridor(), 0, weight=2, timeout=1.0)
print(result.status, result.path and result.path.states)
