/// @file
/// Starts a program on several ranks, as a user would.
#pragma once

#include "tests/support/files.hpp"

namespace testing {

/// The time limit only turns a hang into a failure.
inline Ran launch(const std::string& program, int ranks, std::vector<std::string> words = {}) {
  const std::string launcher = GEPASE_SOURCE_DIR "/examples/mpi/launch";
  const std::string path = GEPASE_BIN_DIR "/" + program;
  words.insert(words.begin(), {"timeout", "120", launcher, path, "--ranks", std::to_string(ranks)});
  return run(words);
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace testing
