/// @file
/// One push, in MuJoCo.
#pragma once

#include <memory>
#include <optional>

#include <gepase/context.hpp>

#include "push/table.hpp"

namespace push {

/// Each worker has a simulation of its own, and they share the scene.
class Simulator {
 public:
  explicit Simulator(const Table& table = Table());
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  /// Where the box comes to rest after the pusher has gone straight from `from` to `to`. Nothing if
  /// the pusher jams, the box tips or a stop is requested. Earlier pushes have no effect on it.
  std::optional<Pose> push(const Pose& box, Point from, Point to,
                           const gepase::Context& context) const;

  [[nodiscard]] const Table& table() const { return table_; }

 private:
  struct Engine;
  Table table_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace push
