#include "arm/input/text_mesh.hpp"

#include <algorithm>
#include <bit>
#include <sstream>

#include "arm/input/polygon.hpp"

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
  if (!has("float") && !has("double")) {
    const double range = std::ldexp(1, static_cast<int>(8 * size));
    const auto value = static_cast<double>(bits);
    return type.starts_with('u') || value < range / 2 ? value : value - range;
  }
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

/// The vertices and the faces of an OBJ or a PLY file. A face may come before its vertices.
class Polygons {
 public:
  Polygons(const std::filesystem::path& file, Warnings& warnings)
      : file_(file), warnings_(warnings) {}

  [[nodiscard]] std::size_t vertex_count() const { return vertices_.size(); }

  void add_vertex(const Vector& vertex, std::size_t line) {
    if (!vertex.allFinite()) throw InputError(file_, line, "a vertex is not finite");
    vertices_.push_back(vertex);
  }

  /// `vertex` counts from 0, and must be added before `triangles` is called.
  void add_corner(std::size_t vertex, std::size_t line) {
    corners_.push_back(vertex);
    if (corners_.size() - ends_.back() <= max_corners) return;
    throw InputError(file_, line, "a face has more than the limit of 10000 corners");
  }

  void end_face(std::size_t line) {
    if (corners_.size() - ends_.back() < 3) {
      // Some exporters write a loose edge so, but it may also be what is left of a face.
      corners_.resize(ends_.back());
      return warnings_.add(file_, line, "ignoring a face with fewer than 3 corners");
    }
    ends_.push_back(corners_.size());
    check_triangle_count(corners_.size() - 2 * (ends_.size() - 1), file_);
  }

  [[nodiscard]] std::vector<Triangle> triangles() const {
    std::vector<Triangle> all;
    std::vector<Vector> face;
    for (std::size_t index = 1; index < ends_.size(); ++index) {
      face.clear();
      for (std::size_t at = ends_[index - 1]; at < ends_[index]; ++at) {
        face.push_back(vertices_[corners_[at]]);
      }
      cut_polygon(face, all);
    }
    return all;
  }

 private:
  const std::filesystem::path& file_;
  Warnings& warnings_;
  std::vector<Vector> vertices_;
  std::vector<std::size_t> corners_;  // Of one face after another.
  std::vector<std::size_t> ends_{0};  // Where in `corners_` each face ends.
};

class ObjReader {
 public:
  ObjReader(const std::filesystem::path& file, std::size_t vertices, Warnings& warnings)
      : file_(file), polygons_(file, warnings), all_(vertices) {}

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

  [[nodiscard]] std::vector<Triangle> triangles() const { return polygons_.triangles(); }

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
    polygons_.add_vertex(Vector(values.data()) / (count == 4 ? values[3] : 1), line_);
  }

  /// A corner is the number of its vertex, and perhaps others after slashes.
  void add_face(std::string_view rest) {
    for (std::string_view word; !(word = take_word(rest)).empty();) {
      double number = example::to_number(word.substr(0, word.find('/'))).value_or(0);
      if (number < 0) number += static_cast<double>(polygons_.vertex_count()) + 1;
      if (word.find_first_not_of("0123456789+-/") != std::string_view::npos || number < 1 ||
          number > static_cast<double>(all_)) {
        throw error("a face names the vertex " + in_quotes(word) + ", and there are " +
                    std::to_string(all_));
      }
      polygons_.add_corner(static_cast<std::size_t>(number) - 1, line_);
    }
    polygons_.end_face(line_);
  }

  const std::filesystem::path& file_;
  Polygons polygons_;
  std::size_t all_;
  std::size_t line_ = 0;
};

struct PlyHeader {
  struct Element {
    std::string_view name;
    int count;
    std::vector<std::vector<std::string_view>> properties{};  ///< The words of each.
  };

  std::string_view format;
  std::vector<Element> elements;
  double vertices = 0;  ///< How many the body holds.
};

PlyHeader read_ply_header(std::string_view text, const std::filesystem::path& file) {
  PlyHeader header;
  example::LineReader lines(text);
  while (const auto line = lines.next()) {
    const std::vector<std::string_view> words = example::split_words(line->text);
    if (words.size() < 3) continue;
    if (words[0] == "format") header.format = words[1];
    if (words[0] == "property" && !header.elements.empty())
      header.elements.back().properties.push_back(words);
    if (words[0] != "element") continue;
    const int count = example::parse_integer(words[2], "a count", 0, 1 << 30, file, line->number);
    header.elements.push_back({words[1], count});
  }
  // These take no room in the body.
  std::erase_if(header.elements, [](const auto& element) { return element.properties.empty(); });
  for (const PlyHeader::Element& element : header.elements) {
    if (element.name == "vertex") header.vertices += element.count;
  }
  return header;
}

/// Removes one vertex, face or other item of `element` from `body`.
void take_ply_item(std::string_view& body, const PlyHeader& header,
                   const PlyHeader::Element& element, const std::filesystem::path& file,
                   Polygons& polygons) {
  const auto is_count = [](double value) { return value >= 0 && value == std::floor(value); };
  Vector vertex = Vector::Constant(std::nan(""));
  for (const auto& words : element.properties) {
    const bool is_face = element.name == "face" && words.back().starts_with("vertex_ind");
    const double length = words[1] == "list" ? take_number(body, words[2], header.format, file) : 1;
    if (!is_count(length)) throw InputError(file, 0, "the length of a list is not a count");
    // The file's end stops a huge length.
    for (std::size_t taken = 0; static_cast<double>(taken) < length; ++taken) {
      const double value = take_number(body, words[words.size() - 2], header.format, file);
      if (words[2] == "x" || words[2] == "y" || words[2] == "z") vertex[words[2][0] - 'x'] = value;
      if (!is_face) continue;
      if (!is_count(value) || value >= header.vertices) {
        std::ostringstream cause;
        cause.precision(10);
        cause << "a face names the vertex " << value << ", and there are " << header.vertices
              << ", which count from 0";
        throw InputError(file, 0, cause.str());
      }
      polygons.add_corner(static_cast<std::size_t>(value), 0);
    }
    if (is_face) polygons.end_face(0);
  }
  if (element.name == "vertex") polygons.add_vertex(vertex, 0);
}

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

std::vector<Triangle> ply_triangles(const std::string& bytes, const std::filesystem::path& file,
                                    Warnings& warnings) {
  const std::size_t end = bytes.find_first_of("\r\n", bytes.find("end_header"));
  if (end == std::string::npos) throw InputError(file, 0, "it is cut short, or not a PLY file");
  const std::string text = example::decode_text(bytes.substr(0, end), file);
  const PlyHeader header = read_ply_header(text, file);
  std::string_view rest = std::string_view(bytes).substr(end);
  rest.remove_prefix(rest.starts_with("\r\n") ? 2 : 1);
  Polygons polygons(file, warnings);
  for (const PlyHeader::Element& element : header.elements) {
    for (int item = 0; item < element.count; ++item)
      take_ply_item(rest, header, element, file, polygons);
  }
  if (!take_word(rest).empty()) throw InputError(file, 0, "it holds more than its header declares");
  return polygons.triangles();
}

std::vector<Triangle> obj_triangles(const std::string& text, const std::filesystem::path& file,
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
  ObjReader reader(file, vertices, warnings);
  for_each_statement(text, [&](auto... statement) { reader.add(statement...); });
  return reader.triangles();
}

}  // namespace arm
