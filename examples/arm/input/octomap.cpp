#include <bit>
#include <sstream>

#include <octomap/OcTree.h>

#include "arm/input/message.hpp"

namespace arm {
namespace {

constexpr std::size_t max_octomap_bytes = std::size_t{4} << 20U;
constexpr std::size_t max_voxels = 4'000'000;

/// liboctomap trusts its input: it reads on past the end, and to any depth.
class OctreeCheck {
 public:
  OctreeCheck(const example::YamlValue& data, std::string_view bytes, bool binary)
      : data_(data), rest_(bytes), binary_(binary) {
    pass_node(0);
    if (!rest_.empty()) throw refusal("goes on after the tree's end");
  }

 private:
  [[nodiscard]] example::InputError refusal(const std::string& cause) const {
    return data_.error("the octomap's data " + cause + ", if 'binary' is " +
                       (binary_ ? "true" : "false"));
  }

  /// A binary node has two bits for each child: 01 free, 10 occupied, 11 divided. A full one has a
  /// float, and a bit for each child.
  void pass_node(int depth) {
    const std::size_t size = binary_ ? 2 : 5;
    if (depth > (binary_ ? 15 : 16)) throw refusal("is deeper than 16 levels");
    if (rest_.size() < size) throw refusal("is cut short");
    unsigned children = static_cast<unsigned char>(rest_[size - 1]);
    if (binary_) {
      const unsigned pairs = children << 8U | static_cast<unsigned char>(rest_[0]);
      children = pairs & pairs >> 1U & 0x5555U;
      voxels_ += static_cast<std::size_t>(std::popcount(~pairs & pairs >> 1U & 0x5555U));
      if (voxels_ > max_voxels) throw data_.error("more than the limit of 4000000 occupied voxels");
    }
    rest_.remove_prefix(size);
    for (int left = std::popcount(children); left > 0; --left) pass_node(depth + 1);
  }

  const example::YamlValue& data_;
  std::string_view rest_;
  bool binary_;
  std::size_t voxels_ = 0;
};

}  // namespace

std::vector<Cube> message::read_octomap(const example::YamlValue& map) {
  message::expect_fields(map, {"header", "binary", "id", "resolution", "data"});
  // Every scene that MoveIt saves has an octomap, most often one with no data.
  const auto data = map.find("data");
  if (!data || data->is_empty()) return {};
  if (data->size() > max_octomap_bytes) {
    throw data->error("the octomap has more than the limit of 4 MiB of data");
  }
  if (data->is_list() && data->item(data->size() - 1).text() == "...") {
    throw data->error(
        "the octomap's data is cut short; save it with ros2 topic echo --full-length");
  }
  if (const std::string id = map.at("id").text(); example::lower_case(id) != "octree") {
    throw map.at("id").error("the octomap is a " + example::in_quotes(id) +
                             "; MoveIt reads only an OcTree");
  }
  const double resolution = message::quantity(map.at("resolution"));
  if (resolution < 1e-6) throw map.at("resolution").error("the octomap needs a resolution above 0");
  const bool binary = message::flag(map, "binary");
  const std::string bytes = data->bytes();
  const OctreeCheck checked(*data, bytes, binary);

  octomap::OcTree tree(resolution);
  std::istringstream stream(bytes);
  binary ? tree.readBinaryData(stream) : tree.readData(stream);
  std::vector<Cube> cubes;
  // A binary tree says nothing of its root, which liboctomap then takes for occupied.
  if (binary && tree.size() == 1) return cubes;
  const auto end = tree.end_leafs();
  for (auto leaf = tree.begin_leafs(); leaf != end; ++leaf) {
    if (!tree.isNodeOccupied(*leaf)) continue;
    cubes.push_back({{leaf.getX(), leaf.getY(), leaf.getZ()}, leaf.getSize() / 2});
  }
  return cubes;
}

}  // namespace arm
