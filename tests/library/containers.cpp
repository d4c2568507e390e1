// At sizes where they split into parts, which the searches of the other tests do not reach.
#include <map>
#include <set>

#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/graph/edge_lists.hpp>

#include "tests/support/random_graph.hpp"

using gepase::detail::Id;

TEST_CASE("the heap stays in order as items are added, changed and erased") {
  struct Item {
    int key;
    std::size_t id;
    auto operator<=>(const Item&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  testing::Dice dice(1);
  gepase::detail::Heap<Item> heap;
  std::set<Item> expected;
  std::vector<std::uint32_t> positions(45000);
  const auto track = [&](const Item& item, std::uint32_t at) { positions[item.id] = at; };
  for (std::size_t id = 0; id < positions.size(); ++id) {
    heap.push(*expected.insert({dice.below(9999), id}).first, track);
  }
  for (std::size_t id = 0; id < positions.size(); id += 3) {
    expected.erase(heap[positions[id]]);
    if (id % 2 == 0) {
      heap.erase(positions[id], track);
    } else {
      heap.replace(positions[id], *expected.insert({dice.below(9999), id}).first, track);
    }
  }
  std::vector<Item> drained;
  for (; !heap.empty(); heap.erase(0, track)) drained.push_back(heap.front());
  CHECK(std::equal(drained.begin(), drained.end(), expected.begin(), expected.end()));
}

TEST_CASE("the state table finds what was added and not what was erased, under any hash") {
  struct Record {
    int state;
  };
  // Runs of neighbours, and among them groups with one hash.
  struct Hash {
    std::size_t operator()(int x) const {
      return static_cast<std::size_t>(x % 5 == 0 ? x / 100 : x);
    }
  };
  testing::Dice dice(2);
  gepase::detail::StateTable<Record, Hash, std::equal_to<>> table;
  std::map<int, Id> expected;
  std::size_t wrong = 0;
  for (int step = 0; step < 150000; ++step) {
    const int state = dice.below(60000);
    const auto known = expected.find(state);
    wrong += table.find(state) != (known == expected.end() ? gepase::detail::no_id : known->second)
                 ? 1U
                 : 0U;
    if (known == expected.end()) {
      expected[state] = table.insert({state});
    } else if (dice.one_in(2)) {
      table.erase(known->second, table.tag_of(state));
      expected.erase(known);
    }
  }
  CHECK(wrong == 0);
  CHECK(table.size() == expected.size());
  CHECK(expected.size() > 30000);
}

TEST_CASE("states that do not equal themselves do not slow the state table") {
  struct Record {
    double state;
  };
  static std::size_t comparisons = 0;
  static bool throws = false;
  struct Equal {
    bool operator()(double a, double b) const {
      if (throws) throw std::runtime_error("Equal");
      return ++comparisons, a == b;
    }
  };
  gepase::detail::StateTable<Record, std::hash<double>, Equal> table;
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const auto tag = table.tag_of(nan);
  for (Id id = 0; id < 1000; ++id) {
    REQUIRE(table.find(nan) == gepase::detail::no_id);
    REQUIRE(table.insert({nan}) == id);
  }
  CHECK(comparisons < 4000);

  const Id ordinary = table.insert({1});
  throws = true;
  CHECK_THROWS_WITH(table.insert({nan}), "Equal");
  CHECK_NOTHROW(table.insert({2}));
  throws = false;
  CHECK(table.size() == 1002);

  table.retag(500, tag, tag + 1);
  for (Id id = 0; id < 1000; ++id) table.erase(id, id == 500 ? tag + 1 : tag);
  CHECK(table.size() == 2);
  CHECK(table.find(1) == ordinary);
  CHECK(table.find_if(tag, [](Id) { return true; }) == gepase::detail::no_id);
}

TEST_CASE("the lists of edges find each one, whatever the order of adding and erasing") {
  testing::Dice dice(3);
  gepase::detail::EdgeLists<testing::Graph> lists;
  std::array<Id, 2> firsts = {gepase::detail::no_id, gepase::detail::no_id};
  std::set<std::pair<Id, std::uint32_t>> expected;
  int found = 0;
  std::size_t erased = 0;
  for (int step = 0; step < 20000; ++step) {
    const auto source = static_cast<Id>(dice.below(2));
    const auto index = static_cast<std::uint32_t>(dice.below(300));
    const auto* const link = lists.find(source, firsts.at(source), index);
    REQUIRE((link != nullptr) == expected.contains({source, index}));
    if (link != nullptr) {
      REQUIRE(link->target == index + source);
      ++found;
    } else {
      lists.add(source, firsts.at(source), index, {}, index + source, 0);
      expected.emplace(source, index);
    }
    if (!dice.one_in(100)) continue;
    const int odds = dice.pick({1, 2, 5});
    lists.erase_if(source, firsts.at(source), [&](const auto& doomed) {
      if (!dice.one_in(odds)) return false;
      erased += expected.erase({source, std::uint32_t{doomed.action_index}});
      return true;
    });
    REQUIRE(lists.size() == expected.size());
  }
  CHECK(found > 2000);
  CHECK(erased > 2000);
}
