/// @file
/// Line charts of speed-up against threads.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace bench {

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;  ///< Threads, and the speed-up.
};

struct Panel {
  std::string title;
  std::vector<Series> series;
};

/// The panels side by side as SVG, with threads on a logarithmic axis and one scale of speed-up.
/// A series takes its colour from its place in the panel, and is left out if it has no points.
std::string draw_chart(const std::string& title, const std::string& note,
                       const std::vector<Panel>& panels);

}  // namespace bench
