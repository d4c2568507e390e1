#include "lattice/curves.hpp"

#include <memory>

#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>

namespace lattice {
namespace {

using Dubins = ompl::base::DubinsStateSpace;
using ReedsShepp = ompl::base::ReedsSheppStateSpace;

/// A pose as OMPL's state. Unlike `allocState`, it leaves the heap alone.
class OmplPose {
 public:
  explicit OmplPose(const Pose& pose) : xy_{pose.x, pose.y} {
    position_.values = xy_.data();
    yaw_.value = pose.theta;
    state_.components = parts_.data();
  }

  [[nodiscard]] const ompl::base::State* get() const { return &state_; }

 private:
  std::array<double, 2> xy_;
  ompl::base::RealVectorStateSpace::StateType position_;
  ompl::base::SO2StateSpace::StateType yaw_;
  std::array<ompl::base::State*, 2> parts_{&position_, &yaw_};
  ompl::base::SE2StateSpace::StateType state_;
};

/// OMPL measures a path in turning radii.
template <class Path, class Type>
std::array<Arc, 5> arcs_of(const Path& path, Type left, Type right, double radius) {
  std::array<Arc, 5> arcs;
  for (std::size_t i = 0; i < std::size(path.length_); ++i) {
    const Type type = path.type_[i];
    arcs[i] = {type == left ? 1 : type == right ? -1 : 0, path.length_[i] * radius};
  }
  return arcs;
}

/// OMPL rounds a first arc of less than a millionth of a radian to 0. If a long straight follows,
/// its own assertion then aborts the program. So an end that all but needs no first arc is moved
/// sideways, by a millionth of the distance at most, until it needs none.
Pose lined_up(const Pose& from, const Pose& to, double radius) {
  const Point left = Pose{0, 0, from.theta}.place({0, 1});
  const Point way = to.position() - from.position();
  const double aside = dot(way, left);
  const double last_arc = std::copysign(radius * (1 - std::cos(to.theta - from.theta)), aside);
  const double miss = aside - last_arc;
  if (std::abs(miss) > 1e-6 * (way.length() + radius)) return to;
  return {to.x - miss * left.x, to.y - miss * left.y, to.theta};
}

}  // namespace

CurveFinder shortest_curves(double turning_radius, bool reverses) {
  if (reverses) {
    return [=, space = std::make_shared<ReedsShepp>(turning_radius)](const Pose& a, const Pose& b) {
      return arcs_of(space->reedsShepp(OmplPose(a).get(), OmplPose(b).get()), ReedsShepp::RS_LEFT,
                     ReedsShepp::RS_RIGHT, turning_radius);
    };
  }
  return [=, space = std::make_shared<Dubins>(turning_radius)](const Pose& a, const Pose& b) {
    const OmplPose end(lined_up(a, b, turning_radius));
    return arcs_of(space->dubins(OmplPose(a).get(), end.get()), Dubins::DUBINS_LEFT,
                   Dubins::DUBINS_RIGHT, turning_radius);
  };
}

}  // namespace lattice
