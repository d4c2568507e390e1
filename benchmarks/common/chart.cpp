#include "benchmarks/common/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "benchmarks/common/report.hpp"
#include "common/svg.hpp"

namespace bench {
namespace {

constexpr double panel_width = 430;
constexpr double plot_width = 350;
constexpr double plot_bottom = 370;
constexpr double plot_height = 280;
constexpr double legend_top = 426;
constexpr double legend_pitch = 18;
constexpr int speed_up_tick = 20;
constexpr std::array series_colours = {"#000000", "#c2185b", "#f08c00", "#1b9e3e",
                                       "#2b8cbe", "#5e35b1", "#795548", "#8c8c8c"};

void draw_panel(example::Svg& svg, const Panel& panel, double left, double top_speed_up) {
  svg.text(left, 76, panel.title, "font-weight='bold' font-size='13'");
  const auto longest = std::ranges::max_element(
      panel.series, {}, [](const Series& series) { return series.points.size(); });
  if (longest == panel.series.end() || longest->points.empty()) return;
  const auto& ticks = longest->points;
  const double span = std::max(std::log(ticks.back().first / ticks.front().first), 1.0);
  const auto x_of = [&](double threads) {
    return left + 12 + (plot_width - 24) * std::log(threads / ticks.front().first) / span;
  };
  const auto y_of = [&](double value) { return plot_bottom - plot_height * value / top_speed_up; };

  for (int value = 0; value <= top_speed_up; value += speed_up_tick) {
    svg << "<path stroke='#ddd' d='M" << left << ' ' << y_of(value) << 'h' << plot_width << "'/>\n";
    svg.text(left - 6, y_of(value) + 4, fixed(value) + "×", "font-size='12' text-anchor='end'");
  }
  for (const auto& [threads, value] : ticks) {
    svg.text(x_of(threads), plot_bottom + 17, fixed(threads),
             "font-size='12' text-anchor='middle'");
  }
  svg.text(left + plot_width / 2, plot_bottom + 34, "threads",
           "font-size='12' text-anchor='middle'");

  double y = legend_top;
  for (std::size_t i = 0; i < panel.series.size(); ++i) {
    const Series& series = panel.series[i];
    if (series.points.empty()) continue;
    const char* colour = series_colours[i % series_colours.size()];
    svg << "<g fill='" << colour << "' stroke='" << colour << "' stroke-width='2'>"
        << "<polyline fill='none' points='";
    for (const auto& [threads, value] : series.points) {
      svg << x_of(threads) << ',' << y_of(value) << ' ';
    }
    svg << "'/>";
    for (const auto& [threads, value] : series.points) {
      svg << "<circle r='2.5' cx='" << x_of(threads) << "' cy='" << y_of(value) << "'/>";
    }
    svg << "<path d='M" << left << ' ' << y - 4 << "h22'/></g>\n";
    svg.text(left + 28, y, series.name, "font-size='12'");
    y += legend_pitch;
  }
}

}  // namespace

std::string draw_chart(const std::string& title, const std::string& note,
                       const std::vector<Panel>& panels) {
  double top_speed_up = speed_up_tick;
  std::size_t most_series = 0;
  for (const Panel& panel : panels) {
    most_series = std::max(most_series, panel.series.size());
    for (const Series& series : panel.series) {
      for (const auto& [threads, value] : series.points) {
        top_speed_up = std::max(top_speed_up, speed_up_tick * std::ceil(value / speed_up_tick));
      }
    }
  }
  example::Svg svg(panel_width * static_cast<double>(panels.size()),
                   legend_top + legend_pitch * static_cast<double>(most_series));
  svg.text(12, 24, title, "font-size='15'");
  svg.text(12, 44, note, "font-size='12'");
  for (std::size_t i = 0; i < panels.size(); ++i) {
    draw_panel(svg, panels[i], 52 + panel_width * static_cast<double>(i), top_speed_up);
  }
  return svg.str();
}

}  // namespace bench
