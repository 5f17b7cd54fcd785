#pragma once

#include <array>
#include <charconv>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/dd/detail/store/forest.hpp>

namespace dodona::dd::detail {

/// Nothing is allocated on the word of a count in the file, but for that of the variables.
class DddmpReader {
public:
  static constexpr std::int64_t most_variables = 1'000'000;

  DddmpReader(std::string_view content, const std::string& source)
      : rest_(content), origin_{source} {
    read_header();
    place_variables();
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  Diagram read(std::optional<std::size_t> root, const Limits& limits) {
    const std::int64_t count = number(field(".nroots", 1)[0], 1, INT32_MAX);
    if (root >= static_cast<std::size_t>(count) || (!root && count > 1))
      fail("it has " + std::to_string(count) + " roots; choose one of them, from 0");
    const std::int64_t size = number(field(".nnodes", 1)[0], 1, INT32_MAX);
    const std::int64_t top = number(field(".rootids", count)[root.value_or(0)], -size, size);
    const std::string_view mode = field(".mode", 1)[0];
    if (mode != "A" && mode != "B") fail("the mode must be A or B");

    Forest forest(order_.size(), limits);
    origin_.line = header_.at(".nodes").line;
    while (std::ssize(nodes_) < size)
      nodes_.push_back(mode == "A" ? text_node(forest) : binary_node(forest));
    if (next_line() != Fields{".end"})
      fail("'.end' should follow the " + std::to_string(size) + " nodes");
    return forest.diagram(ref_of(top), order_);
  }

private:
  using Fields = std::vector<std::string_view>;
  struct Line {
    Fields fields;
    decltype(Origin::line) line;
  };
  struct Stored {
    std::int64_t rank;                ///< Of its level among those of the support.
    std::array<Forest::Ref, 2> refs;  ///< As it is, and complemented.
  };

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(origin_, "not a sound DDDMP file: " + cause);
  }

  Fields next_line() {
    constexpr std::string_view blanks = " \t\r";
    Fields fields;
    while (fields.empty()) {
      if (rest_.empty()) fail("it ends early");
      ++origin_.line;
      std::string_view line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      while (line.find_first_not_of(blanks) != std::string_view::npos) {
        line.remove_prefix(line.find_first_not_of(blanks));
        line.remove_prefix(fields.emplace_back(line.substr(0, line.find_first_of(blanks))).size());
      }
      if (!fields.empty() && fields[0].starts_with('#')) fields.clear();
    }
    return fields;
  }

  [[nodiscard]] std::int64_t number(std::string_view text, std::int64_t least,
                                    std::int64_t most) const {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < least || value > most)
      fail("a number from " + std::to_string(least) + " to " + std::to_string(most) +
           " should stand here");
    return value;
  }

  /// Errors that follow are at its line.
  const Fields& field(std::string_view key, std::int64_t size) {
    const auto found = header_.find(key);
    if (found == header_.end()) fail("the header has no " + std::string(key));
    origin_.line = found->second.line;
    if (std::ssize(found->second.fields) != size)
      fail(std::string(key) + " should list " + std::to_string(size) +
           (size == 1 ? " item" : " items"));
    return found->second.fields;
  }

  void read_header() {
    while (!header_.contains(".nodes")) {
      const Fields fields = next_line();
      if (header_.empty() && !fields[0].ends_with(".ver")) fail("it should begin with '.ver'");
      if (!header_.try_emplace(fields[0], Line{{fields.begin() + 1, fields.end()}, origin_.line})
               .second)
        fail("the header has this line twice");
    }
    if (header_.contains(".add")) fail("it holds an ADD, and only a BDD can be read");
  }

  /// The file does not say where those outside the support are, so they fill the free levels in
  /// turn.
  void place_variables() {
    const std::int64_t count = number(field(".nvars", 1)[0], 0, most_variables);
    const std::int64_t support = number(field(".nsuppvars", 1)[0], 0, count);
    const auto numbers = [&](std::string_view key) {
      std::vector<std::size_t> all;
      std::vector<bool> seen(static_cast<std::size_t>(count));
      for (const std::string_view one : support > 0 ? field(key, support) : Fields{}) {
        if (seen[all.emplace_back(static_cast<std::size_t>(number(one, 0, count - 1)))])
          fail("a number is repeated");
        seen[all.back()] = true;
      }
      return std::pair(all, seen);
    };
    const auto [ids, has_level] = numbers(".ids");
    const auto [levels, has_id] = numbers(".permids");
    std::vector<std::size_t> variables(has_id.size());
    for (std::size_t i = 0; i < ids.size(); ++i) variables[levels[i]] = ids[i];
    for (std::size_t level = 0, spare = 0; level < variables.size(); ++level) {
      names_.push_back("x" + std::to_string(level + 1));
      if (has_id[level]) {
        support_.push_back(level);
        continue;
      }
      while (has_level[spare]) ++spare;
      variables[level] = spare++;
    }
    order_ = Order(variables);
    name(".suppvarnames", ids);
    // The first edition lists the support's names under .varnames.
    const bool old =
        header_.contains(".varnames") && header_.at(".varnames").fields.size() == ids.size();
    if (old) name(".varnames", ids);
    name(".orderedvarnames", variables);
  }

