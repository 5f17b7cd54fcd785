#include "schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <dodona/reach/limits.hpp>

#include "../numbers/folding.hpp"
#include "../syntax/noise.hpp"
#include "../syntax/times.hpp"

namespace dodona::reach::detail {
namespace {

/// One item of a schedule.
struct Item {
  double from;  ///< In steps.
  const Node* set;
};

std::vector<Item> items_of(const Node& schedule, const SetForm& form) {
  std::vector<Item> items;
  for (const Node::Ref& item : schedule.as_list("input_schedule")) {
    item->allow_only({"from", "set"}, "an item of input_schedule");
    const Node& from = item->require("from", "give a step or a time");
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

/// For a set that changes within a span, and has `outer` around it.
InnerSet inner_set(const Node& set, const lp::Polytope& outer, SetForm form) {
  InnerSet inner{outer, Eigen::VectorXd::Constant(std::ssize(outer.box), HUGE_VAL)};
  form.fit = Fit::inward;
  try {
    inner.set = read_set(set, form);
  } catch (const EmptySet&) {
    return inner;
  }
  for (std::size_t i = 0; i < outer.dimension(); ++i) {
    lp::Interval& side = inner.set.box[i];
    double& slack = inner.slack(static_cast<Eigen::Index>(i));
    slack = std::max(0.0, outer.zonotope ? outer.box[i].radius() - side.radius() : -side.radius());
    if (side.low > side.high) side = {side.center(), side.center()};
  }
  return inner;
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
  InputSpan read(const Node& set, double from, double to) {
    const double dt = form_.model.step_time().value_or(1);
    timed_ = false;
    time_ = from == to ? Expression{{}, fold(0, from, dt)}
                       : form_.constants.noise->within({from * dt, to * dt});
    try {
      InputSpan span{from, read_set(set, form_)};
      if (timed_ && from < to) span.inner = inner_set(set, span.set, form_);
      return span;
    } catch (const InputError& error) {
      if (!timed_) throw;
      throw InputError(fmt::format("{}\nThat is at time {}.", error.what(), time_.constant));
    }
  }
  /// Whether a set reads the time, whatever it is worth at `moment`.
  bool is_timed(const Node& set, double moment) {
    try {
      read(set, moment, moment);
    } catch (const InputError&) {
      if (!timed_) throw;
    }
    return timed_;
  }
  /// Whether the last set has read the time.
  [[nodiscard]] bool timed() const { return timed_; }

private:
  SetForm form_;
  Expression time_;
  bool timed_ = false;
};

}  // namespace

std::vector<Phase> Schedule::phases() const {
  std::vector<Phase> all;
  all.reserve(spans.size());
  for (const InputSpan& span : spans)
    all.push_back({Step{static_cast<std::size_t>(span.from)}, span.set});
  return all;
}

Schedule read_schedule(const Node& root, const SetForm& form, Timing timing) {
  const Node* schedule = root.find("input_schedule");
  if (schedule != nullptr && root.find("input_set") != nullptr)
    schedule->fail("input_schedule stands in place of input_set; give only one");
  const std::vector<Item> items =
      schedule != nullptr
          ? items_of(*schedule, form)
          : std::vector{
                Item{0, &root.require("input_set", "the model has inputs, so give their bounds")}};

  const double part = 1 / static_cast<double>(timing.parts);
  const auto start_of = [&](std::size_t i) {
    if (i == items.size()) return HUGE_VAL;
    return timing.flowing ? items[i].from : std::ceil(items[i].from);
  };
  Schedule result;
  TimedReader reader(form);
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Node& set = *items[i].set;
    if (start_of(i) == start_of(i + 1))
      result.warnings.push_back(set.origin().locate("no step begins while this set is in force"));
    if (start_of(i) > timing.end && reader.is_timed(set, start_of(i))) {
      result.reads_time = true;
      continue;
    }
    for (std::size_t parts = 0;; ++parts) {
      const double from = start_of(i) + static_cast<double>(parts) * part;
      if (from >= start_of(i + 1)) break;
      const double to = std::clamp(std::min(timing.end, start_of(i + 1)), from, from + part);
      result.spans.push_back(reader.read(set, from, timing.flowing ? to : from));
      result.reads_time = result.reads_time || reader.timed();
      if (!reader.timed() || (timing.flowing ? to : from) >= timing.end) break;
      if (result.spans.size() > limit::phases)
        set.fail(fmt::format("a set may read the time for at most {} steps", limit::phases));
    }
  }
  return result;
}

}  // namespace dodona::reach::detail
