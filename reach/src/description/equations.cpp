#include "equations.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/kinks.hpp"
#include "../syntax/noise.hpp"
#include "matrices.hpp"

namespace dodona::reach::detail {
namespace {

/// From an expression for each of the first states.
Dynamics dynamics_of(const std::vector<Expression>& rows, const Model& model) {
  const std::size_t states = model.states.size();
  MatrixBuilder a(states, states, model.origin);
  MatrixBuilder b(states, model.inputs.size(), model.origin);
  Eigen::VectorXd c = Eigen::VectorXd::Zero(std::ssize(model.states));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    c(static_cast<Eigen::Index>(row)) = rows[row].constant;
    for (const auto& [symbol, factor] : rows[row].terms)
      (symbol.kind == Symbol::Kind::state ? a : b).add(row, symbol.index, factor, model.origin);
  }
  return {a.finish(), b.finish(), std::move(c)};
}

/// A new state, which `update` sets to `value`.
Expression stored(Expression value, std::string name, Model& model, Update& update) {
  for (const auto& [state, other] : update.reset) {
    if (other == value && name.ends_with('\'')) return Expression::of({Symbol::Kind::state, state});
  }
  while (name.ends_with('\'') && std::ranges::count(model.states, name) > 0) name += '\'';
  update.reset.push_back({model.states.size(), std::move(value)});
  model.states.push_back(std::move(name));
  return Expression::of({Symbol::Kind::state, model.states.size() - 1});
}

}  // namespace

/// Works out each plain name when it is first read, so the lines may stand in any order.
class Equations::Resolver {
public:
  Resolver(const Lines& lines, Vocabulary names) : lines_(lines), outer_(std::move(names)) {}

  Vocabulary names() {
    Vocabulary all = outer_;
    all.value = [this](const std::string& name) { return value_of(name); };
    all.names = [this] {
      std::vector<std::string> known = outer_.names();
      for (const auto& line : lines_) {
        if (!line.second->primed()) known.push_back(line.first);
      }
      return known;
    };
    return all;
  }

  std::optional<Expression> value_of(const std::string& name) {
    const auto line = lines_.find(name);
    if (line == lines_.end() || line->second->primed()) return outer_.value(name);
    if (const auto known = values_.find(name); known != values_.end()) return known->second;
    const Statement& statement = *line->second;
    if (const auto first = std::ranges::find(waiting_, name); first != waiting_.end()) {
      statement.line().fail(
          fmt::format("an algebraic loop: {} needs {}; solve it, or make one of them a state",
                      fmt::join(first, waiting_.end(), " needs "), name));
    }
    if (waiting_.size() > limit::nesting)
      statement.line().fail("this needs too long a chain of later lines; put them in order");
    waiting_.push_back(name);
    const std::vector<Expression> found = statement.values(names());
    waiting_.pop_back();
    for (std::size_t i = 0; i < found.size(); ++i) values_[statement.targets()[i]] = found[i];
    return values_[name];
  }

private:
  const Lines& lines_;
  Vocabulary outer_;
  std::map<std::string, Expression> values_;
  std::vector<std::string> waiting_;
};

bool Equations::stand_in(const std::vector<ModeSource>& modes) {
  return std::ranges::any_of(
      modes, [](const ModeSource& mode) { return mode.find("equations") != nullptr; });
}

Equations::Equations(const Node& root, const std::vector<ModeSource>& modes) : modes_(modes) {
  Lines shared;
  add_lines(root.find("equations"), shared);
  for (const ModeSource& mode : modes) {
    for (const char* key : {"states", "A", "B", "c"}) {
      if (const Node* rival = mode.find(key))
        rival->fail(fmt::format("equations stand in place of {}; give only one of them", key));
    }
    Lines& own = lines_.emplace_back();
    if (mode.own != &root) add_lines(mode.own->find("equations"), own);
    own.insert(shared.begin(), shared.end());
  }
  std::set<std::string> seen;
  for (const Statement& statement : statements_) {
    if (statement.primed() && seen.insert(statement.targets()[0]).second)
      states_.push_back(&statement);
  }
  if (states_.empty())
    statements_.front().line().fail("no equation gives a state; prime its name, as in x' = v");
}

