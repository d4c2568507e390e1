/// @file
/// A search of either kind, or none.
#pragma once

#include <optional>

#include <gepase/detail/query/paper_jobs.hpp>
#include <gepase/detail/speculative/lazy_search.hpp>

namespace gepase::detail {

template <class Env>
struct AnySearch {
  Owned<PaperJobs<Env>> paper;
  Owned<LazySearch<Env>> lazy;
  Id starts = 0;  ///< That it has been given.

  [[nodiscard]] bool exists() const { return paper || lazy; }

  template <class Visit>
  auto visit(Visit visitor) const {
    return paper ? visitor(paper->search) : visitor(*lazy);
  }

  [[nodiscard]] const Policy<Env>& policy() const {
    return paper ? paper->search.policy() : lazy->policy();
  }

  [[nodiscard]] SearchReport<Env> report() const {
    if (!exists()) return {};
    return paper ? paper->search.report() : lazy->report();
  }

  [[nodiscard]] std::optional<Distance<Env>> distance() const {
    return exists() ? visit([](auto& it) { return it.distance(); }) : std::nullopt;
  }

  /// See `PaperSearch::trace`.
  [[nodiscard]] std::optional<TracedPath<Env>> trace(bool consumes) const {
    return visit([consumes](auto& it) { return it.trace(consumes); });
  }

  /// As `Pool::release_some`.
  [[nodiscard]] bool release_some() const {
    return exists() && visit([](auto& it) { return it.release_some(); });
  }
};

}  // namespace gepase::detail
