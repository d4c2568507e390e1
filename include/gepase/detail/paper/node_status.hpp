/// @file
/// What `Node::handle` means in the paper's search.
#pragma once

#include <cstdint>

#include <gepase/detail/graph/node.hpp>

namespace gepase::detail {

/// Where a state is: in no queue, in OPEN, or expanded. An expanded state is in BE or CLOSED, and
/// its `state` and `g` are final.
class NodeStatus {
 public:
  static constexpr Id unqueued = (Id{1} << 31U) - 1;
  static Id in_open(std::uint32_t position) { return position; }
  static Id in_be(std::uint32_t slot) { return first_slot + slot; }

  template <class Env>
  explicit NodeStatus(const Node<Env>& node) : handle_(node.handle) {}

  [[nodiscard]] bool is_in_open() const { return handle_ < unqueued; }
  [[nodiscard]] bool is_expanded() const { return handle_ > unqueued; }
  [[nodiscard]] std::uint32_t position_in_open() const { return handle_; }
  [[nodiscard]] std::uint32_t slot_in_be() const { return handle_ - first_slot; }

 private:
  static constexpr Id first_slot = unqueued + 1;

  Id handle_;
};

}  // namespace gepase::detail
