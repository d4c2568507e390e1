"""Checks what the user passes in, so that an error names its cause."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

REQUIRED = ("actions", "heuristic", "is_goal")
OPTIONAL = ("evaluate", "evaluate_batch", "predict", "guide_heuristic", "is_expensive", "key")
PROMISES = ("heuristic_is_consistent", "predict_is_exact")


def members_of(env: object) -> dict[str, Any]:
    """Each member by its name. One that is left out is None, or True for a promise."""
    members: dict[str, Any] = {name: getattr(env, name, None) for name in REQUIRED + OPTIONAL}
    for name, member in members.items():
        if member is None and name in REQUIRED:
            raise TypeError(f"gepase: the environment needs a method {name}(state)")
        check_function(name, member)
    if hasattr(env, "guide_heuristic_batch") and members["guide_heuristic"] is None:
        raise TypeError("gepase: Python has no guide_heuristic_batch. Write guide_heuristic(state)")
    for name in PROMISES:
        promise = getattr(env, name, True)
        if promise not in (True, False):
            raise TypeError(f"gepase: {name} must be True or False, not {promise!r}")
        members[name] = bool(promise)
    is_expensive = members["is_expensive"]
    if is_expensive is not None and not needs_two(is_expensive):
        members["is_expensive"] = lambda _state, action: is_expensive(action)
    return members


def needs_two(function: Callable[..., object]) -> bool:
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        return True
    except ValueError:
        pass  # It is native code with no signature.
    return False


def check_function(name: str, value: object) -> None:
    if value is not None and not callable(value):
        raise TypeError(f"gepase: {name} must be a function, not {value!r}")


def given(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def check_numbers(**values: object) -> None:
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"gepase: {name} must be a number, not {value!r}")
        if math.isnan(value):
            raise ValueError(f"gepase: {name} is NaN")


def check_counts(least: int, **values: object) -> None:
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise TypeError(f"gepase: {name} must be a whole number, not {value!r}")
        if not least <= int(value) < 2**63:
            raise ValueError(f"gepase: {name} must be from {least} to 2**63 - 1, not {value}")