void Equations::add_lines(const Node* node, Lines& lines) {
  if (node == nullptr) return;
  for (Statement& one : statements_in(*node, "equations")) {
    const Statement& statement = statements_.emplace_back(std::move(one));
    for (const std::string& name : names_in(statement.line())) mentioned_.insert(name);
    for (const std::string& target : statement.targets()) {
      const auto [earlier, added] =
          lines.emplace(target + (statement.primed() ? "'" : ""), &statement);
      if (!added)
        statement.line().fail("there is an equation for " + text::quote(earlier->first) +
                              " already");
    }
  }
}

/// A plain name that differs between the modes is no output, and only stands for its value there.
void Equations::add_outputs(std::vector<Resolver>& resolvers, Model& model, Update& update) {
  for (const Statement& statement : statements_) {
    for (const std::string& name : statement.targets()) {
      if (statement.primed() || outputs_.contains(name)) continue;
      std::vector<Expression> values;
      for (std::size_t mode = 0; mode < lines_.size(); ++mode) {
        if (lines_[mode].contains(name))
          values.push_back(resolvers[mode].value_of(name).value_or(Expression{}));
      }
      if (values.empty() || std::ranges::count(values, values[0]) < std::ssize(lines_)) continue;
      outputs_[name] = lines_[0][name];
      if (values[0].uses(Symbol::Kind::kink)) {
        stored(values[0], name, model, update);
      } else {
        model.outputs.push_back({name, values[0]});
      }
    }
  }
}

Dynamics Equations::evaluate(Model& model, const Vocabulary& names) {
  for (const Statement& statement : statements_) {
    for (const std::string& name : statement.targets()) {
      if (!statement.primed() && names.value(name))
        statement.line().fail("the name " + text::quote(name) + " is used twice");
    }
  }
  const std::size_t held = model.states.size();
  std::vector<Resolver> resolvers;
  for (const Lines& lines : lines_) resolvers.emplace_back(lines, names);
  Update update;
  add_outputs(resolvers, model, update);

  std::vector<std::vector<Expression>> rows(lines_.size());
  std::vector<Expression> radii;
  for (std::size_t mode = 0; mode < lines_.size(); ++mode) {
    for (const Statement* first : states_) {
      const std::string name = first->targets()[0] + "'";
      const auto line = lines_[mode].find(name);
      if (line == lines_[mode].end())
        modes_[mode].own->fail(fmt::format("the mode {} has no equation for {}",
                                           text::quote(modes_[mode].name), name));
      Expression value = line->second->values(resolvers[mode].names())[0];
      if (value.uses(Symbol::Kind::kink)) value = stored(value, name, model, update);
      if (names.noise != nullptr) {
        auto [known, radius] = without_noise(value, names.noise->bounds(), model);
        value = std::move(known);
        if (mode == 0) radii.push_back(std::move(radius));
      }
      rows[mode].push_back(std::move(value));
    }
    for (std::size_t state = states_.size(); state < held && !model.dt; ++state)
      rows[mode].push_back(Expression::of({Symbol::Kind::state, state}));
  }
  for (std::size_t mode = 0; mode < rows.size(); ++mode)
    model.modes.push_back({modes_[mode].name, dynamics_of(rows[mode], model)});
  if (!update.reset.empty()) {
    update.kinks = names.kinks->all();
    model.updates.push_back(std::move(update));
  }
  return dynamics_of(radii, model);
}

Vocabulary Equations::with_outputs(const Vocabulary& names) const {
  const auto resolver = std::make_shared<Resolver>(lines_[0], names);
  Vocabulary all = names;
  all.value = [this, resolver, other = names.value](const std::string& name) {
    return outputs_.contains(name) ? resolver->value_of(name) : other(name);
  };
  return all;
}

std::vector<std::string> inputs_named(const Node& root, const Vocabulary& constants) {
  const Node* set = root.find("input_set");
  if (const Node* schedule = root.find("input_schedule");
      schedule != nullptr && !schedule->items.empty())
    set = schedule->items[0]->find("set");
  if (set == nullptr) return {};
  std::vector<std::string> names;
  for (const std::string& name : names_in(*set)) {
    const bool is_number =
        set->kind != Node::Kind::map && (constants.value(name) || name == "time" || name == "pi");
    if (!is_number && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  const bool is_shape = set->find("generators") != nullptr || set->find("others") != nullptr;
  if (is_shape || is_stored(*set) || (names.empty() && !set->items.empty()))
    set->fail(
        "with equations, name each input here, as in {wind: [-1, 1]}, or list them under 'inputs'");
  return names;
}

}  // namespace dodona::reach::detail
