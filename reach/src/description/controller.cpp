#include "controller.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>
#include <dodona/text/scan.hpp>

#include "../syntax/kinks.hpp"
#include "../syntax/times.hpp"

namespace dodona::reach::detail {
namespace {

Expression value_of_state(std::size_t state) {
  return Expression::of({Symbol::Kind::state, state});
}

}  // namespace

std::size_t whole_steps(const Node& node, std::string_view what, const Model& model,
                        const Vocabulary& constants) {
  Tokens tokens(node.as_text(what), node.origin());
  const double steps = read_moment(tokens, model, constants, Plain::time);
  tokens.expect_end();
  if (steps != std::floor(steps)) {
    node.fail(fmt::format("{} is {:.6g} steps, but must be a whole multiple of dt, which is {}",
                          what, steps, model.step_time().value_or(1)));
  }
  if (steps > limit::steps)
    node.fail(fmt::format("{} is more than the limit of {} steps", what, limit::steps));
  return static_cast<std::size_t>(steps);
}

Controller::Controller(const Node& node) : node_(node) {
  node.allow_only({"period", "delay", "code"}, "the controller");
  const Node& code = node.require("code", "give its lines, such as u = -2*x");
  code_ = statements_in(code, "code");
  if (code_.size() > limit::code_lines) {
    code.fail(fmt::format("{} lines of code are more than the limit of {}", code_.size(),
                          limit::code_lines));
  }
  for (const Statement& statement : code_) {
    if (statement.primed())
      statement.line().fail(
          "code assigns plain names, which keep their values; leave out the prime");
    for (const std::string& name : statement.targets()) {
      if (names_.emplace(name, Name{&statement}).second) order_.push_back(name);
    }
  }
}

void Controller::read_timing(const Model& model, const Vocabulary& constants) {
  const Node* period =
      model.dt ? &node_.require("period", "say how often the code runs") : node_.find("period");
  if (period != nullptr) {
    period_ = whole_steps(*period, "the period", model, constants);
    if (period_ == 0) period->fail("the period must be above 0");
  }
  if (const Node* delay = node_.find("delay")) {
    delay_ = whole_steps(*delay, "the delay", model, constants);
    if (delay_ / period_ > limit::code_lines)
      delay->fail(fmt::format("the delay is more than the limit of {} periods", limit::code_lines));
  }
}

std::size_t Controller::add_states(Model& model, const Vocabulary& constants, const Node* initial,
                                   const std::function<bool(const std::string&)>& reads) {
  read_timing(model, constants);
  const std::vector<std::string> given =
      initial != nullptr ? names_in(*initial) : std::vector<std::string>{};
  const auto rest = std::stable_partition(
      order_.begin(), order_.end(),
      [&](const std::string& name) { return std::ranges::count(given, name) > 0; });
  const std::size_t with_initial =
      model.states.size() + static_cast<std::size_t>(rest - order_.begin());
  const Vocabulary taken = vocabulary_of(model, constants);
  const auto add = [&](std::string name) {
    model.states.push_back(std::move(name));
    return model.states.size() - 1;
  };
  for (const std::string& name : order_) {
    Name& own = names_[name];
    if (taken.value(name)) {
      own.first->line().fail(fmt::format(
          "the code may not assign {}, which is a state, a parameter or an input with a set",
          text::quote(name)));
    }
    own.seen = own.state = add(name);
  }
  for (const std::string& name : order_) {
    Name& own = names_[name];
    own.acts = reads(name);
    while (own.acts && own.past.size() < delay_ / period_)
      own.seen = own.past.emplace_back(add(fmt::format("{}@-{}", name, own.past.size() + 1)));
    if (own.acts && delay_ % period_ != 0) own.seen = add(name + "@plant");
  }
  return with_initial;
}

Vocabulary Controller::for_the_plant(Vocabulary names) const {
  names.value = [this, other = std::move(names.value)](const std::string& name) {
    return assigns(name) ? Expression::of(seen(name)) : other(name);
  };
  return names;
}

void Controller::read_code(Model& model, Vocabulary names) const {
  std::map<std::string, Expression> values;
  for (const auto& [name, own] : names_) values[name] = value_of_state(own.state);
  names.value = [&, other = std::move(names.value)](const std::string& name) {
    const std::optional<Expression> found = assigns(name) ? values[name] : other(name);
    return found && found->uses(Symbol::Kind::output) ? model.expand(*found) : found;
  };
  for (const Statement& statement : code_) {
    for (std::size_t i = 0; Expression & value : statement.values(names))
      values[statement.targets()[i++]] = std::move(value);
  }

  Update run{period_, 0, names.kinks->all()};
  Update hand_over{period_, delay_ % period_};
  for (const std::string& name : order_) {
    const Name& own = names_.at(name);
    run.reset.push_back({own.state, values[name]});
    std::size_t latest = own.state;
    for (const std::size_t earlier : own.past)
      run.reset.push_back({earlier, value_of_state(std::exchange(latest, earlier))});
    if (own.seen != latest) hand_over.reset.push_back({own.seen, value_of_state(latest)});
    if (own.acts) model.signals.push_back({own.state, names.kinks->limits_of(values[name])});
  }
  if (!hand_over.reset.empty()) model.updates.insert(model.updates.begin(), std::move(hand_over));
  model.updates.insert(model.updates.begin(), std::move(run));
  if (model.signals.empty())
    model.warnings.push_back(
        node_.origin().locate("the plant reads nothing that the code assigns"));
}

std::map<std::size_t, std::size_t> Controller::copies() const {
  std::map<std::size_t, std::size_t> all;
  for (const auto& [name, own] : names_) {
    for (const std::size_t earlier : own.past) all[earlier] = own.state;
    if (own.seen != own.state) all[own.seen] = own.state;
  }
  return all;
}

}  // namespace dodona::reach::detail
