#include "arm/search/shortener.hpp"

#include <algorithm>
#include <cmath>

namespace arm {
namespace {

/// Most tries on a path that is taut are given up before any check. This many for each line that
/// may be checked end the work on it.
constexpr std::size_t tries_per_line = 8;

/// Each shortcut adds up to two poses, and each pose a line to check. So after this many tries the
/// needless ones are dropped.
constexpr std::size_t tries_between_drops = 64;

/// Inverse kinematics takes as long as several checks, so only one try in so many moves the end.
constexpr std::size_t tries_between_ends = 8;

/// A line that is blocked is found out after a few poses.
constexpr double blocked_line_work = 0.25;

/// A part of the way from one value of a joint to another.
double between(const Arm& arm, std::size_t variable, double from, double to, double part) {
  return std::lerp(from, arm.wraps(variable) ? from + arm.change(variable, from, to) : to, part);
}

}  // namespace

double path_length(const Arm& arm, const std::vector<Joints>& path) {
  double length = 0;
  for (std::size_t to = 1; to < path.size(); ++to) length += arm.distance(path[to - 1], path[to]);
  return length;
}

Shortener::Shortener(const Problem& problem, CollisionChecker& checker,
                     const gepase::Context& context)
    : problem_(problem), arm_(problem.arm), checker_(checker), context_(context), ik_(arm_) {}

void Shortener::shorten(Path& path, std::size_t lines, double least_gain) {
  const double limit = work_ + static_cast<double>(lines);
  for (std::size_t count = 0; count < tries_per_line * lines && work_ < limit; ++count) {
    if (path.size() < 2 || context_.stop_requested()) return;
    if (count % tries_between_drops == 0) drop_poses(path);
    const double gain = least_gain * path_length(arm_, path);
    if (count % tries_between_ends == 0) try_other_end(path, gain);
    if (path.size() > 2) try_shortcut(path, gain);
  }
  drop_poses(path);
}

Shortener::Point Shortener::point_at(const Path& path, double distance) const {
  for (std::size_t line = 0; line + 1 < path.size(); ++line) {
    const double length = arm_.distance(path[line], path[line + 1]);
    if (distance < length) {
      Joints joints = path[line];
      for (std::size_t variable = 0; distance > 0 && variable < joints.size(); ++variable) {
        joints[variable] =
            between(arm_, variable, joints[variable], path[line + 1][variable], distance / length);
      }
      return {line, std::move(joints)};
    }
    distance -= length;
  }
  return {path.size() - 2, path.back()};
}

void Shortener::drop_poses(Path& path) {
  Path kept = {path.front()};
  for (std::size_t index = 1; index + 1 < path.size(); ++index) {
    if (context_.stop_requested() || !is_line_free(kept.back(), path[index + 1])) {
      kept.push_back(path[index]);
    }
  }
  kept.push_back(path.back());
  path = std::move(kept);
}

void Shortener::try_shortcut(Path& path, double least_gain) {
  // A little beyond the ends, so that these are drawn too.
  const double length = path_length(arm_, path);
  const double one = length * uniform(random_, -0.1, 1.1);
  const double other = length * uniform(random_, -0.1, 1.1);
  const Point from = point_at(path, std::min(one, other));
  const Point to = point_at(path, std::max(one, other));
  if (from.line == to.line) return;
  const auto first = path.begin() + static_cast<std::ptrdiff_t>(from.line) + 1;
  const auto last = path.begin() + static_cast<std::ptrdiff_t>(to.line) + 1;
  Path piece = {from.joints};
  piece.insert(piece.end(), first, last);
  piece.push_back(to.joints);

  const double before = path_length(arm_, piece);
  straighten(piece);
  if (path_length(arm_, piece) >= before - least_gain || !is_free(piece)) return;
  path.insert(path.erase(first, last), piece.begin(), piece.end());
  path.erase(std::unique(path.begin(), path.end()), path.end());
}

/// In one of three ways: all the joints, one joint, or all of them a part of the way. The last two
/// still gain where an obstacle holds the path to its bend.
void Shortener::straighten(Path& piece) {
  const auto way = random_() % 4;
  if (way == 0) {
    piece.erase(piece.begin() + 1, piece.end() - 1);
    return;
  }
  const bool one_joint = way > 1;
  const std::size_t chosen = random_() % arm_.size();
  const double strength = one_joint ? 1 : uniform(random_, 0.1, 0.6);
  const Path old = piece;
  const double length = path_length(arm_, old);
  double distance = 0;
  for (std::size_t index = 1; index + 1 < old.size(); ++index) {
    distance += arm_.distance(old[index - 1], old[index]);
    for (std::size_t variable = 0; variable < arm_.size(); ++variable) {
      if (one_joint && variable != chosen) continue;
      const double straight =
          between(arm_, variable, old.front()[variable], old.back()[variable], distance / length);
      piece[index][variable] = between(arm_, variable, old[index][variable], straight, strength);
    }
  }
}

/// Where a goal allows many poses, the one that is nearest to a point of the path may be a better
/// end.
void Shortener::try_other_end(Path& path, double least_gain) {
  const Goal& goal = problem_.goals[random_() % problem_.goals.size()];
  const double length = path_length(arm_, path);
  const double distance = std::max(length * uniform(random_, -0.1, 1), 0.0);
  const Point from = point_at(path, distance);
  const std::optional<Joints> end = ik_.solve(goal, from.joints);
  if (!end || distance + arm_.distance(from.joints, *end) >= length - least_gain) return;
  if (!is_free({from.joints, *end})) return;
  path.resize(from.line + 1);
  path.insert(path.end(), {from.joints, *end});
  path.erase(std::unique(path.begin(), path.end()), path.end());
}

bool Shortener::is_line_free(const Joints& from, const Joints& to) {
  const bool is_free = checker_.motion_is_free(from, to, context_);
  work_ += is_free ? 1 : blocked_line_work;
  return is_free;
}

bool Shortener::is_free(const Path& piece) {
  // A pose is some twenty times quicker to check than a line, and most tries fail at one. The first
  // may fail too: a point on a free line can graze an obstacle, and no pose of a path should.
  for (const Joints& pose : piece) {
    if (checker_.find_contact(pose)) return false;
  }
  for (std::size_t to = 1; to < piece.size(); ++to) {
    if (!is_line_free(piece[to - 1], piece[to])) return false;
  }
  return true;
}

}  // namespace arm
