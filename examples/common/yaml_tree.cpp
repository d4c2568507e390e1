#include "common/yaml_tree.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <new>
#include <numbers>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>
#include <yaml.h>

#include "common/text_file.hpp"
#include "common/yaml_text.hpp"

namespace example {
namespace {

/// libyaml's events, one at a time.
class YamlEvents {
 public:
  YamlEvents(const YamlText& text, const std::filesystem::path& file) : text_(text), file_(file) {
    if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
    yaml_parser_set_encoding(&parser_, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const yaml_char_t*>(text.str().data()),
                                 text.str().size());
  }
  YamlEvents(const YamlEvents&) = delete;
  YamlEvents& operator=(const YamlEvents&) = delete;
  ~YamlEvents() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  /// Valid until the next call.
  const yaml_event_t& next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) != 0) return event_;
    if (parser_.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
    std::string problem = parser_.problem;
    if (parser_.error == YAML_READER_ERROR) {
      throw InputError(file_, line_at(text_.str(), parser_.problem_offset),
                       "not valid YAML: " + problem + "; save it as plain UTF-8 text");
    }
    if (parser_.context != nullptr) {
      problem += std::string(" ") + parser_.context + " that begins on line " +
                 std::to_string(parser_.context_mark.line + 1);
    }
    throw text_.syntax_error(file_, parser_.problem_mark.line + 1, problem);
  }

 private:
  const YamlText& text_;
  const std::filesystem::path& file_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

/// What a value amounts to with every alias in it written out.
struct YamlExtent {
  std::size_t values = 0;
  std::size_t bytes = 0;
  std::size_t depth = 0;
};

std::string anchor_name(const yaml_char_t* anchor) {
  return anchor == nullptr ? "" : reinterpret_cast<const char*>(anchor);
}

/// ROS's files write angles with the tags `!degrees` and `!radians`. Any other tag of a file's own
/// may be a unit too, so it stays in the text, which is then no number.
std::string with_tag_applied(std::string_view value, std::string_view tag) {
  const std::optional<double> number = to_number(value);
  if (!number || !tag.starts_with('!') || tag == "!" || tag == "!radians")
    return std::string(value);
  if (tag != "!degrees") return std::string(tag).append(" ").append(value);
  std::array<char, 32> digits{};
  const double radians = *number / 180 * std::numbers::pi;
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), radians).ptr};
}

/// Builds the tree from the events, and stops at the first one that is past a limit.
class YamlBuilder {
 public:
  YamlBuilder(std::string_view text, const std::filesystem::path& file) : text_(text) {
    tree_.file = file;
  }

  YamlTree build() && {
    YamlEvents events(text_, tree_.file);
    // Go on past the document's end: text after it is an error, unless it is another document.
    while (take(events.next())) {
    }
    if (!pending_.empty()) tree_.root = pending_.front();
    return std::move(tree_);
  }

 private:
  /// A list or a mapping whose end is yet to come.
  struct Open {
    YamlNode node;  ///< `first` is a place in `pending_`.
    std::string anchor;
    bool flow;
    YamlExtent before;  ///< The document's values and bytes at its start.
    std::size_t depth_inside = 0;
  };

  struct Anchored {
    YamlNode node;
    YamlExtent extent;
  };

  bool take(const yaml_event_t& event) {
    line_ = event.start_mark.line + 1;
    switch (event.type) {
      case YAML_SCALAR_EVENT:
        add_scalar(event);
        break;
      case YAML_ALIAS_EVENT:
        add_alias(anchor_name(event.data.alias.anchor));
        break;
      case YAML_SEQUENCE_START_EVENT:
        open(YamlKind::list, event.data.sequence_start.anchor, false);
        break;
      case YAML_MAPPING_START_EVENT:
        open(YamlKind::mapping, event.data.mapping_start.anchor,
             event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE);
        break;
      case YAML_SEQUENCE_END_EVENT:
      case YAML_MAPPING_END_EVENT:
        close();
        break;
      case YAML_DOCUMENT_START_EVENT:
        return pending_.empty();
      default:
        break;
    }
    last_end_ = event.end_mark;
    return event.type != YAML_STREAM_END_EVENT;
  }

  void add_scalar(const yaml_event_t& event) {
    const auto& scalar = event.data.scalar;
    const std::string_view value(reinterpret_cast<const char*>(scalar.value), scalar.length);
    YamlKind kind = YamlKind::scalar;
    if (scalar.style == YAML_PLAIN_SCALAR_STYLE && scalar.tag == nullptr &&
        (value.empty() || value == "~" || value == "null" || value == "Null" || value == "NULL")) {
      const bool no_colon = value.empty() && scalar.anchor == nullptr && !open_.empty() &&
                            open_.back().flow && !text_.has_colon_after(last_end_.index);
      kind = no_colon ? YamlKind::missing : YamlKind::null;
    }
    const std::size_t first = tree_.text.size();
    if (scalar.tag == nullptr) {
      tree_.text += value;
    } else {
      tree_.text += with_tag_applied(value, reinterpret_cast<const char*>(scalar.tag));
    }
    const YamlExtent extent{1, tree_.text.size() - first, 0};
    count(extent);
    add(make_node(kind, first, extent.bytes), extent);
    if (scalar.anchor != nullptr) anchors_[anchor_name(scalar.anchor)] = {pending_.back(), extent};
  }

