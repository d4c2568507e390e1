#include <algorithm>

#include "arm/input/source.hpp"

namespace arm {

std::string listed(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) {
    if (text.size() > 200) return text + " and more, which --describe lists";
    text.append(" ").append(example::in_quotes(name));
  }
  return text;
}

std::string brief(const std::string& message) {
  // The place is at the beginning, and the cause at the end.
  constexpr std::size_t kept = 280;
  std::string text = example::printable(message);
  if (text.size() <= 2 * kept) return text;
  const auto character_at = [&text](std::size_t at) {
    while ((text[at] & 0xC0) == 0x80) --at;
    return at;
  };
  return text.substr(0, character_at(kept)) + "..." + text.substr(character_at(text.size() - kept));
}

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
