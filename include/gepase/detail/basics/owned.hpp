/// @file
/// Small stand-ins for std::unique_ptr and std::function. A planner needs a dozen of those for each
/// environment, and the standard ones would be a quarter of what it takes to compile.
#pragma once

namespace gepase::detail {

template <class T>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : value_(other.value_) { other.value_ = nullptr; }
  Owned& operator=(Owned&& other) noexcept {
    T* const taken = other.value_;
    other.value_ = nullptr;
    reset(taken);
    return *this;
  }
  ~Owned() { delete value_; }

  void reset(T* value = nullptr) {
    T* const old = value_;
    value_ = value;
    delete old;
  }

  explicit operator bool() const { return value_ != nullptr; }
  [[nodiscard]] T* get() const { return value_; }
  T& operator*() const { return *value_; }
  T* operator->() const { return value_; }

 private:
  T* value_ = nullptr;
};

/// Borrows a function object.
template <class Return, class... Arguments>
class FunctionRef {
 public:
  template <class Function>
  FunctionRef(const Function& function)
      : function_(&function), call_([](const void* called, Arguments... arguments) {
          return (*static_cast<const Function*>(called))(arguments...);
        }) {}

  Return operator()(Arguments... arguments) const { return call_(function_, arguments...); }

 private:
  const void* function_;
  Return (*call_)(const void*, Arguments...);
};

}  // namespace gepase::detail
