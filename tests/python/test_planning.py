import math
import re
from dataclasses import dataclass, field, fields
from pathlib import Path

import gepase
import numpy as np
import pytest
from worlds import Field, Line, Unpredicted, answer, optimum


def replays(env, path):
    steps = zip(path.states, path.actions, path.states[1:], path.costs)
    return all(env.evaluate(state, action) == (to, cost) for state, action, to, cost in steps)


@pytest.mark.parametrize("has_guide", [False, True])
@pytest.mark.parametrize("is_consistent", [False, True])
@pytest.mark.parametrize("is_exact", [False, True])
def test_each_kind_of_environment_keeps_its_bound_and_has_one_answer(
    has_guide, is_consistent, is_exact
):
    above_optimum = 0
    for seed in range(12):
        env = Field(seed)
        env.heuristic_is_consistent, env.predict_is_exact = is_consistent, is_exact
        env.guide_heuristic = (lambda cell: 30 - 2 * min(cell)) if has_guide else None
        if not is_exact:
            env.predict = lambda cell, move: ((cell[0] + move[0], cell[1]), 1)
        best = optimum(env)
        result = gepase.plan(env, (0, 0), weight=2)
        assert answer(gepase.plan(env, (0, 0), weight=2, batch_size=16)) == answer(result)
        assert result.stats.mispredictions == result.stats.inconsistent_edges == 0
        assert result.status == ("solved" if best < math.inf else "no_path")
        if result.path:
            assert replays(env, result.path)
            assert result.lower_bound <= best + 1e-9
            assert result.bound <= 2 if is_consistent else result.bound == math.inf
            above_optimum += result.path.cost > best + 1e-9
    assert above_optimum >= 2


def test_only_four_members_are_needed_and_is_expensive_takes_either_form():
    env = Unpredicted(1)
    assert gepase.plan(env, (0, 0)).path.cost == pytest.approx(optimum(env))
    for is_expensive in (lambda move, test=all: test(move), lambda _cell, move: all(move)):
        env.is_expensive = is_expensive
        stats = gepase.plan(env, (0, 0)).stats
        assert 0 < stats.cheap_evaluations < stats.evaluations


def test_an_anytime_search_reports_better_paths_up_to_the_optimum():
    env, reports = Field(1, 30), []
    result = gepase.plan(env, (0, 0), weight=10, on_improvement=reports.append)
    costs = [report.path.cost for report in reports]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1] == result.path.cost
    assert (reports[0].status, result.bound) == ("improving", 1)
    assert result.path.cost == pytest.approx(optimum(env))


def test_each_limit_ends_an_endless_search():
    for status, limit in {
        "timeout": {"timeout": 0},
        "cancelled": {"cancel": lambda: True},
        "evaluation_limit": {"max_evaluations": 9},
        "state_limit": {"max_states": 9},
        "expansion_limit": {"max_expansions": 9},
        "cost_limit": {"max_cost": 9},
    }.items():
        result = gepase.plan(Line(-1), 0, **limit)
        assert (result.status, f"{result.status}", result.path) == (status, status, None)
        assert result.closest.states == [0]


def test_a_cache_saves_the_edges_that_it_has_not_forgotten():
    env, cache = Field(1), gepase.EdgeCache()
    first = gepase.plan(env, (0, 0), cache=cache)
    assert cache.size() == first.stats.evaluations
    forgotten = cache.forget_if(lambda cell, _move: cell == (0, 0))
    second = gepase.plan(env, (0, 0), cache=cache)
    assert answer(second) == answer(first) and second.stats.evaluations == forgotten > 0
    env.predict_is_exact = False
    with pytest.raises(ValueError, match="cache"):
        gepase.plan(env, (0, 0), cache=cache)
    cache.clear()
    assert gepase.plan(env, (0, 0), cache=cache).stats.remembered_edges == 0


def test_ask_and_tell_give_the_answer_of_plan():
    env = Field(1)
    search, out = gepase.Search(env, (0, 0), weight=2), []
    lost = search.ask()
    search.withdraw(lost.id)
    with pytest.raises(ValueError, match="not that of an edge that is out"):
        search.tell(lost.id, None)
    while not search.finished():
        assert search.result().status == "unfinished"
        if len(out) < 8 and (edge := search.ask()):
            out.append(edge)
        elif not search.finished():
            assert len(out) == 8 or search.waiting()
            edge = out.pop(len(out) // 2)
            search.tell(edge.id, env.evaluate(edge.state, edge.action))
    assert answer(search.result()) == answer(gepase.plan(env, (0, 0), weight=2))


@dataclass(frozen=True)
class Binned:
    cell: tuple
    pose: tuple = field(compare=False)


@dataclass
class Holder:
    pose: np.ndarray


def cell_of(pose):
    return round(pose[0]), round(pose[1])


@pytest.mark.parametrize(
    "make, pose_of, has_key",
    [
        (tuple, tuple, True),
        (np.array, tuple, True),
        (lambda pose: Holder(np.array(pose)), lambda state: tuple(state.pose), True),
        (lambda pose: Binned(cell_of(pose), pose), lambda state: state.pose, False),
    ],
)
def test_paths_through_bins_replay_exactly(make, pose_of, has_key):
    class Drifting(Field):
        def predict(self, state, move):
            x, y = pose_of(state)
            return make((x + 1.13 * move[0], y + 1.07 * move[1])), 1.2 * math.hypot(*move)

        def evaluate(self, state, move):
            to, cost = self.predict(state, move)
            price = self.prices.get(cell_of(pose_of(to)))
            return price and (to, price * cost)

        def heuristic(self, state):
            return max(0, math.dist(pose_of(state), self.goal) - 2)

        def is_goal(self, state):
            return self.heuristic(state) == 0

    improved = 0
    for seed in range(6):
        env, cache, reports = Drifting(seed), gepase.EdgeCache(), []
        env.key = (lambda state: cell_of(pose_of(state))) if has_key else None
        start = make((0.0, 0.0))
        gepase.plan(env, start, weight=5, cache=cache, batch_size=8, on_improvement=reports.append)
        for path in (report.path for report in reports):
            for state, action, to in zip(path.states, path.actions, path.states[1:]):
                assert pose_of(env.evaluate(state, action)[0]) == pose_of(to)
        improved += len({report.path.cost for report in reports}) > 1
        assert gepase.plan(env, start, weight=5, cache=cache).stats.evaluations == 0
    assert improved >= 3


def test_a_result_has_the_members_of_the_one_in_cpp():
    header = (Path(__file__).parents[2] / "include/gepase/result.hpp").read_text()

    def names_in(start, pattern):
        return re.findall(pattern, header.split(start)[1].split("\n};")[0], re.MULTILINE)

    for kind in (gepase.Stats, gepase.Path, gepase.Result):
        members = names_in(f"struct {kind.__name__} {{", r"^  [^/\n]*? (\w+)(?: =|{)")
        assert members == [member.name for member in fields(kind)]
    assert names_in("enum class Status {", r"^  (\w+),") == list(gepase.Status)


@pytest.mark.parametrize("predicted, actual", [(1.0, 1), (0.0, -0.0)])
def test_a_path_has_the_very_state_that_evaluate_gave(predicted, actual):
    env = Line()
    env.predict = lambda _state, _step: ((predicted,), 1)
    env.evaluate = lambda _state, _step: ((actual,), 1)
    env.is_goal = lambda state: state != "start"
    assert repr(gepase.plan(env, "start").path.states[1]) == repr((actual,))
