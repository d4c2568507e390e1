#include "benchmarks/common/report.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <utility>

#include <benchmark/benchmark.h>

namespace bench {
namespace {

std::map<std::string, Figures>& measured() {
  static std::map<std::string, Figures> figures;
  return figures;
}

/// A cell in parentheses quotes another source.
bool has_figure(const Row& row) {
  return std::any_of(row.begin() + 1, row.end(), [](const std::string& cell) {
    return !cell.empty() && cell[0] != '-' && cell[0] != '(';
  });
}

}  // namespace

void add_case(const std::string& name, std::function<Figures()> measure) {
  const auto body = [name, measure = std::move(measure)](benchmark::State& state) {
    for ([[maybe_unused]] const auto once : state) {
      const Figures& figures = measured()[name] = measure();
      state.SetIterationTime(figures.at("seconds"));
      for (const auto& [key, value] : figures) {
        if (key != "seconds") state.counters[key] = value;
      }
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->Iterations(1)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

double figure(const std::string& name, const std::string& key) {
  const auto found = measured().find(name);
  return found == measured().end() ? std::nan("") : found->second.at(key);
}

std::string fixed(double value, int decimals) {
  if (std::isnan(value)) return "-";
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

void print_table(const std::string& title, const std::vector<Row>& rows) {
  if (std::none_of(rows.begin() + 1, rows.end(), has_figure)) return;
  std::cout << "\n### " << title << "\n\n";
  for (const Row& row : rows) {
    if (!has_figure(row)) continue;
    for (const std::string& cell : row) std::cout << "| " << cell << ' ';
    std::cout << "|\n";
    if (&row != &rows.front()) continue;
    for (std::size_t column = 0; column < row.size(); ++column) std::cout << "|---";
    std::cout << "|\n";
  }
  std::cout << std::flush;
}

}  // namespace bench
