/// @file
/// The other ranks' side of the protocol.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/mpi/channel.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

template <class Request, class Make>
using MadeBy = std::remove_cv_t<std::invoke_result_t<Make&, const Request&>>;

/// Builds an environment in place, and keeps its query alive beside it for it to refer to.
template <class Request, class Make>
std::shared_ptr<const MadeBy<Request, Make>> build_environment(Make& make, Request query) {
  struct Built {
    Built(Make& maker, Request&& given) : query(std::move(given)), env(maker(query)) {}
    const Request query;
    const MadeBy<Request, Make> env;
  };
  const auto built = std::make_shared<const Built>(make, std::move(query));
  return {built, &built->env};
}

/// An infeasible edge is an empty message.
template <class Env>
Bytes encode_outcome(const std::optional<SuccessorOf<Env>>& outcome) {
  return outcome ? Wire::encode(outcome->state, outcome->cost) : Bytes{};
}

template <class Env>
std::optional<SuccessorOf<Env>> decode_outcome(const Bytes& bytes) {
  if (bytes.empty()) return std::nullopt;
  auto [state, cost] = Wire::decode<std::pair<StateOf<Env>, CostOf<Env>>>(bytes);
  return SuccessorOf<Env>{std::move(state), cost};
}

/// A batch and its answer are each a list of the messages for single edges.
template <class Env>
Bytes encode_batch(std::span<BatchEdgeOf<Env>> edges) {
  std::vector<Bytes> messages;
  messages.reserve(edges.size());
  for (const auto& edge : edges) messages.push_back(Wire::encode(edge.state, edge.action));
  return Wire::encode(messages);
}

template <class Env>
void decode_outcomes(const Bytes& bytes, std::span<BatchEdgeOf<Env>> edges) {
  const auto messages = Wire::decode<std::vector<Bytes>>(bytes);
  for (std::size_t at = 0; at < edges.size(); ++at) {
    edges[at].outcome = decode_outcome<Env>(messages.at(at));
  }
}

/// `Context::stop_requested()` for one remote evaluation, which may ask in a tight loop and from
/// threads of its own. The first message that can come during an evaluation is its stop.
class StopListener {
 public:
  explicit StopListener(Channel& channel) : channel_(channel) {}

  bool heard() {
    const std::unique_lock turn(mutex_, std::try_to_lock);
    const auto now = std::chrono::steady_clock::now();
    if (turn.owns_lock() && !heard_ && now >= next_look_) {
      heard_ = channel_.has_message();
      next_look_ = now + period;
    }
    return heard_;
  }

 private:
  static constexpr std::chrono::microseconds period{200};

  Channel& channel_;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point next_look_;
  std::atomic<bool> heard_ = false;
};

template <class Env>
using EdgeMessage = std::pair<StateOf<Env>, ActionOf<Env>>;

template <class Env>
Bytes answer_batch(const Env& env, const Bytes& batch, const Context& context) {
  std::vector<Bytes> messages = Wire::decode<std::vector<Bytes>>(batch);
  std::vector<EdgeMessage<Env>> asked;
  asked.reserve(messages.size());
  for (const Bytes& message : messages) asked.push_back(Wire::decode<EdgeMessage<Env>>(message));
  std::vector<BatchEdgeOf<Env>> edges;
  edges.reserve(asked.size());
  for (const auto& [state, action] : asked) edges.push_back({state, action});
  detail::evaluate_batch(env, edges, context);
  for (std::size_t at = 0; at < edges.size(); ++at) {
    messages[at] = encode_outcome<Env>(edges[at].outcome);
  }
  return Wire::encode(messages);
}

template <class Env>
Bytes answer(Channel& channel, const Env& env, const Message& asked) {
  StopListener listener(channel);
  const Context context(0, [&listener] { return listener.heard(); });
  if constexpr (HasBatches<Env>) {
    if (asked.tag == Tag::batch) return detail::answer_batch(env, asked.bytes, context);
  }
  const auto [state, action] = Wire::decode<EdgeMessage<Env>>(asked.bytes);
  return encode_outcome<Env>(detail::evaluate(env, state, action, context));
}

/// Answers rank 0 until it says to quit.
template <class Request, class Make>
void serve_rank_zero(Channel& channel, Make& make) noexcept {
  std::shared_ptr<const MadeBy<Request, Make>> env;
  for (Message asked = channel.receive(); asked.tag != Tag::quit; asked = channel.receive()) {
    // Messages keep their order, so this is for the edge just answered and never for the next.
    if (asked.tag == Tag::stop) continue;
    try {
      if (asked.tag == Tag::roll_call) {
        channel.send(0, Tag::present);
      } else if (asked.tag == Tag::query) {
        env.reset();  // First, for a simulator that allows one instance in a process.
        env = detail::build_environment(make, Wire::decode<Request>(asked.bytes));
        channel.send(0, Tag::done);
      } else {
        channel.send(0, Tag::done, detail::answer(channel, *env, asked));
      }
    } catch (const std::exception& error) {
      channel.send(0, Tag::failed, Wire::encode(std::string(error.what())));
    } catch (...) {
      channel.send(0, Tag::failed, Wire::encode(std::string("an exception of unknown type")));
    }
  }
}

}  // namespace gepase::detail
