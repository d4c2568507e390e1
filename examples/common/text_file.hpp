/// @file
/// The one place where the examples read and write files, and how they report bad input.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace example {

/// Bad arguments or input. The programs print it as one line and exit with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// "file:line: cause", or "file: cause" if `line` is 0. Lines count from 1.
  InputError(const std::filesystem::path& file, std::size_t line, const std::string& cause);
};

inline constexpr std::size_t max_file_bytes = std::size_t{1} << 30U;

/// "32 MiB".
std::string size_in_words(std::size_t bytes);

/// Throws an InputError that names the limit if `bytes` is above it.
void check_file_size(std::size_t bytes, std::size_t max_bytes, const std::filesystem::path& file);

/// Whether two names lead to one ordinary file, or would once it is written.
bool is_same_file(const std::filesystem::path& first, const std::filesystem::path& second);

/// Notes that the program will write `file`, as `flag` asks, so that it cannot be an input too.
void declare_output(const std::string& flag, const std::filesystem::path& file);

/// Throws InputError if `input` is a declared output, under any name. `read_bytes` calls it.
void check_not_output(const std::filesystem::path& input);

/// A whole file. Throws InputError if it cannot be read, is too large or is a declared output.
std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes = max_file_bytes);

/// The line that holds the byte at `offset`, counted from 1.
std::size_t line_at(std::string_view text, std::size_t offset);

/// UTF-8 text with LF line ends and no byte-order mark. Other bytes stay as they are, but a zero
/// byte is refused. `file` is for messages.
std::string decode_text(std::string bytes, const std::filesystem::path& file);

/// `decode_text` of `read_bytes`.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes = max_file_bytes);

/// Throws InputError if the file cannot be written.
void write_file(const std::filesystem::path& file, std::string_view contents);

/// Throws now what `write_file` would throw after a long search. Leaves the file as it is.
void check_writable(const std::filesystem::path& file);

/// A line that is not blank.
struct Line {
  std::size_t number = 0;
  std::string_view text;  ///< Without the white space around it.
};

/// Steps through the lines of a text that are not blank.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}
  std::optional<Line> next();

  /// The number of the last line that `next` returned, or 1.
  [[nodiscard]] std::size_t last_number() const { return last_number_; }

 private:
  std::string_view rest_;
  std::size_t lines_read_ = 0;
  std::size_t last_number_ = 1;
};

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// The pieces between runs of spaces and tabs.
std::vector<std::string_view> split_words(std::string_view text);

/// A character of UTF-8, or one byte that is not part of any.
struct Character {
  char32_t code;
  std::size_t length;
  bool valid;
};

/// `text` must not be empty.
Character first_character(std::string_view text);

/// One line that a terminal only shows. Tabs and line ends become spaces, and other control
/// characters and stray bytes are written like `\x1B`.
std::string printable(std::string_view text);

/// A piece of input for a message: printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// A finite number with a decimal point, whatever the locale.
std::optional<double> to_number(std::string_view text);

/// `to_number`, or an InputError that says what is wrong with `what`.
double parse_number(std::string_view text, const std::string& what,
                    const std::filesystem::path& file, std::size_t line);

/// As `parse_number`, for a whole number from `least` to `most`.
int parse_integer(std::string_view text, const std::string& what, int least, int most,
                  const std::filesystem::path& file, std::size_t line);

}  // namespace example
