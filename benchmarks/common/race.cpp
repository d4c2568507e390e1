#include "benchmarks/common/race.hpp"

#include <algorithm>
#include <malloc.h>
#include <vector>

namespace bench {

Figures race(const std::map<std::string, Run>& contenders, std::size_t repeats, Heap heap) {
  std::map<std::string, std::vector<Figures>> runs;
  Figures counted;
  for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
    for (const auto& contender : contenders) {
      if (heap == Heap::cold) malloc_trim(0);
      Figures& figures = runs[contender.first].emplace_back();
      const double seconds = seconds_of([&] { figures = contender.second(); });
      counted["seconds"] += figures["seconds"] = seconds;
    }
  }
  for (auto& [name, own] : runs) {
    std::sort(own.begin(), own.end(),
              [](const Figures& a, const Figures& b) { return a.at("seconds") < b.at("seconds"); });
    const std::string prefix = name + '.';
    for (const auto& [key, value] : own[heap == Heap::cold ? repeats / 2 : 0]) {
      counted[prefix + key] = value;
    }
  }
  return counted;
}

}  // namespace bench
