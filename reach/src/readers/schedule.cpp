#include "schedule.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>

#include "../folding.hpp"
#include "../syntax/times.hpp"

namespace dodona::reach::detail {
namespace {

/// One item of a schedule.
struct Item {
  double from;  ///< In steps.
  const Value* set;
};

std::vector<Item> items_of(const Value& schedule, const SetForm& form) {
  std::vector<Item> items;
  for (const Value::Ref& item : schedule.as_list("input_schedule")) {
    item->allow_only({"from", "set"}, "an item of input_schedule");
    const Value& from = item->require("from", "give a step or a time");
    Tokens tokens(from.as_text("from"), from.origin());
    const double moment = read_moment(tokens, form.model, form.constants);
    tokens.expect_end();
    if (items.empty() && moment != 0) from.fail("a schedule must begin from 0");
    if (!items.empty() && moment <= items.back().from)
      from.fail("each item of a schedule must begin later than the one before");
    items.push_back({moment, &item->require("set", "give the inputs' bounds")});
  }
  if (items.empty()) schedule.fail("input_schedule needs at least one item");
  return items;
}

/// Reads sets at any step, and notes whether they depend on it.
class TimedReader {
public:
  explicit TimedReader(const SetForm& form) : form_(form) {
    if (vocabulary_of(form.model, form.constants).value("time")) return;
    form_.constants = with_name(form.constants, "time", {});
    form_.constants.value = [this, known = form.constants.value](const std::string& name) {
      if (name != "time") return known(name);
      timed_ = true;
      return std::optional(Expression{{}, time_});
    };
  }

  lp::Polytope read(const Value& set, Step step) {
    timed_ = false;
    time_ = fold(0, static_cast<double>(step), form_.model.dt.value_or(1));
    try {
      return read_set(set, form_);
    } catch (const InputError& error) {
      if (!timed_) throw;
      throw InputError(fmt::format("{}\nThat is at time {}.", error.what(), time_));
    }
  }
  /// Whether the last set has read the time.
  [[nodiscard]] bool timed() const { return timed_; }

private:
  SetForm form_;
  double time_ = 0;
  bool timed_ = false;
};

}  // namespace

std::vector<Phase> read_phases(const Value& root, const SetForm& form,
                               std::vector<std::string>& warnings) {
  const Value* schedule = root.find("input_schedule");
  if (schedule != nullptr && root.find("input_set") != nullptr)
    schedule->fail("input_schedule stands in place of input_set; give only one");
  const std::vector<Item> items =
      schedule != nullptr
          ? items_of(*schedule, form)
          : std::vector{
                Item{0, &root.require("input_set", "the model has inputs, so give their bounds")}};

  const auto step_of = [&](std::size_t i) {
    constexpr double never = 2.0 * limit::steps;
    return Step{static_cast<std::size_t>(
        i < items.size() ? std::min(std::ceil(items[i].from), never) : never)};
  };
  std::vector<Phase> phases;
  TimedReader reader(form);
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Value& set = *items[i].set;
    if (step_of(i) == step_of(i + 1) && step_of(i) <= form.model.steps)
      warnings.push_back(set.origin().locate("no step begins while this set is in force"));
    for (Step step = step_of(i); step < step_of(i + 1); ++step) {
      phases.push_back({step, reader.read(set, step)});
      if (!reader.timed() || step >= form.model.steps) break;
      if (phases.size() > limit::phases)
        set.fail(fmt::format("a set may read the time for at most {} steps", limit::phases));
    }
  }
  return phases;
}

}  // namespace dodona::reach::detail
