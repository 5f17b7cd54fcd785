#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include <fmt/format.h>

#include <dodona/request/sweep.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/scan.hpp>
#include <dodona/text/write.hpp>

namespace dodona::request {
namespace {

constexpr std::size_t most_rows = 100'000;

[[noreturn]] void refuse_values(const std::string& cause) {
  throw InputError({option_named("set")}, cause);
}

/// At the commas that stand outside all brackets.
std::vector<std::string_view> items_in(std::string_view list) {
  std::vector<std::string_view> items;
  std::size_t first = 0;
  int depth = 0;
  for (std::size_t at = 0; at <= list.size(); ++at) {
    const char c = at < list.size() ? list[at] : ',';
    depth += c == '[' || c == '(' ? 1 : c == ']' || c == ')' ? -1 : 0;
    if (c != ',' || (depth > 0 && at < list.size())) continue;
    items.push_back(text::trim(list.substr(first, at - first)));
    first = at + 1;
  }
  return items;
}

/// They add up as decimals do, so 0.1:0.1:0.3 ends at 0.3.
void add_progression(std::string_view text, std::vector<std::string>& values) {
  const std::vector<std::string_view> parts = text::split(text, ':');
  if (parts.size() != 3) refuse_values(text::quote(text) + " is not of the form first:step:last");
  const auto value_of = [](std::string_view sum) {
    return reach::Model{}.parse_expression(sum, {option_named("set")}).constant;
  };
  const double first = value_of(parts[0]);
  const double step = value_of(parts[1]);
  const double last = value_of(parts[2]);
  if (step == 0 || (last - first) / step < 0)
    refuse_values(fmt::format("steps of {} do not lead from {} to {}", step, first, last));
  constexpr double nearly_whole = 1 + 1e-12;
  const double steps =
      std::floor(value_of(fmt::format("({} - {}) / {}", last, first, step)) * nearly_whole);
  if (steps >= static_cast<double>(most_rows - std::min(most_rows, values.size())))
    refuse_values(fmt::format("there are more values than the limit of {}", most_rows));
  for (std::size_t i = 0; i <= static_cast<std::size_t>(steps); ++i)
    values.push_back(
        fmt::format("{}", value_of(fmt::format("{} + {} * {}", first, i, step)) + 0.0));
}

/// The request for one row.
Characterize for_row(Characterize asked, const report::Sweep& sweep, std::size_t index) {
  for (std::size_t i = 0; i < sweep.axes.size(); ++i)
    asked.reading.set[sweep.axes[i].name] = sweep.rows[index].values[i];
  for (Path* file : {&asked.output, &asked.exports.dot, &asked.exports.dddmp}) {
    if (!*file) continue;
    (*file)->replace_filename(
        fmt::format("{}-{}{}", (*file)->stem().string(), index + 1, (*file)->extension().string()));
  }
  asked.page.path.reset();
  return asked;
}

/// That of the samples that show a violation, or else the bound that a claim has.
std::optional<star::Margin> margin_beyond(const star::Characterization& result,
                                          const std::stop_token& stop) {
  if (result.verdict() == star::Verdict::violated && !result.timed())
    return star::margin(*result.model, stop);
  if (!result.claim || !std::isfinite(result.claim->depth.high)) return std::nullopt;
  return star::Margin{-result.claim->depth.high, false};
}

void fill_in(report::Sweep::Row& row, Characterize asked, const SweepHooks& hooks,
             std::atomic<bool>& any_read) {
  detail::Budget budget(asked.limits.from_now(hooks.stop));
  reach::Model model = asked.read_model();
  any_read = true;
  // It takes far less than the words, so even a row that is stopped has it.
  const bool own_samples =
      model.ranges().empty() && !asked.options.scope.dense && !asked.options.scope.forever;
  std::optional<star::Margin> margin =
      own_samples ? star::robustness(model, budget.token()) : std::nullopt;
  const auto scale =
      asked.with_scale ? std::optional(star::least_scale(model, budget.token())) : std::nullopt;
  asked.options.build = asked.options.build.charged_to(budget);
  star::Characterization result = star::characterize(std::move(model), asked.options);
  if (result.claim) margin = margin_beyond(result, budget.token());
  const bool written = asked.write_files(result, budget.token());
  row.result = hooks.render(result, budget.token());
  row.describe(result);
  row.complete = result.complete() && written;
  row.margin = margin;
  row.scale = scale;
  row.seconds = budget.seconds();
}

}  // namespace

std::vector<std::string> sweep_values(std::string_view text) {
  std::vector<std::string> values;
  for (const std::string_view item : items_in(text)) {
    if (item.empty()) refuse_values(text::quote(text) + " has an empty value");
    if (item.find(':') == std::string_view::npos) {
      values.emplace_back(item);
    } else {
      add_progression(item, values);
    }
  }
  return values;
}

report::Sweep plan_sweep(const std::vector<std::string>& assignments) {
  report::Sweep sweep;
  sweep.rows.resize(1);
  for (const std::string& assignment : assignments) {
    const auto [name, text] = split_assignment(assignment);
    if (std::ranges::count(sweep.axes, name, &report::Sweep::Axis::name) > 0)
      refuse_values("the parameter " + text::quote(name) + " is given twice");
    sweep.axes.push_back({name, sweep_values(text)});
    if (sweep.rows.size() * sweep.axes.back().values.size() > most_rows)
      refuse_values(fmt::format("there are more combinations than the limit of {}", most_rows));
    for (const report::Sweep::Row& row : std::exchange(sweep.rows, {})) {
      for (const std::string& value : sweep.axes.back().values)
        sweep.rows.emplace_back(row).values.push_back(value);
    }
  }
  return sweep;
}

std::string command_for_a_row(const Settings& settings, const std::filesystem::path& input) {
  constexpr std::array of_the_whole{"set",   "report", "output", "certificates", "dot",
                                    "dddmp", "json",   "csv",    "with-scale"};
  std::string command =
      "dodona characterize " + report::shell_word(input.empty() ? "MODEL" : input.string());
  for (const Setting& setting : settings.all()) {
    if (std::ranges::count(of_the_whole, setting.name) > 0) continue;
    for (const std::string& value : setting.given)
      command +=
          " --" + setting.name + (setting.type.empty() ? "" : " " + report::shell_word(value));
  }
  return command;
}

void run_sweep(report::Sweep& sweep, Characterize asked, const SweepHooks& hooks) {
  check_outputs({asked.page.path}, {asked.input});
  if (!asked.description) asked.description = reach::description_if_any(asked.input);
  std::size_t& threads = asked.options.build.threads;
  if (threads == 0) threads = std::max(1U, std::thread::hardware_concurrency());
  // Memory is measured for the whole process, so a limit on it is a row's only if that runs alone.
  const std::size_t at_once = asked.limits.megabytes ? 1 : std::min(threads, sweep.rows.size());
  threads /= at_once;

  std::atomic<std::size_t> next = 0;
  std::atomic<bool> any_read = false;
  std::size_t done = 0;
  std::mutex telling;
  const auto work = [&] {
    for (std::size_t i = next++; i < sweep.rows.size(); i = next++) {
      try {
        Stopped::throw_if(hooks.stop);
        fill_in(sweep.rows[i], for_row(asked, sweep, i), hooks, any_read);
      } catch (const Stopped&) {
        sweep.rows[i].error = "the work was stopped before this row";
      } catch (const std::bad_alloc&) {
        sweep.rows[i].error = "out of memory";
      } catch (const std::exception& error) {
        sweep.rows[i].error = spelt(error.what());
      }
      sweep.rows[i].stopped = hooks.stop.stop_requested() && !sweep.rows[i].complete;
      const std::scoped_lock lock(telling);
      hooks.progress(++done);
    }
  };
  {
    std::vector<std::jthread> helpers(at_once - 1);
    for (std::jthread& helper : helpers) helper = std::jthread(work);
    work();
  }
  if (!any_read && !hooks.stop.stop_requested())
    throw InputError(sweep.rows.front().error.value_or(""));
  if (asked.page.path) {
    text::write_file(*asked.page.path, [&](std::ostream& out) {
      report::write_sweep_page(out, sweep, asked.input.stem().string());
    });
  }
}

}  // namespace dodona::request