  void name(std::string_view key, const std::vector<std::size_t>& variables) {
    if (!header_.contains(key)) return;
    for (std::size_t i = 0; const std::string_view one : field(key, std::ssize(variables)))
      names_[variables[i++]] = one;
  }

  [[nodiscard]] const Stored& node_of(std::int64_t id) const {
    if (id == 0 || std::abs(id) > std::ssize(nodes_)) fail("an edge leads to no earlier node");
    return nodes_[static_cast<std::size_t>(std::abs(id) - 1)];
  }
  [[nodiscard]] Forest::Ref ref_of(std::int64_t id) const {
    return node_of(id).refs.at(id < 0 ? 1 : 0);
  }

  [[nodiscard]] Stored terminal(bool value) const {
    return {std::ssize(support_),
            {value ? Forest::everything : Forest::nothing,
             value ? Forest::nothing : Forest::everything}};
  }

  Stored branch(Forest& forest, std::int64_t rank, std::int64_t high, std::int64_t low) const {
    if (rank < 0 || rank >= std::min(node_of(high).rank, node_of(low).rank))
      fail("a node's variable is not above those of its children");
    const std::size_t level = support_[static_cast<std::size_t>(rank)];
    return {rank,
            {forest.make(level, ref_of(low), ref_of(high)),
             forest.make(level, ref_of(-low), ref_of(-high))}};
  }

  /// Its id, perhaps a label, its variable or its value, and its two edges.
  Stored text_node(Forest& forest) {
    const Fields fields = next_line();
    if (fields.size() != 4 && fields.size() != 5) fail("a node should stand here");
    const std::int64_t id = number(fields[0], std::ssize(nodes_) + 1, std::ssize(nodes_) + 1);
    const auto last = std::span(fields).last(3);
    const std::int64_t high = number(last[1], -id, id);
    const std::int64_t low = number(last[2], -id, id);
    if (high != 0 || low != 0) return branch(forest, number(last[0], 0, most_variables), high, low);
    return terminal(last[0] == "T" || (last[0] != "F" && number(last[0], 0, 1) == 1));
  }

  unsigned next_byte() {
    constexpr std::array escaped{0x00U, 0x0AU, 0x0DU, 0x1AU};
    const std::size_t size = rest_.starts_with('\0') ? 2 : 1;
    if (rest_.size() < size) fail("it ends early");
    const auto byte = static_cast<unsigned char>(rest_[size - 1]);
    rest_.remove_prefix(size);
    if (size == 2 && byte >= escaped.size()) fail("a byte is wrongly escaped");
    return size == 2 ? escaped.at(byte) : byte;
  }

  /// Seven bits to a byte, whose lowest says that more follow.
  std::int64_t next_number() {
    std::int64_t value = 0;
    for (unsigned byte = 1; byte % 2 == 1; value = 128 * value + byte / 2) {
      if (value > INT32_MAX) fail("a number is too large");
      byte = next_byte();
    }
    return value;
  }

  /// A byte says of the variable and of each edge whether it is the terminal's, given outright,
  /// given as a distance, or at a distance of 1.
  Stored binary_node(Forest& forest) {
    enum Way : unsigned { of_terminal, outright, by_distance, adjacent };
    const unsigned code = next_byte();
    const std::array ways{Way{code >> 5U & 3U}, Way{code >> 3U & 3U}, Way{code & 3U}};
    if (ways[0] == of_terminal) return terminal(true);
    std::array<std::int64_t, 3> numbers{};
    for (std::size_t i = 0; i < ways.size(); ++i) {
      numbers.at(i) = ways.at(i) == outright || ways.at(i) == by_distance ? next_number() : 1;
      if (i > 0 && ways.at(i) >= by_distance)
        numbers.at(i) = std::max<std::int64_t>(0, std::ssize(nodes_) + 1 - numbers.at(i));
    }
    auto [rank, high, low] = numbers;
    if (ways[0] != outright) rank = std::min(node_of(high).rank, node_of(low).rank) - rank;
    return branch(forest, rank, high, (code & 4U) != 0 ? -low : low);
  }

  std::string_view rest_;
  Origin origin_;
  std::map<std::string_view, Line> header_;
  Order order_;
  std::vector<std::string> names_;
  std::vector<std::size_t> support_;  ///< Its levels.
  std::vector<Stored> nodes_;
};

}  // namespace dodona::dd::detail
