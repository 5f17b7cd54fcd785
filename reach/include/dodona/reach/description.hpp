#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <dodona/reach/model.hpp>

namespace dodona::reach {

namespace detail {
class Node;
class MatrixFiles;
struct Described;
}  // namespace detail

/// What stands under a key of a model: text in the syntax of model files, a number, a range, a
/// matrix, or a list or a map of more entries. By default it is nothing.
class Entry {
public:
  enum class Kind { nothing, text, list, map, matrix };
  using Members = std::vector<std::pair<std::string, Entry>>;

  Entry();
  // NOLINTBEGIN(google-explicit-constructor): entries are written as the values themselves.
  Entry(std::string text);
  Entry(const char* text) : Entry(std::string(text)) {}
  Entry(double number);
  Entry(int number) : Entry(static_cast<double>(number)) {}
  Entry(lp::Interval range) : Entry(list({range.low, range.high})) {}
  Entry(const Sparse& matrix);
  template <class Dense>
  Entry(const Eigen::MatrixBase<Dense>& matrix) : Entry(Sparse(matrix.sparseView())) {}
  // NOLINTEND(google-explicit-constructor)
  static Entry list(const std::vector<Entry>& items);
  /// A later member replaces an earlier one of the same name.
  static Entry map(const Members& members);

  [[nodiscard]] Kind kind() const;
  /// Each of these is empty for an entry of another kind.
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] std::vector<Entry> items() const;
  [[nodiscard]] Members members() const;
  [[nodiscard]] Sparse matrix() const;

private:
  friend class Description;
  friend struct detail::Described;
  explicit Entry(std::shared_ptr<const detail::Node> node) : node_(std::move(node)) {}

  std::shared_ptr<const detail::Node> node_;
};

/// A model as it is stated, with the keys of a model file, before any number is worked out. Copies
/// are cheap, and share the matrices.
class Description {
public:
  /// `name` stands for it in messages.
  explicit Description(const Entry& keys = Entry::map({}), const std::string& name = "model");

  /// Puts the map `keys` in place of its own. Each also takes out those that it cannot stand
  /// beside, as `horizon` does `steps`; beside `spec`, `unsafe` becomes the proposition p. `place`
  /// names the new keys in messages.
  Description& override(const Entry& keys, const std::string& place);
  Description& set(const std::string& key, const Entry& value);
  /// Gives a parameter that it has another value, or a range. Throws InputError on any other name.
  Description& set_parameter(const std::string& name, const Entry& value);

  /// All its keys, with the matrices of files read in. `evaluate` must have succeeded.
  [[nodiscard]] Entry keys() const;
  /// The model, with the middle of each range. It keeps the description, so that characterize() can
  /// cover the ranges. Throws InputError with the place and the cause.
  [[nodiscard]] Model evaluate(bool needs_specification = true) const;

private:
  friend struct detail::Described;

  std::shared_ptr<const detail::Node> root_;
  std::shared_ptr<detail::MatrixFiles> files_;  ///< Null if it may name none.
  std::vector<std::string> set_parameters_;
  Semantics semantics_ = Semantics::current;
};

}  // namespace dodona::reach
