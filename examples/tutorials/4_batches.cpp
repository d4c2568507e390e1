// Batches: check many edges in one call, with an OpenCL kernel.
//
// A round robot crosses a forest of 4000 trees. A call of the kernel takes about as long for a
// hundred edges as for one, so what counts is the number of calls.
// To build a copy: g++ -std=c++20 -O2 -pthread -I include 4_batches.cpp -lOpenCL
#define CL_HPP_ENABLE_EXCEPTIONS
#define CL_HPP_MINIMUM_OPENCL_VERSION 120
#define CL_HPP_TARGET_OPENCL_VERSION 120
#include <CL/opencl.hpp>
#include <cstdio>
#include <random>
#include <span>

#include <gepase/gepase.hpp>

// One work item for each edge. An edge is (x, y, dx, dy), and a tree is (x, y).
constexpr const char* kernel_source = R"(
kernel void check(global const float4* edges, global char* blocked,
                  global const float2* trees, int tree_count) {
  const float4 edge = edges[get_global_id(0)];
  const float scale = 1 / dot(edge.zw, edge.zw);
  float nearest = INFINITY;
  for (int i = 0; i < tree_count; ++i) {
    const float2 to_tree = trees[i] - edge.xy;
    const float2 gap = to_tree - edge.zw * clamp(dot(to_tree, edge.zw) * scale, 0.0f, 1.0f);
    nearest = min(nearest, dot(gap, gap));
  }
  blocked[get_global_id(0)] = nearest < 0.6f * 0.6f;  // the robot's radius plus a tree's
})";

constexpr std::size_t most_edges = 128;
constexpr std::size_t group_size = 8;  // Fixed, because PoCL compiles again for each new size.

class Checker {
 public:
  Checker(const cl::Device& device, std::vector<cl_float2> trees)
      : context_(device),
        kernel_(cl::Program(context_, kernel_source, true), "check"),
        group_(std::min(group_size, kernel_.getWorkGroupInfo<CL_KERNEL_WORK_GROUP_SIZE>(device))) {
    kernel_.setArg(3, static_cast<cl_int>(trees.size()));
    if (trees.empty()) trees.emplace_back();  // OpenCL has no empty buffers.
    kernel_.setArg(2, trees_ = cl::Buffer(context_, trees.begin(), trees.end(), true));
    blocked({{{0, 0, 1, 0}}});  // The first call finishes compiling.
  }

  std::vector<cl_char> blocked(std::vector<cl_float4> edges) {
    edges.resize((edges.size() + group_ - 1) / group_ * group_, edges.back());
    const std::size_t bytes = edges.size() * sizeof(cl_float4);
    if (edges_() == nullptr || bytes > edges_.getInfo<CL_MEM_SIZE>()) {  // The buffers only grow.
      kernel_.setArg(0, edges_ = cl::Buffer(context_, CL_MEM_READ_ONLY, bytes));
      kernel_.setArg(1, blocked_ = cl::Buffer(context_, CL_MEM_WRITE_ONLY, edges.size()));
    }
    std::vector<cl_char> result(edges.size());
    queue_.enqueueWriteBuffer(edges_, CL_FALSE, 0, bytes, edges.data());
    queue_.enqueueNDRangeKernel(kernel_, cl::NullRange, edges.size(), group_);
    queue_.enqueueReadBuffer(blocked_, CL_TRUE, 0, result.size(), result.data());
    return result;
  }

 private:
  cl::Context context_;
  cl::CommandQueue queue_{context_};
  cl::Kernel kernel_;
  std::size_t group_;
  cl::Buffer trees_, edges_, blocked_;
};

struct Forest {
  using State = std::array<int, 2>;  // in metres
  using Action = std::array<int, 2>;
  Checker& checker;
  State goal;

  std::array<Action, 8> actions(State) const {
    return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
  }

  // With this, the planner guesses a whole path and puts all its edges into one batch.
  std::optional<gepase::Successor<State>> predict(State from, Action move) const {
    return {{{from[0] + move[0], from[1] + move[1]}, std::hypot(move[0], move[1])}};
  }

  // There is no `evaluate`. An edge whose outcome stays unset is infeasible.
  void evaluate_batch(std::span<gepase::BatchEdge<State, Action>> edges) const {
    std::vector<cl_float4> segments;
    for (const auto& edge : edges) {
      segments.push_back({{cl_float(edge.state[0]), cl_float(edge.state[1]),
                           cl_float(edge.action[0]), cl_float(edge.action[1])}});
    }
    const std::vector<cl_char> blocked = checker.blocked(segments);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (blocked[i] == 0) edges[i].outcome = predict(edges[i].state, edges[i].action);
    }
  }

  double heuristic(State at) const { return std::hypot(goal[0] - at[0], goal[1] - at[1]); }
  bool is_goal(State at) const { return at == goal; }
};

// A GPU if there is one, and otherwise any device.
std::optional<cl::Device> find_device() {
  cl_uint count = 0;
  std::vector<cl::Platform> platforms;
  if (clGetPlatformIDs(0, nullptr, &count) == CL_SUCCESS && count > 0)
    cl::Platform::get(&platforms);
  for (const auto type : std::array<cl_device_type, 2>{CL_DEVICE_TYPE_GPU, CL_DEVICE_TYPE_ALL}) {
    for (const cl::Platform& platform : platforms) {
      cl_device_id id = nullptr;
      if (clGetDeviceIDs(platform(), type, 1, &id, nullptr) == CL_SUCCESS) return cl::Device(id);
    }
  }
  return std::nullopt;
}

int main() try {
  const std::optional<cl::Device> device = find_device();
  if (!device) throw std::runtime_error("no OpenCL device: install a driver, or pocl-opencl-icd");
  std::printf("Device: %s\n", device->getInfo<CL_DEVICE_NAME>().c_str());
  std::mt19937 random(1);
  const auto metres = [&] { return 2 + cl_float(random() % 14600) / 100; };
  std::vector<cl_float2> trees(4000);
  for (cl_float2& tree : trees) tree = {{metres(), metres()}};
  Checker checker(*device, trees);

  for (const std::size_t size : {std::size_t{1}, most_edges}) {
    // One device serves one call at a time, so one thread is enough.
    gepase::Planner<Forest> planner({.algorithm = gepase::Algorithm::speculative,
                                     .threads = 1,
                                     .weight = 1.1,
                                     .batch_size = size});
    // The forest has no edge. Without a limit, a blocked goal would be sought for ever.
    const auto result =
        planner.plan(Forest{checker, {150, 75}}, {0, 75}, {.timeout = std::chrono::seconds(5)});
    std::printf("batch_size %3zu: %4zu calls, %4zu edges, %5.1f ms, ", size, result.stats.batches,
                result.stats.evaluations, 1e3 * result.stats.elapsed.count());
    if (!result.path) {
      std::printf("no path: %s\n", to_string(result.status).c_str());
      return 1;
    }
    if (result.stats.mispredictions + result.stats.inconsistent_edges > 0) return 1;
    std::printf("a path of %.2f m\n", result.path->cost);
  }
} catch (const cl::Error& error) {
  std::fprintf(stderr, "%s failed with the code %d: see CL/cl.h\n", error.what(), error.err());
  return 2;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
