/// @file
/// An observer that shows each worker's time in Perfetto (ui.perfetto.dev) or chrome://tracing.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <ostream>
#include <string>
#include <vector>

#include <gepase/observer.hpp>

namespace gepase {

/// Records when each worker evaluated which class of edge. One trace may follow several queries,
/// one after another. A batch is one slice. It keeps 32 bytes for each.
class ChromeTrace {
 public:
  /// The observer's hook.
  template <class Env>
  void on_edge_start(const EdgeEvent<Env>& event) {
    if (event.index_in_batch > 0) return;
    const std::lock_guard lock(mutex_);
    if (workers_.size() <= event.worker) workers_.resize(event.worker + 1);
    const std::int64_t time = now();
    workers_[event.worker].push_back(
        {time, time, event.expensive, static_cast<std::uint32_t>(event.batch_size), "unfinished"});
  }

  /// The observer's hook.
  template <class Env>
  void on_edge_end(const EdgeEvent<Env>& event) {
    const std::int64_t time = now();
    const std::lock_guard lock(mutex_);
    Slice& slice = workers_.at(event.worker).back();
    slice.end = time;
    slice.outcome = event.discarded   ? "discarded"
                    : slice.edges > 1 ? "batch"
                    : event.successor ? "feasible"
                                      : "infeasible";
  }

  /// Writes Chrome-trace JSON: a row for each worker, with slices named `cheap`, `expensive` and,
  /// for all its time outside `evaluate`, `idle`.
  void write(std::ostream& out) const {
    const std::lock_guard lock(mutex_);
    std::int64_t first = now();
    std::int64_t last = 0;
    for (const auto& slices : workers_) {
      if (slices.empty()) continue;
      first = std::min(first, slices.front().begin);
      last = std::max(last, slices.back().end);
    }
    out << R"({"traceEvents":[{"ph":"M","pid":1,"name":"process_name","args":{"name":"gepase"}})";
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      const std::string row = ",\n{\"pid\":1,\"tid\":" + std::to_string(worker + 1);
      out << row << R"(,"ph":"M","name":"thread_name","args":{"name":"worker )"
          << std::to_string(worker) << "\"}}";
      const auto open = [&](const char* name, std::int64_t begin, std::int64_t end) -> auto& {
        return out << row << R"(,"ph":"X","name":")" << name << R"(","ts":)"
                   << microseconds(begin - first) << R"(,"dur":)" << microseconds(end - begin);
      };
      std::int64_t free_since = first;
      for (const Slice& slice : workers_[worker]) {
        if (slice.begin > free_since) open("idle", free_since, slice.begin) << '}';
        open(slice.expensive ? "expensive" : "cheap", slice.begin, slice.end)
            << R"(,"args":{"outcome":")" << slice.outcome << R"(","edges":)"
            << std::to_string(slice.edges) << "}}";
        free_since = slice.end;
      }
      if (last > free_since) open("idle", free_since, last) << '}';
    }
    out << "]}\n";
  }

 private:
  struct Slice {
    std::int64_t begin;
    std::int64_t end;
    bool expensive;
    std::uint32_t edges;
    const char* outcome;
  };

  /// Viewers read microseconds as doubles. An eighth of one is exact there, so that a slice's start
  /// plus its length is exactly the next one's start. Otherwise they would nest the two.
  static constexpr std::int64_t tick = 125;

  /// In nanoseconds, and whole ticks.
  static std::int64_t now() {
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration_cast<std::chrono::nanoseconds>(time).count() / tick * tick;
  }

  /// From integers, so that slices meet exactly and the stream's locale has no say.
  static std::string microseconds(std::int64_t nanoseconds) {
    return std::to_string(nanoseconds / 1000) + '.' +
           std::to_string(1000 + nanoseconds % 1000).substr(1);
  }

  mutable std::mutex mutex_;
  std::vector<std::vector<Slice>> workers_;
};

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
