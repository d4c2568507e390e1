/// @file
/// One push, in MuJoCo.
#pragma once

#include <memory>
#include <optional>

#include <gepase/context.hpp>

#include "mpi/table.hpp"

namespace push {

/// A process has one, and one thread at a time uses it.
class Simulator {
 public:
  Simulator();
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  /// Where the box comes to rest after the pusher has gone straight from `from` to `to`. Nothing if
  /// the pusher jams, the box tips or a stop is requested. Earlier pushes have no effect on it.
  std::optional<Pose> push(const Pose& box, Point from, Point to, const gepase::Context& context);

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace push
