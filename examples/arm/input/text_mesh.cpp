#include "arm/input/text_mesh.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <sstream>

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

/// Removes the first number of a PLY file's body, and returns it.
double take_number(std::string_view& body, std::string_view type, std::string_view format,
                   const std::filesystem::path& file) {
  const auto has = [type](const char* part) { return type.find(part) != std::string_view::npos; };
  const std::size_t size = has("char") || has("8")      ? 1
                           : has("short") || has("16")  ? 2
                           : has("double") || has("64") ? 8
                                                        : 4;
  const std::string_view word = format == "ascii" ? take_word(body) : body.substr(0, size);
  if (word.size() < (format == "ascii" ? 1 : size)) throw InputError(file, 0, "it is cut short");
  if (format == "ascii") return example::to_number(word).value_or(std::nan(""));
  body.remove_prefix(size);
  std::uint64_t bits = 0;
  for (std::size_t at = 0; at < size; ++at) {
    bits = bits << 8U |
           static_cast<unsigned char>(word[format == "binary_big_endian" ? at : size - 1 - at]);
  }
  if (!has("float") && !has("double")) return static_cast<double>(bits);
  return size == 8 ? std::bit_cast<double>(bits)
                   : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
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

std::string ply_as_obj(const std::string& bytes, const std::filesystem::path& file) {
  const std::size_t end = bytes.find_first_of("\r\n", bytes.find("end_header"));
  if (end == std::string::npos) throw InputError(file, 0, "it is cut short, or not a PLY file");
  // Each element's name and count, and the words of each of its properties.
  using Words = std::vector<std::string_view>;
  std::vector<std::tuple<std::string_view, int, std::vector<Words>>> elements;
  std::string_view format;
  const std::string header = example::decode_text(bytes.substr(0, end), file);
  example::LineReader lines(header);
  while (const auto line = lines.next()) {
    const Words words = example::split_words(line->text);
    if (words.size() < 3) continue;
    if (words[0] == "format") format = words[1];
    if (words[0] == "property" && !elements.empty()) get<2>(elements.back()).push_back(words);
    if (words[0] != "element") continue;
    const int count = example::parse_integer(words[2], "a count", 0, 1 << 30, file, line->number);
    elements.emplace_back(words[1], count, std::vector<Words>());
  }
  std::string_view rest = std::string_view(bytes).substr(end);
  rest.remove_prefix(rest.starts_with("\r\n") ? 2 : 1);
  std::ostringstream obj;
  obj.precision(9);
  for (const auto& [name, count, properties] : elements) {
    for (int item = 0; item < count && !properties.empty(); ++item) {
      Vector vertex = Vector::Constant(std::nan(""));
      for (const Words& words : properties) {
        const bool is_face = name == "face" && words.back().starts_with("vertex_ind");
        if (is_face) obj << "\nf";
        const double length = words[1] == "list" ? take_number(rest, words[2], format, file) : 1;
        // The file's end stops a huge length.
        for (std::size_t taken = 0; static_cast<double>(taken) < length; ++taken) {
          const double value = take_number(rest, words[words.size() - 2], format, file);
          if (is_face) obj << ' ' << (value < 0 ? 0 : value + 1);
          if (words[2] == "x" || words[2] == "y" || words[2] == "z")
            vertex[words[2][0] - 'x'] = value;
        }
      }
      if (name == "vertex") obj << "\nv " << vertex[0] << ' ' << vertex[1] << ' ' << vertex[2];
    }
  }
  if (!take_word(rest).empty()) throw InputError(file, 0, "it holds more than its header declares");
  return obj.str();
}

std::string plain_obj(const std::string& text, const std::filesystem::path& file,
                      Warnings& warnings) {
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for_each_statement(text, [&](auto /*line*/, std::string_view keyword, std::string_view rest) {
    if (keyword == "v") ++vertices;
    for (std::size_t corners = 0; keyword == "f" && !take_word(rest).empty();) {
      if (++corners > 2) check_triangle_count(++triangles, file);
    }
  });
  if (triangles == 0) throw InputError(file, 0, "it has no triangles");
  ObjTidier tidier(file, vertices, warnings);
  // The lines of a PLY file's OBJ text would mean nothing to its user.
  const bool is_ply = example::lower_case(file.extension().string()) == ".ply";
  for_each_statement(text,
                     [&](auto line, auto... rest) { tidier.add(is_ply ? 0 : line, rest...); });
  return tidier.text();
}

}  // namespace arm
