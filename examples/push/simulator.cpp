#include "push/simulator.hpp"

#include <algorithm>
#include <cstring>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <mujoco/mujoco.h>

namespace push {
namespace {

constexpr double time_step = 0.004;
constexpr double settling_seconds = 0.2;
constexpr double box_half_height = 0.03;
constexpr double jammed_lag = 0.01;
constexpr double tipped_rise = 0.005;

/// The scene in MJCF. Two servos, weak enough to stall against a wall, move the pusher.
std::string scene_xml(const Table& table) {
  std::ostringstream xml;
  xml << "<mujoco><option timestep='" << time_step << "' cone='elliptic'/>"
      << "<size nconmax='64' njmax='256'/><default><geom friction='0.4'/></default>"
      << "<worldbody><geom type='plane' size='0 0 1'/>";
  for (const Wall& wall : table.walls()) {
    const Point middle = between(wall.low, wall.high, 0.5);
    xml << "<geom type='box' pos='" << middle.x << ' ' << middle.y << " 0.04' size='"
        << middle.x - wall.low.x << ' ' << middle.y - wall.low.y << " 0.06'/>";
  }
  xml << "<body><freejoint/><geom type='box' mass='0.3' size='" << box_half_side << ' '
      << box_half_side << ' ' << box_half_height << "'/></body>"
      << "<body pos='0 0 0.02'>"
      << "<joint name='x' type='slide' axis='1 0 0' damping='40'/>"
      << "<joint name='y' type='slide' axis='0 1 0' damping='40'/>"
      << "<geom type='sphere' mass='0.5' size='" << pusher_radius << "'/></body></worldbody>"
      << "<actuator><position joint='x' kp='1000' forcelimited='true' forcerange='-12 12'/>"
      << "<position joint='y' kp='1000' forcelimited='true' forcerange='-12 12'/></actuator>"
      << "</mujoco>";
  return xml.str();
}

mjModel* load_model(const std::string& xml) {
  const char* name = "scene.xml";
  const auto files = std::make_unique<mjVFS>();
  mj_defaultVFS(files.get());
#if mjVERSION_HEADER >= 317
  mj_addBufferVFS(files.get(), name, xml.data(), static_cast<int>(xml.size()));
#else
  mj_makeEmptyFileVFS(files.get(), name, static_cast<int>(xml.size()));
  std::copy(xml.begin(), xml.end(), static_cast<char*>(files->filedata[0]));
#endif
  std::array<char, 512> error{};
  mjModel* model = mj_loadXML(name, files.get(), error.data(), static_cast<int>(error.size()));
  mj_deleteVFS(files.get());
  if (model == nullptr) throw std::runtime_error(std::string("MuJoCo: ") + error.data());
  return model;
}

}  // namespace

struct Simulator::Engine {
  struct Deleter {
    void operator()(mjModel* old) const { mj_deleteModel(old); }
    void operator()(mjData* old) const { mj_deleteData(old); }
  };

  std::unique_ptr<mjModel, Deleter> model;
  /// For as many workers as a planner can have. Each makes its own when it first needs it.
  std::vector<std::unique_ptr<mjData, Deleter>> data{4096};
};

Simulator::Simulator(const Table& table) : table_(table), engine_(std::make_unique<Engine>()) {
  // MuJoCo's own handler writes a log file. `push` reads the warnings from the data instead.
  mju_user_warning = [](const char* /*text*/) {};
  engine_->model.reset(load_model(scene_xml(table)));
}

Simulator::~Simulator() = default;

std::optional<Pose> Simulator::push(const Pose& box, Point from, Point to,
                                    const gepase::Context& context) const {
  const mjModel* model = engine_->model.get();
  auto& own = engine_->data.at(context.worker());
  if (!own) own.reset(mj_makeData(model));
  mjData* data = own.get();
  mj_resetData(model, data);
  // The box's position and quaternion, then the pusher's position.
  const std::array<mjtNum, 9> start = {box.centre.x,
                                       box.centre.y,
                                       box_half_height,
                                       std::cos(box.angle / 2),
                                       0,
                                       0,
                                       std::sin(box.angle / 2),
                                       from.x,
                                       from.y};
  std::copy(start.begin(), start.end(), data->qpos);

  const auto steps = std::lround(push_seconds / time_step);
  for (long step = 1; step <= steps; ++step) {
    if (context.stop_requested()) return std::nullopt;
    const double share = static_cast<double>(step) * time_step / (push_seconds - settling_seconds);
    const Point aim = between(from, to, std::min(share, 1.0));
    data->ctrl[0] = aim.x;
    data->ctrl[1] = aim.y;
    mj_step(model, data);
  }
  for (int kind = 0; kind < mjNWARNING; ++kind) {
    if (data->warning[kind].number == 0) continue;
    throw std::runtime_error(std::string("MuJoCo: ") +
                             mju_warningText(kind, data->warning[kind].lastinfo));
  }

  const mjtNum* end = data->qpos;
  if (distance({end[7], end[8]}, to) > jammed_lag) return std::nullopt;
  if (end[2] > box_half_height + tipped_rise) return std::nullopt;
  return Pose{{end[0], end[1]}, 2 * std::atan2(end[6], end[3])};
}

}  // namespace push
