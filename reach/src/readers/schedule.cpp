#include "schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include <dodona/reach/limits.hpp>

#include "../folding.hpp"
#include "../syntax/noise.hpp"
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
    if (moment > static_cast<double>(std::numeric_limits<std::uint32_t>::max()))
      from.fail("this is far past the last step that a model can have");
    items.push_back({moment, &item->require("set", "give the inputs' bounds")});
  }
  if (items.empty()) schedule.fail("input_schedule needs at least one item");
  return items;
}

/// Reads sets at any time, and notes whether they depend on it.
class TimedReader {
public:
  explicit TimedReader(const SetForm& form) : form_(form) {
    if (vocabulary_of(form.model, form.constants).value("time")) return;
    form_.constants = with_name(form.constants, "time", {});
    form_.constants.value = [this, known = form.constants.value](const std::string& name) {
      if (name != "time") return known(name);
      timed_ = true;
      return std::optional(time_);
    };
  }

  /// For all times between two moments, which are in steps.
  lp::Polytope read(const Value& set, double from, double to) {
    const double dt = form_.model.dt.value_or(1);
    timed_ = false;
    time_ = from == to ? Expression{{}, fold(0, from, dt)}
                       : form_.constants.noise->within({from * dt, to * dt});
    try {
      return read_set(set, form_);
    } catch (const InputError& error) {
      if (!timed_) throw;
      throw InputError(fmt::format("{}\nThat is at time {}.", error.what(), time_.constant));
    }
  }
  /// Whether the last set has read the time.
  [[nodiscard]] bool timed() const { return timed_; }

private:
  SetForm form_;
  Expression time_;
  bool timed_ = false;
};

}  // namespace

std::vector<Phase> Schedule::phases(std::size_t parts) const {
  std::vector<Phase> all;
  all.reserve(spans.size());
  for (const auto& [from, set] : spans)
    all.push_back({Step{static_cast<std::size_t>(from * static_cast<double>(parts))}, set});
  return all;
}

Schedule read_schedule(const Value& root, const SetForm& form, Timing timing) {
  const Value* schedule = root.find("input_schedule");
  if (schedule != nullptr && root.find("input_set") != nullptr)
    schedule->fail("input_schedule stands in place of input_set; give only one");
  const std::vector<Item> items =
      schedule != nullptr
          ? items_of(*schedule, form)
          : std::vector{
                Item{0, &root.require("input_set", "the model has inputs, so give their bounds")}};

  const double part = 1 / static_cast<double>(timing.parts);
  const auto last = static_cast<double>(form.model.steps);
  const auto start_of = [&](std::size_t i) {
    if (i == items.size()) return HUGE_VAL;
    return timing.flowing ? items[i].from : std::ceil(items[i].from / part) * part;
  };
  Schedule result;
  TimedReader reader(form);
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Value& set = *items[i].set;
    if (start_of(i) == start_of(i + 1))
      result.warnings.push_back(set.origin().locate("no step begins while this set is in force"));
    for (std::size_t parts = 0;; ++parts) {
      const double from = start_of(i) + static_cast<double>(parts) * part;
      if (from >= start_of(i + 1)) break;
      result.spans.push_back({from, reader.read(set, from, timing.flowing ? from + part : from)});
      result.reads_time = result.reads_time || reader.timed();
      if (!reader.timed() || from >= last + 1) break;
      if (result.spans.size() > limit::phases)
        set.fail(fmt::format("a set may read the time for at most {} steps", limit::phases));
    }
  }
  return result;
}

}  // namespace dodona::reach::detail
