/// @file
/// The table from above, as SVG.
#pragma once

#include <string>
#include <vector>

#include "push/environment.hpp"

namespace push {

/// `path` begins at the start, which is all that it has if there is no plan. `reached` is where the
/// search's other pushes left the box.
std::string draw(const Table& table, const std::vector<Placement>& path,
                 const std::vector<Placement>& reached, Point target, const std::string& caption);

}  // namespace push
