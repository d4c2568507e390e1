#include "benchmarks/common/report.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <utility>

#include <benchmark/benchmark.h>

namespace bench {
namespace {

std::map<std::string, Figures>& measured() {
  static std::map<std::string, Figures> figures;
  return figures;
}

/// A line for each figure: the case's name and the key, both quoted, and the value.
std::ofstream& kept_figures() {
  static std::ofstream file;
  return file;
}

void keep(const std::string& name, const Figures& figures) {
  if (!kept_figures().is_open()) return;
  for (const auto& [key, value] : figures) {
    kept_figures() << std::quoted(name) << ' ' << std::quoted(key) << ' ' << value << '\n';
  }
  if (!kept_figures().flush()) throw std::runtime_error("cannot write the figures of " + name);
}

/// A cell in parentheses quotes another source.
bool has_figure(const Row& row) {
  return std::any_of(row.begin() + 1, row.end(), [](const std::string& cell) {
    return !cell.empty() && cell != "-" && cell[0] != '(';
  });
}

}  // namespace

void add_case(const std::string& name, std::function<Figures()> measure) {
  const auto body = [name, measure = std::move(measure)](benchmark::State& state) {
    for ([[maybe_unused]] const auto once : state) {
      const Figures& figures = measured()[name] = measure();
      keep(name, figures);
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

void keep_figures_in(const std::string& file) {
  std::ifstream earlier(file);
  std::string line;
  for (int number = 1; std::getline(earlier, line); ++number) {
    std::istringstream words(line);
    if ((words >> std::ws).eof()) continue;
    std::string name;
    std::string key;
    double value = 0;
    if (words.peek() != '"' || !(words >> std::quoted(name) >> std::quoted(key) >> value) ||
        !(words >> std::ws).eof()) {
      throw std::runtime_error(file + ":" + std::to_string(number) +
                               ": not a line that --figures wrote");
    }
    measured()[name][key] = value;
  }
  kept_figures().open(file, std::ios::app);
  if (!kept_figures()) throw std::runtime_error("cannot write " + file);
  kept_figures().precision(12);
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
