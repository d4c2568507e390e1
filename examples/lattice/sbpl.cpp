// SBPL's two formats. Both are labelled values in a fixed order, between any white space.
//
// A .cfg has discretization(cells): width and height; perhaps NumThetaDirs:; obsthresh:;
// cost_inscribed_thresh:; cost_possibly_circumscribed_thresh:; cellsize(meters):;
// nominalvel(mpersecs):; timetoturn45degsinplace(secs):; start(meters,rads):; end(meters,rads):;
// and environment:, the rows of costs from y = 0 up.
//
// A .mprim has resolution_m:, numberofangles: and totalnumberofprimitives:. Each primitive has
// primID:, startangle_c:, endpose_c: (cells and a heading), additionalactioncostmult: and
// intermediateposes:, a count and then x, y and θ of each, from the centre of the start's cell
// with both ends. A file with uneven headings also has min_turning_radius_m:, an angle:k for each
// heading and a turning_radius: for each primitive.
#include <algorithm>
#include <sstream>

#include "common/maps/raster.hpp"
#include "common/text_file.hpp"
#include "lattice/primitives.hpp"
#include "lattice/world.hpp"

namespace lattice {
namespace {

class WordReader {
 public:
  WordReader(std::string_view text, const std::filesystem::path& file)
      : lines_(text), file_(file) {}

  [[nodiscard]] std::size_t line() const { return lines_.last_number(); }
  [[nodiscard]] std::string place() const { return file_.string() + ':' + std::to_string(line()); }
  [[nodiscard]] example::InputError error(const std::string& cause) const {
    return {file_, line(), cause};
  }

  /// Takes `label`, in any letter case, if it comes next. Its value may follow without a space.
  bool accept(const std::string& label) {
    if (example::lower_case(peek().substr(0, label.size())) != example::lower_case(label)) {
      return false;
    }
    rest_.remove_prefix(label.size());
    label_ = label.substr(0, label.find(':'));
    return true;
  }

  WordReader& after(const std::string& label) {
    if (accept(label)) return *this;
    const std::string_view found = take('\'' + label + '\'');
    throw error("expected '" + label + "', but found " + example::in_quotes(found));
  }

  /// Messages name the next values so, instead of by their label.
  void call_values(std::string name) { label_ = std::move(name); }

  double number(double least = -1e6, double most = 1e6) {
    const std::string_view word = take(label_);
    const double value = example::parse_number(word, label_, file_, line());
    if (value >= least && value <= most) return value;
    std::ostringstream range;
    range << "; it must be from " << least << " to " << most;
    throw error(label_ + " is " + example::in_quotes(word) + range.str());
  }

  int integer(int least, int most) {
    const std::string_view word = take(label_);
    return example::parse_integer(word, label_, least, most, file_, line());
  }

  /// x and y within `reach`, and an angle.
  Pose pose(double reach) { return {number(-reach, reach), number(-reach, reach), number()}; }

  /// How many words are left on the line of the next word, up to a megabyte of it.
  std::size_t words_on_line() {
    peek();
    return example::split_words(rest_.substr(0, std::size_t{1} << 20U)).size();
  }

  void finish(const std::string& last) {
    if (!peek().empty()) throw error(example::in_quotes(peek()) + " follows " + last);
  }

 private:
  std::string_view peek() {
    rest_ = example::trimmed(rest_);
    while (rest_.empty()) {
      const auto next = lines_.next();
      if (!next) break;
      rest_ = next->text.substr(0, next->text.find('#'));
    }
    return rest_.substr(0, rest_.find_first_of(" \t"));
  }

  std::string_view take(const std::string& what) {
    const std::string_view word = peek();
    if (word.empty()) throw error("the file is cut short before " + what);
    rest_.remove_prefix(word.size());
    return word;
  }

