#include "common/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <iconv.h>
#include <memory>

namespace example {
namespace {

constexpr std::size_t max_file_bytes = std::size_t{1} << 30U;
constexpr std::string_view white_space = " \t\v\f";

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

InputError system_failure(const std::filesystem::path& file, const std::string& verb) {
  return {file, 0, "cannot " + verb + " it: " + std::strerror(errno)};
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

/// Null for UTF-8. Without a byte-order mark, the zero byte of an ASCII character tells.
const char* utf16_variant(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

std::string from_utf16(std::string bytes, const char* variant, const std::filesystem::path& file) {
  // Two bytes of UTF-16 take at most three of UTF-8.
  std::string text(bytes.size() / 2 * 3 + 1, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", variant);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) throw system_failure(file, "decode");
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left > 0) {
    throw InputError(file, line_at(text, text.size()), "the UTF-16 text is damaged or cut short");
  }
  return text;
}

}  // namespace

InputError::InputError(const std::filesystem::path& file, std::size_t line,
                       const std::string& cause)
    : std::runtime_error(file.string() + (line > 0 ? ":" + std::to_string(line) : "") + ": " +
                         cause) {}

std::string read_bytes(const std::filesystem::path& file) {
  const File in(std::fopen(file.c_str(), "rb"));
  if (!in) throw system_failure(file, "read");
  // A pipe has no size, so the limit is checked while reading too.
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(file, no_size);
  bool too_large = !no_size && size > max_file_bytes;
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (!too_large) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), in.get());
    if (count == 0) break;
    too_large = bytes.size() + count > max_file_bytes;
    if (!too_large) bytes.append(block.data(), count);
  }
  if (too_large) throw InputError(file, 0, "it is larger than the limit of 1 GiB");
  if (std::ferror(in.get()) != 0) throw system_failure(file, "read");
  return bytes;
}

std::string decode_text(std::string bytes, const std::filesystem::path& file) {
  if (const char* variant = utf16_variant(bytes)) {
    bytes = from_utf16(std::move(bytes), variant, file);
  }
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  std::size_t size = 0;
  for (std::size_t at = bytes.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
       at < bytes.size(); ++at) {
    if (bytes[at] == '\r' && bytes[at + 1] == '\n') continue;
    bytes[size++] = bytes[at] == '\r' ? '\n' : bytes[at];
  }
  bytes.resize(size);
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError(file, line_at(bytes, zero), "a zero byte: this is not UTF-8 or UTF-16 text");
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_bytes(file), file);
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

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  // Cut between characters, not inside one.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string quoted = "'";
  quoted += text.substr(0, length);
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
