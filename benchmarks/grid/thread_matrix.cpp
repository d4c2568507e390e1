// More threads must never be slower: each thread count against all the lower ones, over every mix
// of search, weight, edge, partition, slow member and frontier.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <deque>
#include <map>
#include <stdexcept>
#include <vector>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/field.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

constexpr std::array<std::size_t, 5> matrix_threads = {1, 2, 8, 64, 512};

struct MatrixEdge {
  const char* name;
  double seconds;
  bool waits;
};

constexpr std::array<MatrixEdge, 5> matrix_edges = {{{"compute-1us", 1e-6, false},
                                                     {"compute-10us", 10e-6, false},
                                                     {"compute-100us", 100e-6, false},
                                                     {"wait-0.3ms", 0.3e-3, true},
                                                     {"wait-3ms", 3e-3, true}}};

struct MatrixRow {
  gepase::Options options;
  const MatrixEdge* edge;
  Field field;

  [[nodiscard]] std::string name() const {
    return "matrix/" + to_string(options.algorithm) + "/" + edge->name +
           "/w:" + fixed(options.weight) + (field.all_expensive ? "/all/" : "/half/") +
           gepase::detail::name_of(field.slow, {"quick", "slow-heuristic", "slow-actions"}) +
           (field.wide ? "/wide" : "/narrow");
  }
};

std::vector<MatrixRow> matrix_rows() {
  std::vector<MatrixRow> rows;
  for (const auto algorithm : {gepase::Algorithm::gepase, gepase::Algorithm::speculative}) {
    for (const MatrixEdge& edge : matrix_edges) {
      const example::EdgeDelay delay{std::chrono::duration<double>(edge.seconds), 1, edge.waits};
      for (const auto slow : {Field::Slow::nothing, Field::Slow::heuristic, Field::Slow::actions}) {
        for (unsigned choices = 0; choices < 8; ++choices) {
          rows.push_back({{.algorithm = algorithm, .weight = (choices & 4U) != 0 ? 5.0 : 1.0},
                          &edge,
                          {delay, slow, (choices & 2U) != 0, (choices & 1U) != 0}});
        }
      }
    }
  }
  return rows;
}

/// One planner for each thread count. Each keeps its threads, as a user's would.
class ThreadRace {
 public:
  ThreadRace(const MatrixRow& row, bool quick) : field_(row.field), quick_(quick) {
    for (const std::size_t threads : matrix_threads) {
      gepase::Options options = row.options;
      options.threads = threads;
      planners_.emplace_back(options);
    }
  }

  /// Judges the columns from `first` to `last`, on a problem that takes `first` about `seconds`.
  /// The lower columns only matter if they are quicker, so they get no more time than these took.
  /// The columns take turns, and the median of each counts.
  void judge(std::size_t first, std::size_t last, double seconds, int repeats) {
    field_.distance = 4;
    while (!quick_ && time(first) < seconds) field_.distance += field_.distance / 2;
    std::array<std::vector<double>, matrix_threads.size()> times;
    for (int repeat = 0; repeat < (quick_ ? 1 : repeats); ++repeat) {
      std::array<double, matrix_threads.size()> took{};
      for (std::size_t column = last + 1; column-- > 0;) {
        took[column] = column < first ? time(column, std::ranges::max(took)) : time(column);
        figures["seconds"] += took[column];
      }
      for (std::size_t column = 0; column <= last; ++column) times[column].push_back(took[column]);
    }
    std::array<double, matrix_threads.size()> medians{};
    for (std::size_t column = 0; column <= last; ++column) {
      std::ranges::sort(times[column]);
      medians[column] = times[column][times[column].size() / 2];
      if (column < first) continue;
      figures["over" + std::to_string(matrix_threads[column])] =
          medians[column] / *std::min_element(medians.begin(), medians.begin() + column);
    }
  }

  Figures figures;

 private:
  double time(std::size_t column, double timeout = 1e9) {
    const auto result =
        planners_[column].plan(field_, {0, 0}, {.timeout = std::chrono::duration<double>(timeout)});
    if (result.status == gepase::Status::no_path) throw std::runtime_error("the field has no path");
    return result.stats.elapsed.count();
  }

  Field field_;
  bool quick_;
  std::deque<gepase::Planner<Field>> planners_;
};

Figures measure_row(const MatrixRow& row, bool quick) {
  example::compute_for({});  // Calibrates.
  ThreadRace race(row, quick);
  if (row.edge->waits) {
    // A problem that gives 512 threads work would take one thread many seconds.
    race.judge(1, 2, 0.03, 3);
    race.judge(3, 4, 0.06, 3);
  } else {
    race.judge(1, 4, 0.015, 7);
  }
  return race.figures;
}

}  // namespace

void add_matrix_cases(const Settings& settings) {
  std::size_t count = 0;
  for (const MatrixRow& row : matrix_rows()) {
    if (settings.quick && count++ % 23 != 0) continue;
    add_case(row.name(), [row, settings] { return measure_row(row, settings.quick); });
  }
}

void print_matrix_table() {
  std::vector<Row> rows = {{"Search and edges", "2 threads", "8", "64", "512", "The worst cell"}};
  const std::vector<MatrixRow> all = matrix_rows();
  for (auto row = all.begin(); row != all.end();) {
    const MatrixRow& head = *row;
    std::array<double, matrix_threads.size()> worst{};
    worst.fill(std::nan(""));
    std::pair<double, std::string> worst_cell;
    for (; row != all.end() && row->edge == head.edge; ++row) {
      for (std::size_t column = 1; column < worst.size(); ++column) {
        const double ratio = figure(row->name(), "over" + std::to_string(matrix_threads[column]));
        worst[column] = std::fmax(worst[column], ratio);
        if (ratio > worst_cell.first) worst_cell = {ratio, row->name()};
      }
    }
    Row& cells = rows.emplace_back(Row{to_string(head.options.algorithm) + ", " + head.edge->name});
    for (std::size_t column = 1; column < worst.size(); ++column) {
      cells.push_back(fixed(worst[column], 2));
    }
    cells.push_back(worst_cell.second);
  }
  print_table("Time over the best with fewer threads: the worst of 24 settings", rows);
}

}  // namespace bench
