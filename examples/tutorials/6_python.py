"""Plans over rocky ground. The collision check is NumPy, and the search is 6_python.cpp."""

import time

import numpy as np
import terrain_planner  # type: ignore[import]
from numpy.typing import NDArray

# A map of 100 m by 100 m, with a rock in every fifth cell but none at the two ends.
ROCKS = np.random.default_rng(1).random((100, 100)) < 0.2
ROCKS[:2] = ROCKS[-2:] = False


def costs_of(sources: NDArray[np.int32], targets: NDArray[np.int32]) -> NDArray[np.float64]:
    """Takes one row (x, y) for each edge. Returns its length, or infinity if it is blocked."""
    # A batch may hold edges from predicted states, even from some that are off the map.
    off_map = ((targets < 0) | (targets > 99)).any(axis=1)
    x0, y0 = sources.clip(0, 99).T
    x1, y1 = targets.clip(0, 99).T
    blocked = off_map | ROCKS[x1, y1] | ROCKS[x0, y1] | ROCKS[x1, y0]
    return np.where(blocked, np.inf, np.sqrt(((targets - sources) ** 2).sum(axis=1)))


for batch_size in (1, 256):
    began = time.perf_counter()
    result = terrain_planner.plan((0, 50), (99, 50), costs_of, batch_size)
    if result["path"] is None:
        raise SystemExit(f"There is no path: {result['status']}")
    print(
        f"batch_size {batch_size:3}: {result['calls']:4} calls, {result['edges']:4} edges, "
        f"{1e3 * (time.perf_counter() - began):5.1f} ms, a path of {result['cost']:.2f} m"
    )
