#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <dodona/text/scan.hpp>

#include "described.hpp"
#include "networks.hpp"
#include "parameters.hpp"
#include "sets.hpp"

namespace dodona::reach {
namespace {

using detail::Node;

Node::Ref shared(Node node) {
  return std::make_shared<const Node>(std::move(node));
}

/// With `place` on all that was made in code.
Node::Ref placed(const Node::Ref& node, const std::shared_ptr<const std::string>& place) {
  if (!node->source->empty()) return node;
  Node copy = *node;
  copy.source = place;
  for (Node::Ref& item : copy.items) item = placed(item, place);
  for (Node::Member& member : copy.members)
    member = {placed(member.key, place), placed(member.value, place)};
  return shared(std::move(copy));
}

Node::Ref placed(const Node::Ref& node, const std::string& place) {
  return placed(node, std::make_shared<const std::string>(place));
}

/// Puts each matrix in one form: the numbers of a file, or the rows of cells that were written.
class Gatherer {
public:
  Gatherer(detail::MatrixFiles* files, const detail::Vocabulary& constants)
      : matrices_(files), constants_(detail::with_name(constants, "time", {})) {}

  /// `path` has the keys that lead to `node`.
  Node::Ref gather(const Node::Ref& node, std::vector<std::string> path) {
    if (is_matrix(*node, path)) return matrix(*node, path.back());
    const bool is_network = path.size() == 2 && path[0] == "networks";
    Node copy = is_network ? detail::network_matrices(*node, matrices_) : *node;
    for (Node::Ref& item : copy.items) item = gather(item, path);
    path.emplace_back();
    for (Node::Member& member : copy.members) {
      path.back() = member.key->text;
      member.value = gather(member.value, path);
    }
    return shared(std::move(copy));
  }

private:
  static bool is_matrix(const Node& node, const std::vector<std::string>& path) {
    if (path.empty() || node.kind == Node::Kind::map || node.kind == Node::Kind::null) return false;
    const auto is_among = [&](std::initializer_list<std::string_view> keys) {
      return std::ranges::count(keys, path.back()) > 0;
    };
    if (path.size() == 3 && path[0] == "networks") return true;
    if (is_among({"initial", "input_set", "set", "center", "generators"}))
      return detail::is_set_in_a_table(node);
    return (path.size() == 1 || (path.size() == 3 && path[0] == "modes")) &&
           is_among({"A", "B", "c", "C", "D"});
  }

  Node::Ref matrix(const Node& node, const std::string& name) {
    if (detail::is_stored(node)) {
      Node stored = Node::empty(Node::Kind::matrix);
      stored.matrix = std::make_shared<const Sparse>(matrices_.read(node, name, constants_));
      return shared(std::move(stored));
    }
    Node rows = Node::empty(Node::Kind::list);
    for (const detail::MatrixRow& row : detail::rows_in(node, name, constants_)) {
      Node cells = Node::empty(Node::Kind::list);
      for (const std::string& cell : row.cells) cells.items.push_back(Node::of(cell));
      rows.items.push_back(shared(std::move(cells)));
    }
    return shared(std::move(rows));
  }

  detail::MatrixReader matrices_;
  detail::Vocabulary constants_;
};

}  // namespace

Entry::Entry() : node_(shared(Node::empty(Node::Kind::null))) {}
Entry::Entry(std::string text) : node_(Node::of(std::move(text))) {}
Entry::Entry(double number) : Entry(fmt::format("{}", number)) {}

Entry::Entry(const Sparse& matrix) {
  Node node = Node::empty(Node::Kind::matrix);
  node.matrix = std::make_shared<const Sparse>(matrix);
  node_ = shared(std::move(node));
}

Entry Entry::list(const std::vector<Entry>& items) {
  Node node = Node::empty(Node::Kind::list);
  for (const Entry& item : items) node.items.push_back(item.node_);
  return Entry(shared(std::move(node)));
}

Entry Entry::map(const Members& members) {
  Node node = Node::empty(Node::Kind::map);
  for (const auto& [key, value] : members) node.replace(key, value.node_);
  return Entry(shared(std::move(node)));
}

Entry::Kind Entry::kind() const {
  return node_->kind == Node::Kind::null     ? Kind::nothing
         : node_->kind == Node::Kind::scalar ? Kind::text
         : node_->kind == Node::Kind::list   ? Kind::list
         : node_->kind == Node::Kind::map    ? Kind::map
                                             : Kind::matrix;
}

const std::string& Entry::text() const {
  return node_->text;
}

std::vector<Entry> Entry::items() const {
  std::vector<Entry> all;
  for (const Node::Ref& item : node_->items) all.push_back(Entry(item));
  return all;
}

Entry::Members Entry::members() const {
  Members all;
  for (const auto& [key, value] : node_->members) all.emplace_back(key->text, Entry(value));
  return all;
}

Sparse Entry::matrix() const {
  return node_->matrix ? *node_->matrix : Sparse();
}

Description::Description(const Entry& keys, const std::string& name)
    : root_(placed(keys.node_, name)) {}

Description& Description::override(const Entry& keys, const std::string& place) {
  constexpr auto rivals =
      std::to_array<std::array<const char*, 2>>({{"steps", "horizon"},
                                                 {"input_set", "input_schedule"},
                                                 {"unsafe", "propositions"},
                                                 {"equations", "A"},
                                                 {"equations", "B"},
                                                 {"equations", "c"},
                                                 {"equations", "states"}});
  if (root_->kind != Node::Kind::map) return *this;  // Evaluating it will say what is wrong.
  const Node::Ref given = placed(keys.node_, place);
  const bool has_spec = given->find("spec") != nullptr;
  Node root = *root_;
  for (const auto& [one, other] : rivals) {
    const bool joins = has_spec && std::string_view(one) == "unsafe";
    if (given->find(one) != nullptr && !joins) root.replace(other, nullptr);
    if (given->find(other) != nullptr) root.replace(one, nullptr);
  }
  if (given->find("unsafe") != nullptr) root.replace("spec", nullptr);
  for (const auto& [key, value] : given->as_map("the keys")) root.replace(key->text, value);
  if (const Node* unsafe = root.find("unsafe"); unsafe != nullptr && has_spec) {
    root.replace_within("propositions", "p", shared(*unsafe));
    root.replace("unsafe", nullptr);
  }
  root_ = shared(std::move(root));
  return *this;
}

Description& Description::set(const std::string& key, const Entry& value) {
  return override(Entry::map({{key, value}}), *root_->source);
}

Description& Description::set_parameter(const std::string& name, const Entry& value) {
  std::vector<std::string> names;
  if (const Node* parameters = root_->find("parameters")) {
    for (const Node::Member& member : parameters->as_map("parameters"))
      names.push_back(member.key->text);
  }
  if (std::ranges::count(names, name) == 0) {
    throw InputError(
        {option_named("set")},
        "unknown parameter " + text::quote(name) +
            (names.empty() ? "; the model has no key 'parameters'" : text::suggest(name, names)));
  }
  Node root = *root_;
  root.replace_within("parameters", name, placed(value.node_, option_named("set")));
  root_ = shared(std::move(root));
  set_parameters_.push_back(name);
  return *this;
}

Entry Description::keys() const {
  const detail::Parameters parameters(root_->find("parameters"), {}, nullptr,
                                      {.semantics = semantics_});
  return Entry(Gatherer(files_.get(), parameters.constants()).gather(root_, {}));
}

}  // namespace dodona::reach
