#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dodona/core/error.hpp>

#include "../syntax/numerals.hpp"

namespace dodona::reach::detail {

inline constexpr const char* no_ellipsoids =
    "an ellipsoid is not supported; write a box, a polytope or a zonotope around it, such as one "
    "with its semi-axes as 'generators'";

/// A part of a description, which knows where it stands. The keys of a map are unique.
class Node {
public:
  enum class Kind { null, scalar, list, map, matrix };
  struct Member;
  using Ref = std::shared_ptr<const Node>;

  Kind kind = Kind::null;
  std::string text;
  /// `text` with the line breaks that YAML has folded, if there were any.
  std::string unfolded;
  std::vector<Ref> items;
  std::vector<Member> members;
  std::shared_ptr<const std::string> source;
  std::size_t line = 0;
  std::shared_ptr<const Sparse> matrix{};

  /// `place` names where it comes from, such as an option.
  static Ref of(std::string text, const std::string& place = {});
  static Node empty(Kind kind, const std::string& place = {});
  /// Gives `key` that value, or with a null one takes it out.
  void replace(const std::string& key, const Ref& value);

  /// The same for a key of the map under `outer`.
  void replace_within(const std::string& outer, const std::string& key, const Ref& value);

  [[nodiscard]] Origin origin() const { return {*source, line}; }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(origin(), cause); }

  /// The member under `key`; null if it is missing or has no value.
  [[nodiscard]] const Node* find(std::string_view key) const;
  /// The same, but it fails with `hint` in place of giving null.
  [[nodiscard]] const Node& require(std::string_view key, std::string_view hint) const;
  /// Fails unless this is a map with no other keys. `what` names it in the message.
  void allow_only(const std::vector<std::string>& keys, std::string_view what) const;
  [[nodiscard]] const std::vector<Member>& as_map(std::string_view what) const;
  [[nodiscard]] const std::vector<Ref>& as_list(std::string_view what) const;
  [[nodiscard]] const std::string& as_text(std::string_view what) const;
  /// Text that a constraint can spell.
  [[nodiscard]] const std::string& as_name() const;
  /// A finite number, or an expression of constants such as pi/4.
  [[nodiscard]] double as_number(std::string_view what, const Vocabulary& constants = {}) const;
  [[nodiscard]] std::size_t as_count(std::string_view what, std::size_t most,
                                     const Vocabulary& constants = {}) const;
  /// For a place where a range may stand: [low, high] if this is a tolerance, as "3.8 +- 0.2" is,
  /// and otherwise null. It fails on text such as "3.6-4", which may mean a range.
  [[nodiscard]] Ref as_tolerance(std::string_view what, Semantics semantics) const;
  /// The position of the text among `choices`, whatever its case.
  [[nodiscard]] std::size_t as_choice(std::string_view what,
                                      const std::vector<std::string>& choices) const;
};

struct Node::Member {
  Ref key;
  Ref value;
};

}  // namespace dodona::reach::detail
