/// @file
/// Scratch folders, the public data, and running the example programs as a user would.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <sys/wait.h>
#include <vector>

#include "common/public_data.hpp"

namespace testing {

inline std::string contents_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

/// A new folder that goes away with this object.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = (std::filesystem::temp_directory_path() / "gepase-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] std::string path(const std::string& name = "") const { return path_ / name; }

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& contents) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << contents;
    return path(name);
  }

 private:
  std::filesystem::path path_;
};

/// A set's folder under GEPASE_DATA. Without that variable, prints the line by which CTest knows
/// that the test was skipped; the caller then returns. Keep such tests in a file of their own.
inline std::optional<std::filesystem::path> public_data(const std::string& set) {
  auto folder = example::public_data(set);
  if (!folder) std::cout << "SKIPPED: " << example::no_public_data << '\n';
  return folder;
}

struct Ran {
  int status;
  std::string out;
  std::string err;
};

/// Runs a program, the first of `words`, in `folder` or else in a scratch folder.
inline Ran run(const std::vector<std::string>& words, const std::string& folder = "") {
  const auto quote = [](const std::string& word) {
    std::string quoted = " '";
    for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return quoted + "'";
  };
  const ScratchFolder scratch;
  std::string command = "cd" + quote(folder.empty() ? scratch.path() : folder) + " &&";
  for (const std::string& word : words) command += quote(word);
  command += " >" + quote(scratch.path(".out")) + " 2>" + quote(scratch.path(".err"));
  const int status = std::system(command.c_str());  // NOLINT(bugprone-command-processor): quoted
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents_of(scratch.path(".out")),
          contents_of(scratch.path(".err"))};
}

}  // namespace testing
