/// @file
/// What the trials of a random test reached, so that the test can show that it was not too easy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>

namespace testing {

/// `usual`, or for a test's long form the number in this environment variable.
inline std::uint32_t count_from(const char* variable, std::uint32_t usual) {
  const char* const wanted = std::getenv(variable);
  return wanted != nullptr ? static_cast<std::uint32_t>(std::stoul(wanted)) : usual;
}

class Tally {
 public:
  /// One more trial that could have reached `what`.
  void note(const std::string& what, bool reached) {
    Count& count = counts_[what];
    ++count.trials;
    if (reached) ++count.reached;
  }

  /// Of those trials. Throws if there was none.
  [[nodiscard]] std::size_t percent(const std::string& what) const {
    const Count& count = counts_.at(what);
    return 100 * count.reached / count.trials;
  }

 private:
  struct Count {
    std::size_t trials = 0;
    std::size_t reached = 0;
  };
  std::map<std::string, Count> counts_;
};

}  // namespace testing
