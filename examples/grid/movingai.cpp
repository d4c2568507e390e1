#include "grid/movingai.hpp"

#include <algorithm>
#include <optional>
#include <string>

namespace grid {
namespace {

using example::in_quotes;
using example::InputError;
using example::Line;
using example::LineReader;

/// Reads up to the line `map`.
void read_map_header(LineReader& lines, const std::filesystem::path& file, Map& map) {
  while (const std::optional<Line> line = lines.next()) {
    // Enough for any header, whereas another kind of file may be one line from end to end.
    const std::string text = example::lower_case(line->text.substr(0, 1000));
    const auto words = example::split_words(text);
    if (text == "map") {
      if (map.width > 0 && map.height > 0) return;
      throw InputError(file, line->number,
                       std::string("the header has no ") + (map.width > 0 ? "height" : "width"));
    }
    if (words.size() == 2 && words[0] == "type") {
      if (words[1] == "octile") continue;
      throw InputError(file, line->number,
                       "the type is " + in_quotes(words[1]) + "; only octile maps are supported");
    }
    if (words.size() != 2 || (words[0] != "width" && words[0] != "height")) {
      throw InputError(file, line->number,
                       in_quotes(line->text) +
                           " is none of a MovingAI header's 'type octile', 'height N', 'width N' "
                           "and 'map'");
    }
    const std::string what = "the " + std::string(words[0]);
    int& side = words[0] == "width" ? map.width : map.height;
    if (side > 0) throw InputError(file, line->number, what + " is given twice");
    side = example::parse_integer(words[1], what, 1, example::max_side, file, line->number);
    example::check_map_size(static_cast<std::size_t>(map.width),
                            static_cast<std::size_t>(map.height), file, line->number);
  }
  throw InputError(file, lines.last_number(), "the file ends before the header's line 'map'");
}

std::optional<Terrain> terrain_of(char letter) {
  if (letter == '.' || letter == 'G' || letter == 'S') return Terrain::land;
  if (letter == '@' || letter == 'O') return Terrain::wall;
  if (letter == 'T') return Terrain::tree;
  if (letter == 'W') return Terrain::water;
  return std::nullopt;
}

void read_row(const Line& line, const std::filesystem::path& file, Map& map) {
  for (std::size_t column = 0; column < line.text.size(); ++column) {
    const std::optional<Terrain> terrain = terrain_of(line.text[column]);
    if (!terrain) {
      std::size_t length = 1;  // The whole of a UTF-8 character.
      while (column + length < line.text.size() && (line.text[column + length] & 0xC0) == 0x80) {
        ++length;
      }
      throw InputError(file, line.number,
                       "unknown terrain letter " + in_quotes(line.text.substr(column, length)) +
                           " in column " + std::to_string(column + 1) +
                           "; the letters are . G S @ O T W");
    }
    if (column < static_cast<std::size_t>(map.width)) map.cells.push_back(*terrain);
  }
  if (line.text.size() != static_cast<std::size_t>(map.width)) {
    throw InputError(file, line.number,
                     "this row has " + std::to_string(line.text.size()) +
                         " cells, but the width is " + std::to_string(map.width));
  }
}

}  // namespace

Map parse_movingai_map(std::string_view text, const std::filesystem::path& file) {
  Map map;
  map.name = file.filename().string();
  LineReader lines(text);
  read_map_header(lines, file, map);
  // No more than the text can fill, whatever the header claims.
  map.cells.reserve(std::min(text.size(), map.index(0, map.height)));
  for (int row = 0; row < map.height; ++row) {
    const std::optional<Line> line = lines.next();
    if (!line) {
      throw InputError(file, lines.last_number(),
                       "the map is truncated: it ends after " + std::to_string(row) + " of " +
                           std::to_string(map.height) + " rows");
    }
    read_row(*line, file, map);
  }
  if (const std::optional<Line> extra = lines.next()) {
    throw InputError(file, extra->number,
                     "there are more rows than the height of " + std::to_string(map.height));
  }
  return map;
}

}  // namespace grid
