/// @file
/// Collects what the parts of `check_environment` find.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gepase/environment_report.hpp>

namespace gepase::detail {

/// Keeps the first instance of each fault, and counts the rest. `action` may be null.
template <class Env>
void add_finding(EnvironmentReport<Env>& report, Fault fault, std::vector<StateOf<Env>> states,
                 const ActionOf<Env>* action, std::string message) {
  for (Finding<Env>& finding : report.findings) {
    if (finding.fault != fault) continue;
    ++finding.count;
    return;
  }
  report.findings.push_back({fault, std::move(states), std::nullopt, std::move(message)});
  if (action != nullptr) report.findings.back().action.emplace(*action);
}

}  // namespace gepase::detail
