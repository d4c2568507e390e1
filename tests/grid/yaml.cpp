#include <numbers>

#include "common/yaml_file.hpp"
#include "tests/support/catch.hpp"

namespace {

example::YamlValue yaml_of(const std::string& text) { return example::YamlValue::parse(text, "a"); }

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace

TEST_CASE("a key with no colon is refused with its line and the slip") {
  const auto look = [](const std::string& mapping) {
    return yaml_of("é: 1\nat: " + mapping).at("at").find("x");
  };
  CHECK_THROWS_WITH(look("{x: 0.5,\n z:-3}"), mentions("a:3: 'z:-3' in at") && mentions("a space"));
  CHECK_THROWS_WITH(look("{é: 0,05 }"), mentions("a:2: '05'") && mentions("decimal comma"));
  CHECK_THROWS_WITH(look("{x 1, y: 2}"), mentions("'x 1'") && mentions("colon"));
  CHECK_THROWS_WITH(look("{x:\u00A01}"), mentions("no-break space"));
  CHECK_THROWS_WITH(look("{<<: {x:1}}"), mentions("'x:1'"));
  CHECK_THROWS_WITH(look("{x:[1, 2]}"), mentions("a:2: ") && mentions("no space after 'x:'"));
  CHECK_THROWS_WITH(look("\n  x:1"), mentions("a:3: ") && mentions("a space"));
  CHECK_THROWS_WITH(look("\n  y: 1\n  x:1\n  z: 1"), mentions("a:4: ") && mentions("no space"));
  CHECK(look(R"({"y":2,"x":1})")->number() == 1);
  CHECK_FALSE(look("{é: , x: }"));
  CHECK_THROWS_WITH(yaml_of("x: ~").find_filled("x"), "a:1: x has no value");
}

TEST_CASE("a mapping's own keys hide merged ones, and earlier merges hide later ones") {
  const auto yaml = yaml_of(
      "a: &a {x: 1, y: 1, gone: 1}\n"
      "b: &b {<<: {w: 2}, y: 2, z: 2}\n"
      "c: {X: 3, <<: [*a, *b], gone: null}\n");
  std::string found;
  for (const char* key : {"x", "y", "z", "w"}) found += yaml.at("c").at(key).text();
  CHECK(found == "3122");
  CHECK(yaml.at("c").size() == 5);
  CHECK_FALSE(yaml.at("c").find("gone"));
  CHECK_THROWS_WITH(yaml_of("a: 1\n<<: 2"), mentions("a:2: << must have a mapping"));
  CHECK_THROWS_WITH(yaml_of("<<: {a: 1}\n<<: {b: 1}"), mentions("a:2: << is given twice"));
}

TEST_CASE("YAML past a limit is refused by the limit's name") {
  const auto nested = [](std::size_t depth, const std::string& inside = "") {
    return repeated("[", depth) + inside + repeated("]", depth);
  };
  CHECK(yaml_of(nested(100)).size() == 1);
  CHECK_THROWS_WITH(yaml_of(nested(101)), mentions("nested too deeply: the limit is 100"));
  CHECK_THROWS_WITH(yaml_of(repeated("- ", 100'000)), mentions("nested too deeply"));
  CHECK_THROWS_WITH(yaml_of("- &a " + nested(60) + "\n- " + nested(60, "*a")),
                    mentions("a:2: it is nested too deeply"));
  CHECK_THROWS_WITH(yaml_of("&a [*a]"), mentions("inside its own anchor"));
  CHECK_THROWS_WITH(yaml_of("[*a]"), mentions("has no anchor"));
  CHECK_THROWS_WITH(yaml_of("[&a [" + repeated("1,", 4000) + "]" + repeated(",*a", 4000) + "]"),
                    mentions("aliases") && mentions("10000000 values"));
  CHECK_THROWS_WITH(yaml_of("[&a " + repeated("x", 10'000) + repeated(",*a", 4000) + "]"),
                    mentions("aliases") && mentions("32 MiB"));
  CHECK_THROWS_WITH(yaml_of(std::string(example::max_yaml_bytes + 1, ' ')),
                    "a: it is larger than the limit of 32 MiB");
}

TEST_CASE("megabytes of integers, as in an octomap, are read as bytes") {
  CHECK((yaml_of("[" + repeated("-86, 0, 255, ", 300'000) + "+1]").bytes() ==
         repeated({'\xAA', '\0', '\xFF'}, 300'000) + '\1'));
  CHECK_THROWS_WITH(yaml_of("data:\n- 1\n- 256").at("data").bytes(),
                    mentions("a:3: an item of data is '256'"));
}

TEST_CASE("YAML that is not plain UTF-8 is refused with its line") {
  for (const char* line : {"# caf\xE9", "b: \x96 1", "b: \x1B[31m", "b: \xED\xA0\x80"}) {
    CHECK_THROWS_WITH(yaml_of(std::string("é: 1\n\n") + line + "\nc: 2\n"),
                      mentions("a:3: ") && mentions("plain UTF-8"));
  }
}

TEST_CASE("characters of any width keep their bytes, and hide no colon") {
  const auto yaml = yaml_of("a: 'é\uF7E9\U0001F600' # \u2028\nb: {é€: , x: 1}\nc: {é€, x: 1}");
  CHECK(yaml.at("a").text() == "é\uF7E9\U0001F600");
  CHECK(yaml.at("b").at("x").number() == 1);
  CHECK_THROWS_WITH(yaml.at("c").at("x"), mentions("'é€'"));
}

TEST_CASE("tabs that do not indent and OpenCV's first line are forgiven") {
  const auto yaml = yaml_of("%YAML:1.0\n---\n\t# café\nimage: café.pgm\nlist:\n-\t1\n");
  CHECK(yaml.at("image").text() == "café.pgm");
  CHECK(yaml.at("list").numbers(1).front() == 1);
  CHECK(yaml.at("list").line() == 6);
}

TEST_CASE("degrees become radians, and a number with an unknown tag is refused") {
  CHECK(yaml_of("[!degrees -360, !radians 2, !!float 3]").numbers(3) ==
        std::vector<double>{-2 * std::numbers::pi, 2, 3});
  CHECK_THROWS_WITH(yaml_of("x: !mm 5").at("x").number(), mentions("a:1: x is '!mm 5'"));
}

TEST_CASE("text after the end of the top mapping is not dropped") {
  CHECK_THROWS_WITH(yaml_of("  a: 1\nb: 2\n"), mentions("a:2: not valid YAML"));
}