  void add_alias(const std::string& name) {
    const auto found = anchors_.find(name);
    if (found == anchors_.end()) refuse("the alias " + in_quotes('*' + name) + " has no anchor");
    if (!found->second) refuse("the alias " + in_quotes('*' + name) + " is inside its own anchor");
    has_aliases_ = true;
    count(found->second->extent);
    add(found->second->node, found->second->extent);
  }

  void open(YamlKind kind, const yaml_char_t* anchor, bool flow) {
    open_.push_back({make_node(kind, pending_.size(), 0), anchor_name(anchor), flow, total_});
    count({1, 0, 0});
    if (anchor != nullptr) anchors_[open_.back().anchor].reset();
  }

  void close() {
    const Open closed = std::move(open_.back());
    open_.pop_back();
    YamlNode node = closed.node;
    if (node.kind == YamlKind::mapping) merge(node.first);
    const std::size_t size = pending_.size() - node.first;
    node.first = static_cast<std::uint32_t>(tree_.children.size());
    node.size = static_cast<std::uint32_t>(size);
    // One by one from the back, so that a long list is never held twice.
    for (std::size_t moved = 0; moved < size; ++moved) {
      tree_.children.push_back(pending_.back());
      pending_.pop_back();
    }
    std::reverse(tree_.children.begin() + node.first, tree_.children.end());
    const YamlExtent extent{total_.values - closed.before.values,
                            total_.bytes - closed.before.bytes, closed.depth_inside + 1};
    add(node, extent);
    if (!closed.anchor.empty()) anchors_[closed.anchor] = {node, extent};
  }

  /// Replaces `<<` among the pending entries from `first` on with the entries that it stands for.
  /// A mapping's own keys hide merged ones, and an earlier merged mapping's hide a later one's.
  void merge(std::size_t first) {
    std::optional<YamlNode> merged;
    for (std::size_t at = first; at < pending_.size();) {
      if (tree_.text_of(pending_[at]) != "<<") {
        at += 2;
        continue;
      }
      line_ = pending_[at].line;
      if (merged) refuse("<< is given twice; write <<: [*first, *second]");
      merged = pending_[at + 1];
      const auto entry = pending_.begin() + static_cast<std::ptrdiff_t>(at);
      pending_.erase(entry, entry + 2);
    }
    if (!merged) return;
    const auto key = [this](const YamlNode& node) { return lower_case(tree_.text_of(node)); };
    const bool several = merged->kind == YamlKind::list;
    std::unordered_set<std::string> hidden;
    for (std::size_t index = 0; index < (several ? merged->size : 1); ++index) {
      const YamlNode source = several ? tree_.child(*merged, index) : *merged;
      if (source.kind != YamlKind::mapping) refuse("<< must have a mapping or a list of mappings");
      for (; first < pending_.size(); first += 2) hidden.insert(key(pending_[first]));
      count({source.size, 0, 0});
      for (std::size_t at = 0; at < source.size; at += 2) {
        if (hidden.contains(key(tree_.child(source, at)))) continue;
        pending_.push_back(tree_.child(source, at));
        pending_.push_back(tree_.child(source, at + 1));
      }
    }
  }

  void add(const YamlNode& node, const YamlExtent& extent) {
    pending_.push_back(node);
    if (open_.empty()) return;
    open_.back().depth_inside = std::max(open_.back().depth_inside, extent.depth);
  }

  void count(const YamlExtent& extent) {
    total_.values += extent.values;
    total_.bytes += extent.bytes;
    if (open_.size() + extent.depth > max_yaml_depth) {
      refuse("it is nested too deeply: the limit is " + std::to_string(max_yaml_depth) + " levels");
    }
    if (total_.values <= max_yaml_values && total_.bytes <= max_yaml_bytes) return;
    refuse(std::string(has_aliases_ ? "with its aliases written out, " : "") +
           "it is past the limit of " +
           (total_.values > max_yaml_values ? std::to_string(max_yaml_values) + " values"
                                            : size_in_words(max_yaml_bytes)));
  }

  [[nodiscard]] YamlNode make_node(YamlKind kind, std::size_t first, std::size_t size) const {
    YamlNode node{static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(size), 0, {}};
    node.line = line_ & 0x1FFFFFFFU;  // No file within the limit has more lines.
    node.kind = kind;
    return node;
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(tree_.file, line_, cause);
  }

  YamlText text_;
  YamlTree tree_;
  std::deque<YamlNode> pending_;  // The children so far of all that is open.
  std::vector<Open> open_;
  std::unordered_map<std::string, std::optional<Anchored>> anchors_;  // Empty while it is open.
  YamlExtent total_;
  std::size_t line_ = 1;
  yaml_mark_t last_end_{};  // Of the event before this one.
  bool has_aliases_ = false;
};

}  // namespace

YamlTree parse_yaml_tree(std::string_view text, const std::filesystem::path& file) {
  check_file_size(text.size(), max_yaml_bytes, file);
  return YamlBuilder(text, file).build();
}

}  // namespace example
