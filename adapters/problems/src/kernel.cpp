#include "kernel.hpp"

#include <algorithm>
#include <random>
#include <set>
#include <stdexcept>

#include "equivalences.hpp"
#include "propagation.hpp"

namespace dodona::problems::detail {
namespace {

constexpr int conflicts_a_check = 10'000;

dd::Literal image_of(dd::Literal literal, const std::vector<dd::Literal>& images) {
  return {images[literal.variable].variable, images[literal.variable].value == literal.value};
}

Clauses substituted(Clauses clauses, const std::vector<dd::Literal>& images) {
  for (dd::Clause& clause : clauses) {
    for (dd::Literal& literal : clause) literal = image_of(literal, images);
  }
  return clauses;
}

/// Below a level, one that can only repeat what was decided there. Its edges lead to `nodes` nodes.
void add_copy(dd::Layers& layers, std::size_t nodes, bool alike) {
  std::vector<dd::Node> copies;
  std::vector<dd::NodeId> known(2 * nodes, dd::no_node);
  for (dd::Node& node : layers.back()) {
    for (const bool value : {false, true}) {
      if (node[value] == dd::no_node) continue;
      dd::NodeId& copy = known[2 * node[value] + (value ? 1 : 0)];
      if (copy == dd::no_node) {
        copy = dd::NodeId{copies.size()};
        copies.emplace_back()[value == alike] = node[value];
      }
      node[value] = copy;
    }
  }
  layers.push_back(std::move(copies));
}

dd::Word random_word(const dd::Diagram& diagram, std::mt19937_64& random) {
  dd::Word word(diagram.variable_count());
  dd::NodeId node = diagram.root();
  for (dd::Level level; level < word.size(); ++level) {
    bool value = random() % 2 == 0;
    if (diagram.child(level, node, value) == dd::no_node) value = !value;
    word.set(diagram.order()[level], value);
    node = diagram.child(level, node, value);
  }
  return word;
}

}  // namespace

Kernel::Kernel(const Clauses& given, std::vector<bool> kept, const std::stop_token& stop)
    : kept_(std::move(kept)) {
  const std::size_t count = kept_.size();
  Clauses clauses = given;
  if (std::ranges::count(kept_, false) > 0) {
    clauses = simplified(eliminator_.emplace(given, kept_, stop).eliminate(), count);
    if (eliminator_->solve({}, conflicts_a_check).value_or(false))
      first_model_ = eliminator_->model();
  }
  Equivalences found = find_equivalences(clauses, count, stop);
  if (!eliminator_) first_model_ = std::move(found.model);
  clauses = substituted(std::move(clauses), found.leaders);
  std::ranges::move(found.facts, std::back_inserter(clauses));
  renumber(simplified(clauses, count), found.leaders);
}

void Kernel::renumber(const Clauses& clauses, const std::vector<dd::Literal>& leaders) {
  std::vector<std::optional<bool>> values(kept_.size());
  std::vector<bool> read(kept_.size());
  for (const dd::Clause& clause : clauses) {
    if (clause.size() == 1) {
      values[clause[0].variable] = clause[0].value;
      continue;
    }
    clauses_.push_back(clause);
    for (const dd::Literal literal : clause) read[literal.variable] = true;
  }
  for (dd::Variable variable; variable < kept_.size(); ++variable) {
    const dd::Variable leader = leaders[variable].variable;
    if (leader != variable && kept_[variable] && !values[leader]) read[leader] = true;
  }
  std::vector<dd::Literal> numbers(kept_.size());
  for (dd::Variable variable; variable < kept_.size(); ++variable) {
    const auto [leader, alike] = leaders[variable];
    if (leader == variable && read[variable]) {
      numbers[variable].variable = dd::Variable{followers_.size()};
      followers_.emplace_back();
    }
    if (!kept_[variable]) continue;
    if (values[leader]) fixed_.push_back({variable, *values[leader] == alike});
    if (read[leader]) followers_[numbers[leader].variable].push_back({variable, alike});
  }
  clauses_ = substituted(std::move(clauses_), numbers);
  std::set<std::vector<std::size_t>> seen;
  std::erase_if(clauses_, [&](const dd::Clause& clause) {
    std::vector<std::size_t> key;
    for (const auto [variable, value] : clause) key.push_back(2 * variable + (value ? 1 : 0));
    return !seen.insert(std::move(key)).second;
  });
}

std::vector<dd::Variable> Kernel::shown() const {
  std::vector<dd::Variable> variables;
  for (dd::Variable variable; variable < variable_count(); ++variable) {
    if (!followers_[variable].empty()) variables.push_back(variable);
  }
  return variables;
}

dd::Diagram Kernel::restored(const dd::Diagram& diagram) const {
  const std::vector<dd::Variable> variables = shown();
  std::vector<dd::Node> lone(kept_.size(), {dd::NodeId{0}, dd::NodeId{0}});
  for (const auto [variable, value] : fixed_) lone[variable][!value] = dd::no_node;
  for (const dd::Variable variable : variables) {
    for (const dd::Literal follower : followers_[variable]) lone[follower.variable] = {};
  }
  std::vector<std::size_t> order;
  dd::Layers layers;
  for (std::size_t variable = 0; variable < lone.size(); ++variable) {
    if (lone[variable].dead()) continue;
    order.push_back(variable);
    layers.push_back({lone[variable]});
  }
  for (dd::Level level; level < diagram.variable_count(); ++level) {
    const std::vector<dd::Literal>& followers = followers_[variables[diagram.order()[level]]];
    layers.push_back(diagram.layers()[level]);
    if (!followers[0].value) {
      for (dd::Node& node : layers.back()) std::swap(node.low, node.high);
    }
    const std::size_t below =
        level.next() < diagram.variable_count() ? diagram.nodes(level.next()).size() : 1;
    for (std::size_t i = 1; i < followers.size(); ++i)
      add_copy(layers, below, followers[i - 1].value == followers[i].value);
    for (const dd::Literal follower : followers) order.push_back(follower.variable);
  }
  if (diagram.empty()) return dd::Diagram::none(dd::Order(order));
  return {dd::Order(order), std::move(layers), dd::NodeId{0}};
}

void Kernel::spot_check(const dd::Built& built, const Clauses& given) {
  constexpr int samples = 4;
  bool sound = true;
  std::mt19937_64 random(given.size());
  for (int i = 0; i < samples && !built.diagram.empty() && sound; ++i) {
    const dd::Word word = random_word(built.diagram, random);
    sound = eliminator_ ? extends(word, given) : satisfies(word, given);
  }
  if (!sound || (first_model_ && built.complete() && !built.diagram.contains(*first_model_)))
    throw std::logic_error(
        "the simplified formula has other solutions; give an order to do without it");
}

bool Kernel::extends(const dd::Word& word, const Clauses& given) {
  Clauses all = given;
  std::vector<dd::Literal> shown;
  for (dd::Variable variable; variable < kept_.size(); ++variable) {
    if (kept_[variable]) all.push_back({shown.emplace_back(dd::Literal{variable, word[variable]})});
  }
  const std::optional<bool> answer = eliminator_.value().solve(shown, conflicts_a_check);
  return !answer || (*answer && satisfies(eliminator_.value().model(), all));
}

}  // namespace dodona::problems::detail
