#include "arm/input/warnings.hpp"

#include <algorithm>

#include "common/text_file.hpp"

namespace arm {

void Warnings::add(const std::filesystem::path& file, std::size_t line, const std::string& cause,
                   const std::string& subject) {
  constexpr std::size_t most_subjects = 8;
  const auto entry = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& each) {
    return each.cause == cause && each.file == file;
  });
  if (entry == entries_.end()) return entries_.push_back({file, line, cause, {subject}});
  ++entry->repeats;
  std::vector<std::string>& subjects = entry->subjects;
  if (std::find(subjects.begin(), subjects.end(), subject) != subjects.end()) return;
  entry->has_more_subjects = subjects.size() == most_subjects;
  if (!entry->has_more_subjects) subjects.push_back(subject);
}

std::vector<std::string> Warnings::lines() const {
  std::vector<std::string> lines;
  for (const Entry& entry : entries_) {
    std::string text = entry.cause;
    if (const std::size_t at = text.find("{}"); at != std::string::npos) {
      text.replace(at, 2, entry.subjects.front());
    }
    if (entry.repeats > 0) {
      text += " (and " + std::to_string(entry.repeats) + " more";
      for (std::size_t index = 1; index < entry.subjects.size(); ++index) {
        text += (index == 1 ? ": " : "; ") + entry.subjects[index];
      }
      text += entry.has_more_subjects ? "; ...)" : ")";
    }
    lines.emplace_back(example::InputError(entry.file, entry.line, text).what());
  }
  return lines;
}

}  // namespace arm
