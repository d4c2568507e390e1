/// @file
/// Where the tests and the benchmarks find the data sets of docs/data.md.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

namespace example {

/// What to tell the user when `public_data` gives nothing.
inline constexpr const char* no_public_data = "GEPASE_DATA is not set (see docs/data.md)";

/// The absolute path of a set's folder, or nothing if GEPASE_DATA is unset or empty.
inline std::optional<std::filesystem::path> public_data(const std::string& set) {
  const char* folder = std::getenv("GEPASE_DATA");
  if (folder == nullptr || *folder == '\0') return std::nullopt;
  return std::filesystem::absolute(folder) / set;
}

}  // namespace example
