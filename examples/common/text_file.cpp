#include "common/text_file.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <iconv.h>
#include <map>
#include <memory>
#include <system_error>

namespace example {
namespace {

constexpr std::string_view white_space = " \t\v\f";

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

InputError system_failure(const std::filesystem::path& file, const std::string& verb) {
  return {file, 0, "cannot " + verb + " it: " + std::strerror(errno)};
}

/// By flag. It is filled while the arguments are parsed, before there is a second thread.
std::map<std::string, std::filesystem::path>& declared_outputs() {
  static std::map<std::string, std::filesystem::path> outputs;
  return outputs;
}

/// Whether a terminal may act on it or begin a new line.
bool is_control(char32_t code) {
  return code < ' ' || (code >= 0x7F && code <= 0x9F) || code == 0x2028 || code == 0x2029;
}

struct CloseConverter {
  void operator()(iconv_t converter) const { iconv_close(converter); }
};
using Converter = std::unique_ptr<std::remove_pointer_t<iconv_t>, CloseConverter>;

/// From UTF-8 to the numbers of its characters, whatever the locale.
Converter open_converter() {
  iconv_t converter =
      iconv_open(std::endian::native == std::endian::big ? "UTF-32BE" : "UTF-32LE", "UTF-8");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::system_error(errno, std::generic_category(), "iconv_open");
  }
  return Converter(converter);
}

}  // namespace

InputError::InputError(const std::filesystem::path& file, std::size_t line,
                       const std::string& cause)
    : std::runtime_error(file.string() + (line > 0 ? ":" + std::to_string(line) : "") + ": " +
                         cause) {}

std::string size_in_words(std::size_t bytes) {
  std::size_t unit = 0;
  constexpr std::array<const char*, 4> units = {" bytes", " KiB", " MiB", " GiB"};
  for (; bytes > 0 && bytes % 1024 == 0 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return std::to_string(bytes) + units[unit];
}

void check_file_size(std::size_t bytes, std::size_t max_bytes, const std::filesystem::path& file) {
  if (bytes <= max_bytes) return;
  throw InputError(file, 0, "it is larger than the limit of " + size_in_words(max_bytes));
}

bool is_same_file(const std::filesystem::path& first, const std::filesystem::path& second) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::exists(first, error)) {
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  }
  return first.filename() == second.filename() &&
         fs::equivalent(fs::absolute(first, error).parent_path(),
                        fs::absolute(second, error).parent_path(), error);
}

void declare_output(const std::string& flag, const std::filesystem::path& file) {
  declared_outputs()[flag] = file;
}

void check_not_output(const std::filesystem::path& input) {
  std::error_code error;
  for (const auto& [flag, output] : declared_outputs()) {
    if (std::filesystem::exists(input, error) && is_same_file(input, output)) {
      throw InputError(input, 0, "this is an input, and " + flag + " would overwrite it");
    }
  }
}

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  check_not_output(file);
  const File in(std::fopen(file.c_str(), "rb"));
  if (!in) throw system_failure(file, "read");
  std::string bytes;
  std::error_code no_size;
  if (const std::uintmax_t size = std::filesystem::file_size(file, no_size); !no_size) {
    check_file_size(size, max_bytes, file);
    bytes.reserve(size);
  }
  std::array<char, 1U << 16U> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), in.get())) {
    // A pipe has no size to check beforehand.
    check_file_size(bytes.size() + count, max_bytes, file);
    bytes.append(block.data(), count);
  }
  if (std::ferror(in.get()) != 0) throw system_failure(file, "read");
  return bytes;
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

std::string decode_text(std::string bytes, const std::filesystem::path& file) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  std::size_t size = 0;
  for (std::size_t at = bytes.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
       at < bytes.size(); ++at) {
    if (bytes[at] == '\r' && bytes[at + 1] == '\n') continue;
    bytes[size++] = bytes[at] == '\r' ? '\n' : bytes[at];
  }
  bytes.resize(size);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError(file, line_at(bytes, zero),
                     "a zero byte: this is not UTF-8 text; if it is UTF-16, save it as UTF-8");
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file, std::size_t max_bytes) {
  return decode_text(read_bytes(file, max_bytes), file);
}

void write_file(const std::filesystem::path& file, std::string_view contents) {
  const File out(std::fopen(file.c_str(), "wb"));
  if (!out || std::fwrite(contents.data(), 1, contents.size(), out.get()) != contents.size() ||
      std::fflush(out.get()) != 0) {
    throw system_failure(file, "write");
  }
}

void check_writable(const std::filesystem::path& file) {
  std::error_code ignored;
  const auto before = std::filesystem::symlink_status(file, ignored);
  // Opening a pipe just to test it would give its reader an early end of file.
  if (std::filesystem::is_fifo(file, ignored)) return;
  if (!File(std::fopen(file.c_str(), "ab"))) throw system_failure(file, "write");
  if (!std::filesystem::exists(before)) std::filesystem::remove(file, ignored);
}

std::optional<Line> LineReader::next() {
  while (!rest_.empty()) {
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    const std::string_view text = trimmed(rest_.substr(0, end));
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++lines_read_;
    if (!text.empty()) return Line{last_number_ = lines_read_, text};
  }
  return std::nullopt;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(white_space);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(white_space) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  while (!(text = trimmed(text)).empty()) {
    words.push_back(text.substr(0, text.find_first_of(white_space)));
    text.remove_prefix(words.back().size());
  }
  return words;
}

Character first_character(std::string_view text) {
  thread_local const Converter converter = open_converter();
  std::string bytes(text.substr(0, 4));
  char32_t code = 0;
  char* in = bytes.data();
  char* out = reinterpret_cast<char*>(&code);
  std::size_t in_left = bytes.size();
  std::size_t room = sizeof code;
  iconv(converter.get(), &in, &in_left, &out, &room);
  if (room > 0) return {static_cast<unsigned char>(text[0]), 1, false};
  return {code, bytes.size() - in_left, true};
}

std::string printable(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string shown;
  while (!text.empty()) {
    const Character next = first_character(text);
    for (const char c : text.substr(0, next.length)) {
      const auto byte = static_cast<unsigned char>(c);
      if (next.valid && !is_control(next.code)) {
        shown += c;
      } else if (c == '\t' || c == '\n' || c == '\r') {
        shown += ' ';
      } else {
        shown += {'\\', 'x', digits[byte / 16U], digits[byte % 16U]};
      }
    }
    text.remove_prefix(next.length);
  }
  return shown;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  // Cut between characters, not inside one.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string quoted = "'";
  quoted += printable(text.substr(0, length));
  quoted += length < text.size() ? "...'" : "'";
  return quoted;
}

std::optional<double> to_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

double parse_number(std::string_view text, const std::string& what,
                    const std::filesystem::path& file, std::size_t line) {
  if (const std::optional<double> value = to_number(text)) return *value;
  std::string with_point(text);
  std::replace(with_point.begin(), with_point.end(), ',', '.');
  throw InputError(file, line,
                   what + " is " + in_quotes(text) +
                       (to_number(with_point) ? ", with a decimal comma; write a decimal point"
                                              : ", which is not a finite number"));
}

int parse_integer(std::string_view text, const std::string& what, int least, int most,
                  const std::filesystem::path& file, std::size_t line) {
  const double value = parse_number(text, what, file, line);
  if (value != std::floor(value) || value < least || value > most) {
    throw InputError(file, line,
                     what + " is " + in_quotes(text) + "; it must be a whole number from " +
                         std::to_string(least) + " to " + std::to_string(most));
  }
  return static_cast<int>(value);
}

}  // namespace example
