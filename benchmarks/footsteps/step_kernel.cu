// A block of 256 threads checks each step. It needs sm_80 or later, and -fmad=false to round as the
// CPU does.
#include <stdexcept>
#include <string>

#include "step_kernel.hpp"

namespace bench {
namespace {

using Point = StepJob::Point;

constexpr int block = 256;
constexpr int warp = 32;

void check(cudaError_t error) {
  if (error != cudaSuccess)
    throw std::runtime_error(std::string("CUDA: ") + cudaGetErrorString(error));
}

/// A wall surrounds the map.
__device__ float height(const float* heights, double x, double y) {
  if (x < 0 || y < 0 || x >= 11 - 1e-9 || y >= 6 - 1e-9) return 3;
  return heights[int(y / StepKernel::cell) * StepKernel::columns + int(x / StepKernel::cell)];
}

/// The samples of a rectangle, by half its length and half its width.
struct Patch {
  Point at;
  Point ahead;
  double along;
  double across;
  double gap;

  __device__ int columns() const { return int(2 * across / gap) + 1; }
  __device__ int size() const { return (int(2 * along / gap) + 1) * columns(); }
  __device__ float sample(const float* heights, int k) const {
    const double u = k / columns() * gap - along;
    const double v = k % columns() * gap - across;
    return height(heights, at.x + ahead.x * u - ahead.y * v, at.y + ahead.y * u + ahead.x * v);
  }
};

__device__ Patch sole(Point at, Point ahead, double gap) { return {at, ahead, 0.11, 0.06, gap}; }

__device__ Point between(Point a, Point b, double t) {
  return {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
}

/// The whole block calls this.
__device__ float top_of(const float* heights, Patch patch) {
  __shared__ float tops[block / warp];
  float top = -9;
  for (int k = threadIdx.x, size = patch.size(); k < size; k += block) {
    top = fmaxf(top, patch.sample(heights, k));
  }
  for (int apart = warp / 2; apart > 0; apart /= 2)
    top = fmaxf(top, __shfl_xor_sync(~0U, top, apart));
  __syncthreads();
  tops[threadIdx.x / warp] = top;
  __syncthreads();
  for (const float other : tops) top = fmaxf(top, other);
  return top;
}

/// Each warp takes some of the 19 poses of the swing and the 8 of the body.
__device__ bool collides(const float* heights, const StepJob& job, double ground, double sample) {
  bool hit = false;
  for (int k = 1 + threadIdx.x / warp; k < 28; k += block / warp) {
    const bool is_swing = k < 20;
    const double t = is_swing ? k / 20.0 : (k - 19) / 8.0;
    const Patch patch = is_swing ? sole(between(job.swing_from, job.foot, t),
                                        t < 0.5 ? job.stance_facing : job.facing, sample)
                                 : Patch{between(job.body_before, job.body_after, t), job.facing,
                                         0.16, 0.28, 1.5 * sample};
    const double limit = is_swing ? ground + 0.16 + 0.1 * sinpi(t) : ground + 0.5;
    for (int at = threadIdx.x % warp, size = patch.size(); at < size; at += warp) {
      hit |= patch.sample(heights, at) > limit;
    }
  }
  return hit;
}

__global__ void check_steps(const float* heights, const StepJob* jobs, double* costs,
                            double sample) {
  __shared__ StepJob job;
  __shared__ int touching;
  // The jobs are in the host's memory, so they are read once, and all words at the same time.
  if (threadIdx.x < sizeof(StepJob) / sizeof(double)) {
    reinterpret_cast<double*>(&job)[threadIdx.x] =
        reinterpret_cast<const double*>(jobs + blockIdx.x)[threadIdx.x];
  }
  if (threadIdx.x == 0) touching = 0;
  __syncthreads();
  const Patch landing = sole(job.foot, job.facing, sample / 2);
  const double z = top_of(heights, landing);
  int own = 0;
  for (int k = threadIdx.x, size = landing.size(); k < size; k += block) {
    own += landing.sample(heights, k) > z - 0.015;
  }
  own = __reduce_add_sync(~0U, own);
  if (threadIdx.x % warp == 0) atomicAdd(&touching, own);
  const double stance = top_of(heights, sole(job.stance, job.stance_facing, sample / 2));
  const double support = double(touching) / landing.size();
  const double climb = fabs(z - stance);
  const bool is_blocked = __syncthreads_or(z < -0.5 || support < 0.8 || climb > 0.2 ||
                                           collides(heights, job, fmax(z, stance), sample));
  if (threadIdx.x == 0) costs[blockIdx.x] = is_blocked ? -1 : (1 - support) + 0.5 * climb;
}

}  // namespace

bool StepKernel::has_gpu() {
  int count = 0;
  return cudaGetDeviceCount(&count) == cudaSuccess && count > 0;
}

StepKernel::StepKernel(const float* heights, double sample) : sample_(sample) {
  constexpr std::size_t bytes = sizeof(float) * rows * columns;
  check(cudaMalloc(&heights_, bytes));
  check(cudaMemcpy(heights_, heights, bytes, cudaMemcpyHostToDevice));
}

StepKernel::~StepKernel() {
  cudaFree(heights_);
  cudaFreeHost(jobs_);
  cudaFreeHost(costs_);
}

StepJob* StepKernel::jobs(std::size_t count) {
  if (count > capacity_) {
    check(cudaFreeHost(jobs_));
    check(cudaFreeHost(costs_));
    jobs_ = nullptr;
    costs_ = nullptr;
    capacity_ = 2 * count + 4096;
    check(cudaMallocHost(&jobs_, capacity_ * sizeof(StepJob)));
    check(cudaMallocHost(&costs_, capacity_ * sizeof(double)));
  }
  return jobs_;
}

const double* StepKernel::run(std::size_t count) {
  check_steps<<<static_cast<unsigned>(count), block>>>(heights_, jobs_, costs_, sample_);
  check(cudaGetLastError());
  check(cudaDeviceSynchronize());
  return costs_;
}

}  // namespace bench
