/// @file
/// Raw memory for the containers.
#pragma once

#include <cstddef>
#include <new>
#include <utility>

#include <gepase/detail/basics/leftovers.hpp>

namespace gepase::detail {

/// It is not a template, so that a program compiles one list of blocks and not one for each type.
class Block {
 public:
  Block() = default;
  Block(std::size_t bytes, std::size_t alignment) : alignment_(alignment) {
    Leftovers::pay_for_a_block();
    memory_ = alignment > usual ? ::operator new (bytes, std::align_val_t{alignment})
                                : ::operator new(bytes);
  }

  Block(Block&& other) noexcept { *this = std::move(other); }
  Block& operator=(Block&& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(alignment_, other.alignment_);
    return *this;
  }

  ~Block() {
    if (alignment_ > usual) {
      ::operator delete (memory_, std::align_val_t{alignment_});
    } else {
      ::operator delete(memory_);
    }
  }

  template <class T>
  static Block of(std::size_t count) {
    return {count * sizeof(T), alignof(T)};
  }

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(memory_);
  }

 private:
  static constexpr std::size_t usual = __STDCPP_DEFAULT_NEW_ALIGNMENT__;

  void* memory_ = nullptr;
  std::size_t alignment_ = 0;
};

}  // namespace gepase::detail