  example::LineReader lines_;
  const std::filesystem::path& file_;
  std::string_view rest_;
  std::string label_;
};

Primitive read_mprim_entry(WordReader& in, const PrimitiveSet& set) {
  const int headings = static_cast<int>(set.headings.size());
  Primitive primitive;
  in.after("primID:");
  primitive.place = in.place();
  std::ostringstream name;
  name << "primID " << in.number();
  primitive.start_heading = in.after("startangle_c:").integer(0, headings - 1);
  in.after("endpose_c:");
  primitive.end.cell = {in.integer(-max_reach, max_reach), in.integer(-max_reach, max_reach)};
  primitive.end.heading = (in.integer(-1'000'000, 1'000'000) % headings + headings) % headings;
  primitive.multiplier = in.after("additionalactioncostmult:").integer(1, 1'000'000);
  if (in.accept("turning_radius:")) in.number(-HUGE_VAL, HUGE_VAL);
  const int poses = in.after("intermediateposes:").integer(1, max_poses);
  for (int i = 1; i <= poses; ++i) {
    in.call_values("a value of pose " + std::to_string(i) + " of " + std::to_string(poses));
    primitive.poses.push_back(in.pose(max_reach * set.resolution));
  }
  name << " of startangle_c " << primitive.start_heading;
  check_ends(set, primitive, name.str());
  return primitive;
}

}  // namespace

PrimitiveSet parse_mprim(const std::string& text, const std::filesystem::path& file) {
  WordReader in(text, file);
  PrimitiveSet set;
  set.resolution = in.after("resolution_m:").number(1e-6);
  set.resolution_place = in.place();
  const bool uneven = in.accept("min_turning_radius_m:");
  if (uneven) in.number();
  const int headings = in.after("numberofangles:").integer(1, max_headings);
  for (int k = 0; k < headings; ++k) {
    if (uneven) in.after("angle:").integer(k, k);
    // SBPL keeps listed angles as floats, and its costs round up from them.
    set.headings.push_back(uneven ? static_cast<float>(in.number(-7, 7))
                                  : k * (full_turn / headings));
  }
  const int count = in.after("totalnumberofprimitives:").integer(1, max_primitives);
  for (int i = 0; i < count; ++i) set.primitives.push_back(read_mprim_entry(in, set));
  in.finish("the " + std::to_string(count) + " primitives that totalnumberofprimitives announces");
  return set;
}

World parse_cfg(const std::string& text, const std::filesystem::path& file) {
  WordReader in(text, file);
  World world;
  world.name = file.filename().string();
  world.sbpl = true;
  CostMap& map = world.map;
  if (!in.accept("discretization(cells):")) {
    throw in.error(
        "this is neither a ROS map's .yaml nor an SBPL map, which begins with "
        "'discretization(cells):'");
  }
  map.width = in.integer(1, example::max_side);
  map.height = in.integer(1, example::max_side);
  example::check_map_size(static_cast<std::size_t>(map.width), static_cast<std::size_t>(map.height),
                          file, in.line());
  if (in.accept("NumThetaDirs:")) world.headings = in.integer(1, max_headings);
  map.obstacle = in.after("obsthresh:").integer(1, 255);
  map.inscribed = in.after("cost_inscribed_thresh:").integer(1, 255);
  // SBPL checks the footprint only from this cost up. Here it is always checked.
  in.after("cost_possibly_circumscribed_thresh:").number();
  world.resolution = in.after("cellsize(meters):").number(1e-6);
  world.speed = in.after("nominalvel(mpersecs):").number(1e-6);
  world.turn_time = in.after("timetoturn45degsinplace(secs):").number(0);
  world.start = {in.after("start(meters,rads):").pose(1e12), in.place()};
  world.goal = {in.after("end(meters,rads):").pose(1e12), in.place()};
  in.after("environment:");
  const std::string size = std::to_string(map.height) + " rows of " + std::to_string(map.width);
  // Lines may break anywhere. But a first line of H costs is a row, so W and H are swapped.
  if (map.width != map.height && map.width > 1 && map.height > 1 &&
      std::cmp_equal(in.words_on_line(), map.height)) {
    throw in.error("this row has " + std::to_string(map.height) +
                   " costs, but discretization announces " + size + "; the width comes first");
  }
  for (int y = 0; y < map.height; ++y) {
    in.call_values("a cost in row " + std::to_string(y + 1) + " of " + size);
    for (int x = 0; x < map.width; ++x) {
      map.costs.push_back(static_cast<std::uint8_t>(in.integer(0, 255)));
    }
  }
  in.finish("the " + size + " that discretization announces");
  return world;
}

}  // namespace lattice
