import math
from concurrent.futures import ThreadPoolExecutor

import gepase
import numpy as np
import pytest
from worlds import Line


def line_with(**members):
    env = Line()
    vars(env).update(members)
    return env


@pytest.mark.parametrize("member", ["actions", "evaluate", "heuristic", "is_goal"])
def test_a_missing_member_is_named(member):
    with pytest.raises(TypeError, match=f"needs a method {member}"):
        gepase.plan(line_with(**{member: None}), 0)


WRONG_NUMBERS = [True, np.True_, np.ma.masked, np.ma.array(1.0, mask=True), None, "1", np.ones(2)]
WRONG_OUTCOMES = [False, 1, (1, 1, 1), "ab", ([1], 1), (np.ones(2), 1)]


@pytest.mark.parametrize(
    "outcome", WRONG_OUTCOMES + [(1, cost) for cost in WRONG_NUMBERS], ids=repr
)
def test_a_wrong_outcome_names_its_member(outcome):
    for member in ("evaluate", "predict"):
        with pytest.raises(TypeError, match=f"gepase: {member} must"):
            gepase.plan(line_with(**{member: lambda _x, _step: outcome}), 0)
    with pytest.raises(TypeError, match="evaluate_batch must"):
        gepase.plan(line_with(evaluate_batch=lambda xs, _: [outcome] * len(xs)), 0, batch_size=4)
    with ThreadPoolExecutor(1) as pool, pytest.raises(TypeError, match="evaluate must"):
        gepase.plan(line_with(evaluate=lambda _x, _step: outcome), 0, executor=pool)
    search = gepase.Search(Line(), 0)
    edge = search.ask()
    with pytest.raises(TypeError, match="tell"):
        search.tell(edge.id, outcome)
    search.tell(edge.id, (1, 1))


@pytest.mark.parametrize("value", WRONG_NUMBERS, ids=repr)
@pytest.mark.parametrize("member", ["heuristic", "guide_heuristic"])
def test_a_wrong_estimate_names_its_member(member, value):
    with pytest.raises(TypeError, match=f"gepase: {member} must"):
        gepase.plan(line_with(**{member: lambda _x: value}), 0)


@pytest.mark.parametrize("cost", [2, np.float32(2), np.int64(2), np.array(2.0)], ids=repr)
def test_any_real_number_is_a_cost(cost):
    assert gepase.plan(line_with(evaluate=lambda x, _: [x + 1, cost]), 0).path.cost == 10


@pytest.mark.parametrize(
    "members, options, error, message",
    [
        ({"actions": lambda _: 3}, {}, TypeError, "actions must"),
        ({"predict": 3}, {}, TypeError, "predict must be a function"),
        ({"key": lambda x: [x]}, {}, TypeError, "key must"),
        ({"is_goal": lambda _: np.ones(2)}, {}, TypeError, "is_goal must"),
        ({"is_goal": lambda _: [False]}, {}, TypeError, "is_goal must"),
        ({"is_goal": lambda _: None}, {}, TypeError, "is_goal must"),
        ({"is_goal": lambda _: np.ma.masked}, {}, TypeError, "is_goal must"),
        ({}, {"batch_size": None}, TypeError, "batch_size"),
        ({"predict_is_exact": "no"}, {}, TypeError, "predict_is_exact"),
        ({"evaluate": lambda x, _: (x + 1, -1)}, {}, ValueError, "evaluate.*negative"),
        ({"heuristic": lambda _: math.nan}, {}, ValueError, "heuristic.*NaN"),
        ({}, {"batch_size": 4}, TypeError, "evaluate_batch"),
        (
            {"evaluate_batch": lambda *_: []},
            {"batch_size": 4},
            ValueError,
            "evaluate_batch returned 0",
        ),
        ({"evaluate_batch": lambda *_: None}, {"batch_size": 4}, TypeError, "evaluate_batch must"),
        ({}, {"weight": 0.5}, ValueError, "weight"),
        ({}, {"weight": "2"}, TypeError, "weight"),
        ({}, {"timeout": math.nan}, ValueError, "timeout"),
        ({}, {"max_evaluations": -1}, ValueError, "max_evaluations"),
        ({}, {"workers": 2}, ValueError, "executor"),
        ({}, {"cache": {}}, TypeError, "cache"),
    ],
)
def test_other_slips_name_their_cause(members, options, error, message):
    with pytest.raises(error, match=message):
        gepase.plan(line_with(**members), 0, **options)


def test_an_unhashable_start_points_to_key():
    with pytest.raises(TypeError, match="start must .* key"):
        gepase.plan(Line(), np.zeros(2))


@pytest.mark.parametrize(
    "member", ["actions", "evaluate", "heuristic", "is_goal", "predict", "key"]
)
def test_an_exception_reaches_the_caller_unchanged(member):
    error = KeyError("mine")

    def fail(*_):
        raise error

    with pytest.raises(KeyError) as caught:
        gepase.plan(line_with(**{member: fail}), 0)
    assert caught.value is error and caught.traceback[-1].name == "fail"


def test_a_wrong_outcome_from_a_guessed_state_is_no_error():
    asked = []

    def evaluate_batch(xs, _steps):
        asked.extend(xs)
        return [None if x == 0 else (x + 1, np.ma.masked) for x in xs]

    result = gepase.plan(line_with(evaluate_batch=evaluate_batch), 0, batch_size=4)
    assert result.status == "no_path" and len(asked) > 1
