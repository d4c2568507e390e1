/// @file
/// Positions and poses as they are typed after a flag.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace example {

/// One number for each name in `form`, such as "X,Y" or "X,Y,THETA", perhaps in the brackets
/// or parentheses that the programs print. Throws an InputError that names `flag`.
std::vector<double> parse_coordinates(std::string_view text, std::string_view form,
                                      const std::string& flag);

}  // namespace example
