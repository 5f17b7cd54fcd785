#pragma once

#include <cmath>
#include <concepts>
#include <iterator>
#include <ostream>
#include <string_view>

#include <fmt/format.h>

#include <dodona/text/decode.hpp>
#include <dodona/text/write.hpp>

namespace dodona::report {

/// Streams JSON, so that a list of words is never held whole.
class JsonWriter {
public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  /// `members` writes the object's fields, and `items` the array's values.
  template <class Members>
  void object(const Members& members) {
    enclose('{', members, '}');
  }
  template <class Items>
  void array(const Items& items) {
    enclose('[', items, ']');
  }

  /// An array with `write(item)` for each of `items`.
  template <class Range, class Write>
  void each(const Range& items, const Write& write) {
    array([&] {
      for (const auto& item : items) write(item);
    });
  }
  /// An array with an object for each of `items`, whose fields `members(item)` writes.
  template <class Range, class Members>
  void objects(const Range& items, const Members& members) {
    each(items, [&](const auto& item) { object([&] { members(item); }); });
  }
  template <class Range>
  void values(const Range& items) {
    each(items, [&](const auto& item) { value(item); });
  }

  JsonWriter& key(std::string_view name) {
    separate();
    out_ << '"' << name << "\": ";
    fresh_ = true;
    return *this;
  }
  /// For a name that may need escapes.
  JsonWriter& user_key(std::string_view name) {
    const std::string quoted = text::json_string(text::repair(name));
    return key(std::string_view(quoted).substr(1, quoted.size() - 2));
  }
  template <class Value>
  void field(std::string_view name, const Value& content) {
    key(name).value(content);
  }

  void value(std::string_view content) { raw(text::json_string(text::repair(content))); }
  void value(std::same_as<bool> auto content) { raw(content ? "true" : "false"); }
  void value(std::size_t content) { raw(fmt::format_int(content).c_str()); }
  /// In the shortest form that reads back the same.
  void value(std::floating_point auto content) {
    raw(std::isfinite(content) ? fmt::format("{}", content) : "null");
  }
  /// Text that is JSON already.
  void raw(std::string_view content) {
    separate();
    out_ << content;
  }

private:
  /// The outer two levels have a line for each item, if it is a field or an object.
  void separate(bool own_line = false) {
    if (!fresh_) out_ << (depth_ == 1 || own_line ? ",\n " : ", ");
    fresh_ = false;
  }

  template <class Inside>
  void enclose(char open, const Inside& inside, char close) {
    separate(open == '{' && depth_ == 2);
    out_ << open;
    fresh_ = true;
    ++depth_;
    inside();
    fresh_ = false;
    out_ << close << (--depth_ == 0 ? "\n" : "");
  }

  std::ostream& out_;
  bool fresh_ = true;
  int depth_ = 0;
};

}  // namespace dodona::report
