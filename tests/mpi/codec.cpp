#include "tests/mpi/trail.hpp"
#include "tests/support/catch.hpp"

namespace {

using gepase::detail::Wire;

template <class T>
bool survives(const T& value) {
  return Wire::decode<T>(Wire::encode(value)) == value;
}

struct Tick {
  explicit Tick(short when) : time(when) {}
  bool operator==(const Tick&) const = default;
  short time;
};

}  // namespace

TEST_CASE("a trivially copyable value travels as its bytes") {
  CHECK(survives(Tick(7)));
  CHECK(survives(std::array{1.5, -2.5}));
  CHECK(Wire::encode(Tick(7)).size() == sizeof(Tick));
}

TEST_CASE("containers and users' types nest") {
  CHECK(survives(std::string("a\0b", 3)));
  CHECK(survives(std::vector<double>{}));
  CHECK(survives(std::vector<bool>{true, false, true}));
  CHECK(survives(std::pair{1, std::vector{Tick(2), Tick(3)}}));
  CHECK(survives(std::tuple{'x', Trail(4, {"", "hop"}), 2.5}));
}

TEST_CASE("a read that does not match its write is an error") {
  CHECK_THROWS_WITH(Wire::decode<Trail>(Wire::encode(1)), mentions("takes more"));
  CHECK_THROWS_WITH(Wire::decode<int>(Wire::encode(Trail(1, {}))), mentions("takes less"));
  CHECK_THROWS_WITH(Wire::decode<std::vector<double>>(Wire::encode(std::uint64_t{1} << 61U)),
                    mentions("takes more"));
}
