// Plans a biped's footsteps, with a guide for speed and a heuristic for the bound.
#include <algorithm>
#include <array>
#include <iostream>
#include <limits>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>

#include "common/command_line.hpp"
#include "common/solver.hpp"
#include "common/svg.hpp"
#include "footsteps/walker.hpp"

namespace footsteps {
namespace {

const char* colour_of(double z) {
  if (z < Terrain::pit_below) return "#a9cbe8";
  if (z > Terrain::wall_above) return "#444";
  constexpr std::array by_step = {"#f4f1ea", "#e9e0cd", "#ded0b2", "#d3c098", "#c8b07f", "#bda068"};
  return by_step[static_cast<std::size_t>(std::clamp(std::lround(z / 0.15), 0L, 5L))];
}

std::string draw(const Terrain& terrain, const std::vector<Foot>& feet,
                 const std::string& caption) {
  constexpr double scale = 70;
  example::Svg svg(scale * Terrain::width, scale * Terrain::depth + 26);
  const auto draw_box = [&](const Box& box) {
    svg << "<path d='M" << box.low.x << ' ' << box.low.y << 'H' << box.high.x << 'V' << box.high.y
        << 'H' << box.low.x << "z' fill='" << colour_of(box.z) << "'/>\n";
  };
  svg << "<g transform='translate(0 " << scale * Terrain::depth << ") scale(" << scale << ' '
      << -scale << ")'>\n";
  draw_box({{0, 0}, {Terrain::width, Terrain::depth}, 0});
  for (const Box& box : terrain.boxes()) draw_box(box);
  svg << "<circle cx='" << terrain.goal().x << "' cy='" << terrain.goal().y << "' r='"
      << goal_radius << "' fill='#2a9d55'/>\n";
  for (const Foot& foot : feet) {
    svg << "<rect transform='translate(" << foot.position().x << ' ' << foot.position().y
        << ") rotate(" << foot.yaw * 360.0 / yaws << ")' x='" << -sole_extent.along << "' y='"
        << -sole_extent.across << "' width='" << 2 * sole_extent.along << "' height='"
        << 2 * sole_extent.across << "' rx='0.04' fill='" << (foot.side > 0 ? "#d1492e" : "#1f4e9c")
        << "'/>\n";
  }
  svg << "</g>\n";
  svg.text(6, scale * Terrain::depth + 18, caption, "font-size='13'");
  return svg.str();
}

template <class Env>
int walk(const Env& env, const Terrain& terrain, const example::CommonFlags& flags) {
  example::Solver<Env> solver(flags);
  const gepase::Result<Env> result = solver.solve(env, std::array{env.start()});
  const std::vector<Foot> feet = result.path ? result.path->states : std::vector<Foot>{};
  solver.write_trace();
  if (!flags.svg.empty()) {
    example::write_file(
        flags.svg,
        draw(terrain, feet,
             "Left feet are red, right feet blue. The pit is light blue, and the goal green."));
  }
  if (flags.json) {
    example::Json line = example::to_json(result, solver.rounds());
    line["guided_evaluations"] = result.stats.guided_evaluations;
    for (const Foot& foot : feet) {
      line["path"].push_back({foot.column / 10.0, foot.row / 10.0, foot.radians(), foot.side});
    }
    std::cout << example::json_line(line) << '\n';
  } else {
    std::cout << example::describe(result, solver.rounds()) << "\nNo path costs less than "
              << result.lower_bound;
    if (result.path)
      std::cout << ", so this one is at most " << result.path->cost / result.lower_bound
                << " times the optimum";
    std::cout << ".\n";
    if (result.stats.guided_evaluations > 0) {
      std::cout << "The proof took " << result.stats.evaluations - result.stats.guided_evaluations
                << " of the evaluations.\n";
    }
  }
  return result.path ? example::exit_all_solved : example::exit_some_unsolved;
}

}  // namespace
}  // namespace footsteps

int main(int argc, char** argv) {
  CLI::App app("Plans a biped's footsteps past a dead end, over stepping stones and up stairs.",
               "footsteps");
  example::CommonFlags flags;
  flags.options.algorithm = gepase::Algorithm::speculative;
  flags.options.weight = 2;
  unsigned seed = 1;
  bool no_guide = false;
  example::add_integer_flag(app, "--seed", 0, std::numeric_limits<int>::max(),
                            "Chooses the terrain (default 1)",
                            [&](int value) { seed = static_cast<unsigned>(value); });
  app.add_flag("--no-guide", no_guide, "Search with the straight line alone");
  example::add_common_flags(app, flags);
  return example::run_program(app, argc, argv, [&] {
    const footsteps::Terrain terrain(seed);
    const footsteps::Walker walker(terrain);
    if (no_guide) return footsteps::walk(walker, terrain, flags);
    const footsteps::BodyRoute route(terrain);
    return footsteps::walk(footsteps::GuidedWalker(walker, route), terrain, flags);
  });
}
