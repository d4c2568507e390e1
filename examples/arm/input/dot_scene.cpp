#include <set>
#include <utility>

#include "arm/input/objects.hpp"

namespace arm {
namespace {

using example::in_quotes;

class DotSceneReader {
 public:
  DotSceneReader(const Source& source, ShapeMaker& maker)
      : file_(source.file), lines_(source.text), next_(lines_.next()), maker_(maker) {}

  std::vector<ExportedObject> read() {
    if (!at_object_or_end()) take("the scene's name");
    std::vector<ExportedObject> objects;
    std::set<std::string> ids;
    for (std::string_view text; (text = take("the last line, '.'")) != ".";) {
      if (!text.starts_with('*')) throw error("expected '* name' or '.', not " + in_quotes(text));
      const std::string id(example::trimmed(text.substr(1)));
      if (!ids.insert(id).second) throw error("object " + in_quotes(id) + " is given twice");
      if (ids.size() > max_shapes) throw error("more than the limit of 10000 objects");
      objects.push_back(object(id));
    }
    if (next_)
      throw example::InputError(file_, next_->number, "there is more after the last line, '.'");
    return objects;
  }

 private:
  [[nodiscard]] example::InputError error(const std::string& cause) const {
    return {file_, line_, cause};
  }

  [[nodiscard]] bool at_object_or_end() const {
    return next_ && (next_->text.starts_with('*') || next_->text == ".");
  }

  std::string_view take(const std::string& what) {
    if (!next_) throw error("the file is cut short: it ends before " + what);
    line_ = next_->number;
    return std::exchange(next_, lines_.next())->text;
  }

  std::vector<double> numbers(std::size_t count, const std::string& what, bool any_size = false) {
    const std::string_view text = take(what);
    return numbers_in(text, count, any_size, what, file_, line_);
  }

  [[nodiscard]] std::size_t count(std::string_view word, const std::string& what) const {
    return static_cast<std::size_t>(
        example::parse_integer(word, what, 0, 1'000'000'000, file_, line_));
  }

  Pose pose() {
    Pose result(Eigen::Translation3d(Vector(numbers(3, "a position").data())));
    result.linear() = rotation_from(numbers(4, "a quaternion"));
    return result;
  }

  Shape mesh() {
    const auto words = example::split_words(take("a mesh's counts"));
    if (words.size() != 2) throw error("a mesh needs its counts of vertices and triangles");
    const std::size_t vertex_count = count(words[0], "the count of vertices");
    const std::size_t triangle_count = count(words[1], "the count of triangles");
    maker_.count_triangles(triangle_count);
    std::vector<Vector> vertices;
    while (vertices.size() < vertex_count) vertices.emplace_back(numbers(3, "a vertex").data());
    std::vector<Triangle> triangles;
    while (triangles.size() < triangle_count) {
      const std::vector<double> indices = numbers(3, "a triangle", true);
      triangles.push_back(maker_.triangle(vertices, indices, line_));
    }
    return Shape::mesh(std::move(triangles), Pose::Identity());
  }

  Shape shape(const std::string& owner) {
    const std::string kind = example::lower_case(take("a shape"));
    maker_.begin(file_, line_, owner);
    if (kind == "mesh") return mesh();
    if (kind == "plane") return maker_.plane(numbers(4, "a plane", true));
    if (kind == "box") return maker_.primitive(Shape::Kind::box, numbers(3, "a box's size"));
    if (kind == "sphere") return maker_.primitive(Shape::Kind::sphere, numbers(1, "a radius"));
    if (kind != "cylinder" && kind != "cone") {
      throw error(owner + " has a " + in_quotes(kind) +
                  "; the shapes are box, sphere, cylinder, cone, plane and mesh");
    }
    const std::vector<double> size = numbers(2, "a " + kind + "'s size");
    return maker_.primitive(kind == "cone" ? Shape::Kind::cone : Shape::Kind::cylinder,
                            {size[1], size[0]});
  }

  ExportedObject object(const std::string& id) {
    const bool has_pose = next_ && example::split_words(next_->text).size() > 1;
    ExportedObject object{id, has_pose ? pose() : Pose::Identity(), {}};
    const auto take_count = [this](const std::string& what) { return count(take(what), what); };
    for (std::size_t left = take_count("the count of shapes"); left > 0; --left) {
      object.parts.shapes.push_back({shape("object " + in_quotes(id)), pose()});
      numbers(4, "a colour", true);
    }
    if (!has_pose || at_object_or_end()) return object;
    for (std::size_t left = take_count("the count of subframes"); left > 0; --left) {
      const std::string name(take("a subframe's name"));
      object.parts.subframes[name] = pose();
    }
    return object;
  }

  const std::filesystem::path& file_;
  example::LineReader lines_;
  std::optional<example::Line> next_;
  std::size_t line_ = 1;  ///< The last that was taken.
  ShapeMaker& maker_;
};

}  // namespace

bool is_dot_scene(const Source& source) {
  example::LineReader lines(source.text);
  for (int index = 0; index < 2; ++index) {
    const auto line = lines.next();
    if (!line) break;
    if (line->text.starts_with("* ") || line->text.starts_with("*\t") || line->text == ".")
      return true;
    if (line->text.ends_with('|') || line->text.ends_with('>')) break;  // A block of text in YAML.
  }
  return false;
}

std::vector<ExportedObject> read_dot_scene(const Source& source, ShapeMaker& maker) {
  return DotSceneReader(source, maker).read();
}

}  // namespace arm
