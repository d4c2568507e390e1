// Whether two values are the very same. bins.cpp has the searches that rely on it.
#include <cstring>
#include <memory>
#include <string>
#include <variant>

#include "tests/support/binned_graph.hpp"
#include "tests/support/catch.hpp"

using namespace testing;
using gepase::detail::Identity;
using gepase::detail::identity_of;

namespace {

/// As much of an environment as `identity_of` reads.
template <class T>
struct Holding {
  using State = T;
  struct Equal {};
};

struct Padded {
  char small;
  double large;
};
struct Pointing {
  const int* to;
};
#if defined(__GNUC__) && !defined(__clang__)
struct Constructed {
  explicit Constructed(double given) : x(given) {}
  double x;
};
struct WithPair {
  char small;
  std::pair<char, double> pair;
};
static_assert(gepase::detail::PlainData<Constructed> && gepase::detail::PlainData<WithPair>);

/// Its bytes leave out what a derived class adds.
struct Abstract {
  [[nodiscard]] virtual double x() const = 0;

 protected:
  ~Abstract() = default;
};
struct Derived final : Abstract {
  [[nodiscard]] double x() const override { return 0; }
};
static_assert(!gepase::detail::PlainData<Derived>);

TEST_CASE("a struct that holds a pair is told apart by its bytes, but not by its padding") {
  WithPair a{1, {2, 3}};
  WithPair b = a;
  reinterpret_cast<unsigned char*>(&a)[1] = reinterpret_cast<unsigned char*>(&a.pair)[1] = 7;
  reinterpret_cast<unsigned char*>(&b)[1] = reinterpret_cast<unsigned char*>(&b.pair)[1] = 8;
  CHECK(identity_of<Holding<WithPair>>(a, b) == Identity::same);
  b.pair.second = 3.1;
  CHECK(identity_of<Holding<WithPair>>(a, b) == Identity::different);
}
#endif
static_assert(gepase::detail::PlainData<PlainPose> && !gepase::detail::Opaque<Binned<PlainPose>>);
static_assert(gepase::detail::Opaque<Binned<OpaquePose>> &&
              gepase::detail::Opaque<Holding<Pointing>>);

}  // namespace

TEST_CASE("padding does not make two states differ") {
  std::array<Padded, 2> both{};
  std::memset(&both[1], 0xFF, sizeof(Padded));
  both[1].small = both[0].small;
  both[1].large = both[0].large;
  CHECK(identity_of<Holding<Padded>>(both[0], both[1]) == Identity::same);
  both[1].small = 'x';
  CHECK(identity_of<Holding<Padded>>(both[0], both[1]) == Identity::different);
}

TEST_CASE("bytes tell apart what a binned == does not, also in containers, and for actions too") {
  const auto tells_apart = [](auto wrap) {
    const auto one = wrap(BinnedEquality{1, 2});
    const auto other = wrap(BinnedEquality{1, 3});
    using Env = Holding<decltype(wrap(BinnedEquality{}))>;
    return one == other && identity_of<Env>(one, other) == Identity::different &&
           identity_of<Env>(one, wrap(BinnedEquality{1, 2})) == Identity::same &&
           !gepase::detail::is_same_action(one, other);
  };
  CHECK(tells_apart([](auto pose) { return pose; }));
  CHECK(tells_apart([](auto pose) { return std::pair(pose, std::string("left")); }));
  CHECK(tells_apart([](auto pose) { return std::vector{std::optional(pose)}; }));
  CHECK(tells_apart([](auto pose) { return std::variant<int, decltype(pose)>(pose); }));
  CHECK(identity_of<Holding<std::array<double, 1>>>({0.0}, {-0.0}) == Identity::same);
  STATIC_REQUIRE(!gepase::detail::Opaque<Holding<std::pair<PlainPose, int>>>);

  struct Feet : std::array<PlainPose, 2> {
    double heading;
  };
  CHECK(identity_of<Holding<Feet>>({{}, 1}, {{}, 2}) == Identity::different);
  const std::array primitives = {1, 2};
  CHECK(gepase::detail::is_same_action(Pointing{&primitives[0]}, Pointing{&primitives[0]}));
  CHECK_FALSE(gepase::detail::is_same_action(Pointing{&primitives[0]}, Pointing{&primitives[1]}));
}

TEST_CASE("under an Equal of the user's, pointers are the same if what they point to is") {
  const auto identity = []<class T>(const T& a, const T& b) {
    return identity_of<Holding<T>>(a, b);
  };
  const auto at = []<class T>(const T& value) { return std::make_shared<const T>(value); };
  using Shared = std::shared_ptr<const int>;
  const std::array numbers = {1, 1, 2};
  CHECK(identity(&numbers[0], &numbers[1]) == Identity::same);
  CHECK(identity(&numbers[1], &numbers[2]) == Identity::different);
  CHECK(identity(at(at(1)), at(at(1))) == Identity::same);
  CHECK(identity(Shared{}, Shared{}) == Identity::same);
  CHECK(identity(at(1), Shared{}) == Identity::different);
  CHECK(identity(at(PlainPose{1, 2}), at(PlainPose{1, 3})) == Identity::different);
  CHECK(identity(at(OpaquePose{1, 2}), at(OpaquePose{1, 2})) == Identity::different);
  CHECK(identity(std::pair(at(1), 2), std::pair(at(1), 2)) == Identity::same);
  CHECK(identity(std::pair(at(1), 2), std::pair(at(1), 3)) == Identity::different);
  CHECK(identity(std::vector{at(0.0)}, std::vector{at(-0.0)}) == Identity::same);
  CHECK(identity(std::vector{at(1)}, std::vector{at(1), at(1)}) == Identity::different);
  CHECK(identity(+"ab", +"ac") == Identity::different);

  using gepase::detail::Opaque;
  STATIC_REQUIRE(!Opaque<Holding<std::optional<const OpaquePose*>>>);
  STATIC_REQUIRE(Opaque<Holding<std::pair<const int*, OpaquePose>>>);
  STATIC_REQUIRE(!Opaque<Holding<void*>> && !Opaque<Holding<std::shared_ptr<struct Incomplete>>>);
}

TEST_CASE("a fingerprint follows pointers, and takes -0.0 as 0.0") {
  using gepase::detail::fingerprint;
  const auto at = [](double x) { return std::pair(std::make_shared<double>(x), 1); };
  STATIC_REQUIRE(gepase::detail::Fingerprinted<Holding<decltype(at(0))>>);
  CHECK(fingerprint(at(0.0)) == fingerprint(at(-0.0)));
  CHECK(fingerprint(at(1)) != fingerprint(at(-1)));
  CHECK(fingerprint(std::array{1.F, -0.F, -0.F}) == fingerprint(std::array{1.F, 0.F, 0.F}));
}
