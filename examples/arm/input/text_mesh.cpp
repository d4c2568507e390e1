#include "arm/input/text_mesh.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "arm/input/source.hpp"

namespace arm {
namespace {

using example::in_quotes;
using example::InputError;

/// Joined files have these in the middle.
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// To cut a polygon into triangles takes the square of its corners.
constexpr std::size_t max_corners = 10'000;

/// Removes the first word from `text` and returns it. It is empty at the end.
std::string_view take_word(std::string_view& text) {
  const auto is_blank = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
  while (!text.empty() && (is_blank(text[0]) || text.starts_with(byte_order_mark))) {
    text.remove_prefix(is_blank(text[0]) ? 1 : byte_order_mark.size());
  }
  const std::string_view word(text.begin(), std::find_if(text.begin(), text.end(), is_blank));
  text.remove_prefix(word.size());
  return word;
}

/// Spaces part a mesh's numbers, so a comma can only be a decimal one.
double coordinate(std::string_view word, const std::filesystem::path& file, std::size_t line) {
  if (const auto value = example::to_number(word)) return *value;
  std::string with_point(word);
  std::replace(with_point.begin(), with_point.end(), ',', '.');
  if (const auto value = example::to_number(with_point)) return *value;
  throw InputError(file, line,
                   "a vertex has " + in_quotes(word) + ", which is not a finite number");
}

/// What of a line may belong to a facet: neither a comment nor a solid's name.
std::string_view facet_words(std::string_view line) {
  std::string_view rest = line;
  const std::string_view first = take_word(rest);
  if (first.starts_with("solid") || first.starts_with("endsolid")) {
    // Some files have no line ends.
    const bool has_facet = line.find("facet normal") != std::string_view::npos ||
                           line.find("endfacet") != std::string_view::npos;
    return has_facet ? rest : "";
  }
  if (first.starts_with('#') || first.starts_with(';') || first.starts_with("//")) return "";
  return line;
}

/// Calls `visit(line, keyword, rest)` for each statement of an OBJ file, without its comment.
template <class Visit>
void for_each_statement(const std::string& text, const Visit& visit) {
  example::LineReader lines(text);
  std::string continued;
  for (auto line = lines.next(); line || !continued.empty(); line = lines.next()) {
    std::string_view rest = line ? line->text.substr(0, line->text.find('#')) : "";
    // The name of a group or of a material's file may end in a backslash too.
    if (rest.ends_with('\\') && (!continued.empty() || rest[0] == 'v' || rest[0] == 'f')) {
      continued.append(rest).back() = ' ';
      continue;
    }
    if (!continued.empty()) rest = continued.append(rest);
    const std::string_view keyword = take_word(rest);
    visit(lines.last_number(), keyword == "fo" ? "f" : keyword, rest);
    continued.clear();
  }
}

class ObjTidier {
 public:
  ObjTidier(const std::filesystem::path& file, std::size_t vertices, Warnings& warnings)
      : file_(file), warnings_(warnings), all_(vertices) {}

  void add(std::size_t line, std::string_view keyword, std::string_view rest) {
    line_ = line;
    if (keyword == "v") return add_vertex(rest);
    if (keyword == "f") return add_face(rest);
    if (keyword == "surf" || keyword == "call") {
      throw error(in_quotes(keyword) + " is not supported; export the mesh as polygons");
    }
    // Any other statement adds no surface, unless it is one of these two with a slip.
    const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
    if (keyword.empty() || std::all_of(keyword.begin(), keyword.end(), is_letter)) return;
    if (keyword[0] == 'v' || keyword[0] == 'f' || static_cast<unsigned char>(keyword[0]) >= 0x80) {
      throw error(in_quotes(keyword) + " is not a statement of OBJ");
    }
  }

  [[nodiscard]] std::string text() const { return vertices_ + faces_; }

 private:
  [[nodiscard]] InputError error(const std::string& cause) const { return {file_, line_, cause}; }

