/// @file
/// A text file as other editors and systems would save it.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace testing {

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Pairs of a name and the file's bytes. `clean` is ASCII with LF line ends.
inline std::vector<std::pair<std::string, std::string>> resaved(const std::string& clean) {
  return {{"CRLF", replaced(clean, "\n", "\r\n")},
          {"CR", replaced(clean, "\n", "\r")},
          {"byte-order mark", "\xEF\xBB\xBF" + clean},
          {"trailing spaces", replaced(clean, "\n", " \t \n")},
          {"blank lines", "\n" + replaced(clean, "\n", "\n\n \t\n")},
          {"no final newline", clean.substr(0, clean.find_last_not_of('\n') + 1)}};
}

}  // namespace testing
