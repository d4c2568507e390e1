#include "grid/drive.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <iostream>
#include <vector>

#include "grid/report.hpp"

namespace grid {
namespace {

class Drive {
 public:
  explicit Drive(const Request& request)
      : flags_(request.flags),
        world_(*request.problems.front().world),
        env_(world_, request.motion, request.problems.front().goal),
        unseen_(request.boxes),
        route_{request.problems.front().start},
        with_cache_(flags_, cache_),
        without_cache_(flags_) {}

  /// Whether the robot reached the goal.
  bool run() {
    if (!flags_.json) {
      std::printf("A robot plans again whenever it sees a new box, at weight %g.\n\n",
                  flags_.options.weight);
      std::printf("%4s %11s %5s %9s %9s %12s %13s\n", "plan", "from", "boxes", "cost", "forgotten",
                  "evaluations", "with no cache");
    }
    look_around();
    while (true) {
      const Result result = plan();
      if (!result.path) return false;
      if (follow(result.path->states)) return true;
    }
  }

  void finish(bool arrived) const {
    const std::string summary = std::string(arrived ? "Arrived" : "Stopped") + " after " +
                                std::to_string(route_.size() - 1) + " steps and " +
                                std::to_string(plans_) + " plans: " + std::to_string(evaluations_) +
                                " evaluations with the cache, " +
                                std::to_string(cold_evaluations_) + " without";
    with_cache_.write_trace();
    if (!flags_.svg.empty()) {
      example::write_file(flags_.svg, picture_.draw(env_, route_.front(), route_, summary));
    }
    if (flags_.json) return;
    std::printf("\n%s.\nThe picture of the route is in %s\n", summary.c_str(), flags_.svg.c_str());
  }

 private:
  /// Puts the boxes in sight into the world. Returns whether there were any.
  bool look_around() {
    // At least one step, or the robot would walk into what it has not seen.
    const int sight = world_.reach() + 2 * env_.motion().step;
    const auto seen = std::partition(unseen_.begin(), unseen_.end(), [&](const Box& box) {
      return !box.is_within(sight, route_.back());
    });
    if (seen == unseen_.end()) return false;
    for (auto box = seen; box != unseen_.end(); ++box) {
      world_.boxes().push_back(*box);
      forgotten_ += cache_.forget_if([&](Cell from, Environment::Action action) {
        return env_.may_touch(from, action, *box);
      });
    }
    unseen_.erase(seen, unseen_.end());
    return true;
  }

  /// Steps along the path until it ends, and returns true, or until a new box comes in sight.
  bool follow(const std::vector<Cell>& path) {
    for (std::size_t step = 1; step < path.size(); ++step) {
      route_.push_back(path[step]);
      if (step + 1 < path.size() && look_around()) return false;
    }
    return true;
  }

  Result plan() {
    const std::array starts{route_.back()};
    const Result cold = without_cache_.solve(env_, starts, Watcher{nullptr});
    Result result = with_cache_.solve(env_, starts, Watcher{&picture_});
    report(result, cold);
    ++plans_;
    evaluations_ += result.stats.evaluations;
    cold_evaluations_ += cold.stats.evaluations;
    forgotten_ = 0;
    return result;
  }

  void report(const Result& result, const Result& cold) const {
    if (!flags_.json) {
      std::printf("%4zu %11s %5zu %9s %9zu %12zu %13zu\n", plans_,
                  position_json(world_, route_.back()).dump().c_str(), world_.boxes().size(),
                  cost_cell(result).c_str(), forgotten_, result.stats.evaluations,
                  cold.stats.evaluations);
      std::fflush(stdout);
      return;
    }
    example::Json line = {{"plan", plans_}, {"boxes", example::Json::array()}};
    for (const Box& box : world_.boxes()) {
      line["boxes"].push_back({box.low.x, box.low.y, box.high.x, box.high.y});
    }
    line["forgotten_edges"] = forgotten_;
    line["remembered_edges"] = result.stats.remembered_edges;
    line.update(result_json(world_, result, with_cache_));
    line["without_cache"] = result_json(world_, cold, without_cache_);
    std::cout << example::json_line(line) << std::endl;
  }

  const example::CommonFlags& flags_;
  World world_;  // As the robot knows it.
  Environment env_;
  std::vector<Box> unseen_;
  std::vector<Cell> route_;
  gepase::EdgeCache<Environment> cache_;
  Solver with_cache_;
  Solver without_cache_;
  Picture picture_;
  std::size_t plans_ = 0;
  std::size_t forgotten_ = 0;  // Since the last plan.
  std::size_t evaluations_ = 0;
  std::size_t cold_evaluations_ = 0;
};

}  // namespace

int drive(const Request& request) {
  Drive robot(request);
  const bool arrived = robot.run();
  robot.finish(arrived);
  return arrived ? example::exit_all_solved : example::exit_some_unsolved;
}

}  // namespace grid