  /// After x, y and z come a weight, or three or four numbers for a colour.
  void add_vertex(std::string_view rest) {
    std::array<double, 4> values{};
    std::size_t count = 0;
    for (std::string_view word; !(word = take_word(rest)).empty(); ++count) {
      values[std::min<std::size_t>(count, 3)] = coordinate(word, file_, line_);
    }
    if (count < 3 || count == 5 || count > 7) {
      throw error("a vertex has " + std::to_string(count) + " numbers and needs 3");
    }
    vertices_ += 'v';
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double value = values[axis] / (count == 4 ? values[3] : 1);
      if (!(std::abs(value) < 1e30)) throw error("a vertex is not finite");
      std::array<char, 32> digits{' '};
      vertices_.append(digits.data(),
                       std::to_chars(&digits[1], &digits.back(), static_cast<float>(value)).ptr);
    }
    vertices_ += '\n';
    ++so_far_;
  }

  /// A corner is the number of its vertex, and perhaps others after slashes.
  void add_face(std::string_view rest) {
    const std::size_t before = faces_.size();
    faces_ += 'f';
    std::size_t count = 0;
    for (std::string_view word; !(word = take_word(rest)).empty(); ++count) {
      double number = example::to_number(word.substr(0, word.find('/'))).value_or(0);
      if (number < 0) number += static_cast<double>(so_far_) + 1;
      if (word.find_first_not_of("0123456789+-/") != std::string_view::npos || number < 1 ||
          number > static_cast<double>(all_)) {
        throw error("a face names the vertex " + in_quotes(word) + ", and there are " +
                    std::to_string(all_));
      }
      faces_.append(" ").append(std::to_string(static_cast<std::size_t>(number)));
    }
    if (count > max_corners) throw error("a face has more than the limit of 10000 corners");
    faces_ += '\n';
    if (count >= 3) return;
    // Some exporters write a loose edge so, but it may also be what is left of a face.
    faces_.resize(before);
    warnings_.add(file_, line_, "ignoring a face with fewer than 3 corners");
  }

  const std::filesystem::path& file_;
  Warnings& warnings_;
  std::size_t all_;
  std::size_t so_far_ = 0;
  std::size_t line_ = 0;
  std::string vertices_;
  std::string faces_;
};

}  // namespace

std::vector<Triangle> text_stl_triangles(const std::string& text,
                                         const std::filesystem::path& file) {
  std::size_t facets = 0;
  for (std::size_t at = 0; (at = text.find("endfacet", at + 1)) != std::string::npos;) {
    check_triangle_count(++facets, file);
  }
  std::vector<Triangle> triangles;
  triangles.reserve(facets);
  // Normals, colours and the words round a facet's vertices have no bearing.
  std::vector<double> numbers;
  std::size_t wanted = 0;
  bool is_open = false;
  example::LineReader lines(text);
  const auto close = [&] {
    if (numbers.size() != 9) {
      throw InputError(
          file, lines.last_number(),
          "a facet has " + std::to_string(numbers.size() / 3) + " vertices and needs 3");
    }
    check_triangle_count(triangles.size() + 1, file);
    triangles.push_back({Vector(numbers.data()), Vector(&numbers[3]), Vector(&numbers[6])});
    numbers.clear();
    wanted = 0;
    is_open = false;
  };
  while (const auto line = lines.next()) {
    std::string_view rest = facet_words(line->text);
    for (std::string_view word; !(word = take_word(rest)).empty();) {
      if (numbers.size() < wanted) {
        numbers.push_back(coordinate(word.substr(0, word.find('#', 1)), file, line->number));
      } else if (word == "vertex") {
        wanted += 3;
        is_open = true;
      } else if (word.starts_with("endfacet") || word == "facet") {
        if (is_open) close();
        is_open = word == "facet";
      } else if (word == "#" || word == "//") {
        break;
      }
    }
  }
  if (is_open) close();
  return triangles;
}

std::string plain_obj(const std::string& text, const std::filesystem::path& file,
                      Warnings& warnings) {
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for_each_statement(text,
                     [&](std::size_t /*line*/, std::string_view keyword, std::string_view rest) {
                       if (keyword == "v") ++vertices;
                       for (std::size_t corners = 0; keyword == "f" && !take_word(rest).empty();) {
                         if (++corners > 2) check_triangle_count(++triangles, file);
                       }
                     });
  if (triangles == 0) throw InputError(file, 0, "it has no triangles");
  ObjTidier tidier(file, vertices, warnings);
  for_each_statement(text, [&tidier](auto... statement) { tidier.add(statement...); });
  return tidier.text();
}

}  // namespace arm
