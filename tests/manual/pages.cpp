#include <cctype>
#include <regex>
#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace {

namespace fs = std::filesystem;
const fs::path project = GEPASE_SOURCE_DIR;

std::vector<fs::path> files_in(const fs::path& folder, const std::string& extension) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(project / folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  return files;
}

std::vector<fs::path> manual_pages() {
  std::vector<fs::path> pages = files_in("docs", ".md");
  pages.push_back(project / "README.md");
  return pages;
}

std::vector<std::string> lines_of(const fs::path& file) {
  std::vector<std::string> lines;
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

/// The lines outside blocks of code.
std::vector<std::string> prose_of(const fs::path& page) {
  std::vector<std::string> prose;
  bool in_code = false;
  for (const std::string& line : lines_of(page)) {
    if (line.starts_with("```")) in_code = !in_code;
    if (!in_code) prose.push_back(line);
  }
  return prose;
}

/// As GitHub makes them from the headings.
std::set<std::string> anchors_of(const fs::path& page) {
  std::set<std::string> anchors;
  for (const std::string& line : prose_of(page)) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char letter : line.substr(line.find(' ') + 1)) {
      const auto code = static_cast<unsigned char>(letter);
      if (letter == ' ' || letter == '-') anchor += '-';
      if (std::isalnum(code) != 0 || letter == '_' || code > 127)
        anchor += static_cast<char>(std::tolower(code));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

std::string unindented(const std::string& line) {
  return line.substr(std::min(line.find_first_not_of(' '), line.size())) + '\n';
}

/// The whole words between backticks.
std::set<std::string> names_in(const std::string& text) {
  std::set<std::string> names;
  std::string word;
  bool in_code = false;
  for (const char letter : text) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_') {
      word += letter;
      continue;
    }
    if (in_code && !word.empty()) names.insert(word);
    word.clear();
    if (letter == '`') in_code = !in_code;
  }
  return names;
}

}  // namespace

TEST_CASE("the README shows the whole quickstart") {
  const std::string quickstart = testing::contents_of(project / "examples/quickstart.cpp");
  CHECK_THAT(testing::contents_of(project / "README.md"),
             mentions("```cpp\n" + quickstart + "```"));
}

TEST_CASE(
    "each block of C++, Python or CMake in the manual is an excerpt of a file that is built") {
  const std::regex origin("<!-- from: (.+) -->");
  std::size_t blocks = 0;
  for (const fs::path& page : manual_pages()) {
    const std::vector<std::string> lines = lines_of(page);
    for (std::size_t at = 1; at < lines.size(); ++at) {
      if (lines[at] != "```cpp" && lines[at] != "```cmake" && lines[at] != "```python") continue;
      CAPTURE(page, at);
      std::smatch named;
      REQUIRE(std::regex_match(lines[at - 1], named, origin));
      std::string source;
      for (const std::string& line : lines_of(project / named.str(1))) source += unindented(line);
      std::string block;
      while (lines.at(++at) != "```") block += unindented(lines[at]);
      CAPTURE(block);
      CHECK(source.find(block) != std::string::npos);
      ++blocks;
    }
  }
  CHECK(blocks > 5);
}

TEST_CASE("each link within the project leads to a file, and to a heading if it names one") {
  const std::regex link(R"([^[]\]\(([^):#]*)(?:#([^)]*))?\))");
  for (const fs::path& page : manual_pages()) {
    for (const std::string& line : prose_of(page)) {
      for (std::sregex_iterator found(line.begin(), line.end(), link), end; found != end; ++found) {
        CAPTURE(page, line);
        const fs::path target = found->length(1) == 0 ? page : page.parent_path() / found->str(1);
        CHECK(fs::exists(target));
        if (found->length(2) > 0) CHECK(anchors_of(target).contains(found->str(2)));
      }
    }
  }
}

TEST_CASE("the reference names every public type and function") {
  REQUIRE(names_in("Start with `Starts`, or `f(no_Path)`.") ==
          std::set<std::string>{"Starts", "f", "no_Path"});
  std::set<std::string> reference = names_in(testing::contents_of(project / "docs/reference.md"));
  reference.merge(names_in(testing::contents_of(project / "docs/mpi.md")));
  const std::regex declaration(
      R"(^(?:(?:struct|class|enum class|concept|#define) (\w+)|(?:inline|\[\[nodiscard\]\]) \S+ (\w+)\())");
  std::size_t names = 0;
  for (const fs::path& header : files_in("include/gepase", ".hpp")) {
    bool in_detail = false;
    for (const std::string& line : lines_of(header)) {
      if (line.find("namespace") != std::string::npos && line.find("detail") != std::string::npos) {
        in_detail = line.front() != '}';
      }
      std::smatch found;
      if (in_detail || !std::regex_search(line, found, declaration)) continue;
      const std::string name = found.str(1) + found.str(2);
      CAPTURE(header, name);
      CHECK(reference.contains(name));
      ++names;
    }
  }
  CHECK(names > 20);
}

TEST_CASE("a folder of detail/ includes only those above it in the map, and no other search") {
  const std::regex row(R"(^\| `(\w+)/` \|)");
  const std::regex include(R"(^#include <gepase/detail/(\w+)/)");
  std::set<std::string> above;
  std::smatch found;
  for (const std::string& line : lines_of(project / "docs/development.md")) {
    if (!std::regex_search(line, found, row)) continue;
    const std::string folder = found.str(1);
    above.insert(folder);
    for (const fs::path& header : files_in(("include/gepase/detail/" + folder).c_str(), ".hpp")) {
      for (const std::string& code : lines_of(header)) {
        if (!std::regex_search(code, found, include)) continue;
        CAPTURE(header, code);
        CHECK(above.contains(found.str(1)));
        if (folder == "speculative") CHECK(found.str(1) != "paper");
      }
    }
  }
  const fs::directory_iterator folders(project / "include/gepase/detail");
  CHECK(std::distance(begin(folders), end(folders)) == std::ssize(above));
}
