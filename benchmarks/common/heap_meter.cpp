#include "benchmarks/common/heap_meter.hpp"

#include <atomic>
#include <cstdlib>
#include <malloc.h>
#include <new>

namespace {

std::atomic<bool> metering = false;
std::atomic<std::ptrdiff_t> heap_allocations = 0;
std::atomic<std::ptrdiff_t> heap_bytes = 0;
std::atomic<std::ptrdiff_t> heap_peak = 0;

void* metered(void* block) {
  if (block == nullptr) throw std::bad_alloc();
  if (!metering.load(std::memory_order_relaxed)) return block;
  ++heap_allocations;
  const std::ptrdiff_t now = heap_bytes += static_cast<std::ptrdiff_t>(malloc_usable_size(block));
  for (std::ptrdiff_t peak = heap_peak;
       now > peak && !heap_peak.compare_exchange_weak(peak, now);) {
  }
  return block;
}

[[gnu::noinline]] void release(void* block) {
  if (metering.load(std::memory_order_relaxed)) {
    heap_bytes -= static_cast<std::ptrdiff_t>(malloc_usable_size(block));
  }
  std::free(block);
}

}  // namespace

void* operator new(std::size_t size) { return metered(std::malloc(size)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return metered(memalign(static_cast<std::size_t>(alignment), size));
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t) noexcept { release(block); }
void operator delete(void* block, std::align_val_t) noexcept { release(block); }
void operator delete(void* block, std::size_t, std::align_val_t) noexcept { release(block); }

namespace bench {

HeapMeter::HeapMeter() {
  heap_allocations = heap_bytes = heap_peak = 0;
  metering = true;
}

HeapMeter::~HeapMeter() { metering = false; }

double HeapMeter::allocations() const { return static_cast<double>(heap_allocations); }
double HeapMeter::bytes() const { return static_cast<double>(heap_bytes); }
double HeapMeter::peak_bytes() const { return static_cast<double>(heap_peak); }

}  // namespace bench
