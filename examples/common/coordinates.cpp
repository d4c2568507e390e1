#include "common/coordinates.hpp"

#include "common/text_file.hpp"

namespace example {
namespace {

std::vector<std::string_view> split_at_commas(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (true) {
    pieces.push_back(text.substr(0, text.find(',')));
    if (pieces.back().size() == text.size()) return pieces;
    text.remove_prefix(pieces.back().size() + 1);
  }
}

std::string_view without_brackets(std::string_view text) {
  const bool enclosed = (text.starts_with('[') && text.ends_with(']')) ||
                        (text.starts_with('(') && text.ends_with(')'));
  return enclosed ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

std::vector<double> parse_coordinates(std::string_view text, std::string_view form,
                                      const std::string& flag) {
  const std::size_t count = split_at_commas(form).size();
  const std::vector<std::string_view> pieces = split_at_commas(without_brackets(trimmed(text)));
  std::vector<double> numbers;
  for (const std::string_view piece : pieces) {
    if (const std::optional<double> number = to_number(piece)) numbers.push_back(*number);
  }
  if (pieces.size() == count && numbers.size() == count) return numbers;
  throw InputError(flag, 0,
                   in_quotes(text) + " is not " + std::string(form) + ": " + std::to_string(count) +
                       " numbers, with a point for decimals");
}

}  // namespace example
