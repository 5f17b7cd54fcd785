#include <bit>
#include <limits>
#include <map>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dodona/dd/count.hpp>
#include <dodona/dd/storage.hpp>
#include <dodona/reach/detail/source.hpp>
#include <dodona/reach/model_file.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/write.hpp>

#include "../verdict/overview.hpp"
#include "../windows/windows.hpp"
#include "../words/events.hpp"
#include "../words/violations.hpp"
#include "certificates_json.hpp"
#include "claim_json.hpp"

namespace dodona::star {
namespace {

using detail::json;
using detail::list;
using detail::whole;

constexpr std::string_view result_kind = "dodona-result";
constexpr std::size_t result_format = 4;  ///< Each only adds keys to the one before.
/// The last with Semantics::before_0_4. A result that has those is saved in it again.
constexpr std::size_t earlier_format = 3;

/// FNV-1a over the values and not their spelling, so that reformatting a file does not change it.
class Checksum {
public:
  static std::string of(const json& document) {
    Checksum sum;
    sum.add(document);
    return fmt::format("{:016x}", sum.state_);
  }

private:
  void add_bytes(std::string_view bytes) {
    for (const char byte : bytes)
      state_ = (state_ ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  }

  void add(const json& value) {
    if (value.is_number()) {
      const auto bits = std::bit_cast<std::uint64_t>(value.get<double>() + 0.0);
      for (unsigned shift = 0; shift < 64; shift += 8)
        add_bytes(std::string(1, static_cast<char>(bits >> shift)));
    } else if (value.is_structured()) {
      add_bytes("[");
      for (auto item = value.begin(); item != value.end(); ++item) {
        if (value.is_object()) add_bytes(item.key());
        add(*item);
      }
    } else {
      add_bytes(value.is_string() ? value.get<std::string>() : value.dump());
    }
    add_bytes(";");
  }

  std::uint64_t state_ = 0xCBF29CE484222325;
};

json lines_of(const std::string& content) {
  json lines = json::array();
  for (const std::string_view line : text::fields(content, "\n")) lines.push_back(line);
  return lines;
}

std::string text_of(const json& lines) {
  std::string content;
  for (const std::string& line : lines.get<std::vector<std::string>>()) content += line + '\n';
  return content;
}

json summary_of(const Characterization& result) {
  return {{"verdict", to_string(result.verdict())},
          {"complete", result.complete()},
          {"count", dd::count(result.words).str()},
          {"violating", dd::count(result.violating).str()}};
}

json to_json(const reach::Reading& reading, const reach::Model& model) {
  return {{"proposition", model.propositions[reading.proposition].name},
          {"step", std::size_t{reading.step}}};
}

reach::Reading reading_from(const json& in, const Characterization& result) {
  const auto& all = result.model->propositions;
  const auto found =
      std::ranges::find(all, in.at("proposition").get<std::string>(), &reach::Proposition::name);
  if (found == all.end()) throw InputError("a variable names a proposition that the model lacks");
  return {static_cast<std::size_t>(found - all.begin()),
          reach::Step{whole(in.at("step"), result.horizon)}};
}

json to_json(const Window& window, const reach::Model& model) {
  json out = to_json(reach::Reading{window.proposition, window.first}, model);
  if (window.last != window.first) out["last_step"] = std::size_t{window.last};
  return out;
}

Window window_from(const json& in, const Characterization& result) {
  const auto [proposition, first] = reading_from(in, result);
  const reach::Step last =
      in.contains("last_step") ? reach::Step{whole(in["last_step"], result.horizon)} : first;
  if (last < first) throw InputError("a window ends before it begins");
  return {proposition, first, last};
}

std::vector<Window> variables_from(const json& in, const Characterization& result) {
  std::vector<Window> variables;
  std::map<std::size_t, reach::Step> free_from;
  for (const json& entry : list(in)) {
    const Window next = window_from(entry, result);
    if (next.first < std::exchange(free_from[next.proposition], next.last.next()) ||
        (!variables.empty() &&
         std::pair(next.first, next.proposition) <=
             std::pair(variables.back().first, variables.back().proposition))) {
      throw InputError("the variables are out of order");
    }
    variables.push_back(next);
  }
  return variables;
}

Limit limit_from(const json& in) {
  for (const Limit limit :
       {Limit::none, Limit::stopped, Limit::nodes, Limit::reach_graph, Limit::memory}) {
    if (in.get<std::string>() == to_string(limit)) return limit;
  }
  throw InputError("the limit is of no known kind");
}

Characterization result_from(const json& in, std::shared_ptr<const reach::Model> model) {
  Characterization result;
  result.model = std::move(model);
  result.limit = limit_from(in.at("limit"));
  result.horizon = reach::Step{whole(in.at("horizon"), result.model->steps)};
  detail::set_windows(result, variables_from(in.at("variables"), result));
  for (const json& entry : in.value("only", json::array_t{}))
    result.only.emplace_back(window_from(entry, result), entry.at("value").get<bool>());
  result.borderline = in.at("borderline").get<std::uint64_t>();
  result.warnings = in.at("warnings").get<std::vector<std::string>>();
  std::istringstream diagram(text_of(in.at("diagram")));
  result.words = dd::load(diagram);
  if (result.words.variable_count() != result.variables.size())
    throw InputError("the diagram is over other variables");
  if (const std::string bound = in.value("count_at_most", ""); !bound.empty()) {
    if (bound[0] == '0' || bound.find_first_not_of("0123456789") != std::string::npos)
      throw InputError("count_at_most is not a whole number");
    result.count_at_most = dd::Count(bound);
  }
  result.decided = in.value("decided", false);
  result.unsettled = in.value("unsettled", std::uint64_t{0});
  for (const json& entry : in.value("doubtful", json::array_t{}))
    result.doubtful.push_back(window_from(entry, result));
  if (result.unsettled == 0 && !result.doubtful.empty())
    throw InputError("some steps are doubtful, though nothing is unsettled");
  detail::restate(result, in.at("specification").get<std::string>());
  for (const json& entry : in.value("closest", json::array_t{})) {
    result.approaches.push_back({reading_from(entry, result), entry.at("value").get<bool>(),
                                 entry.at("distance").get<double>(),
                                 entry.at("attained").get<bool>(),
                                 entry.at("or_later").get<bool>()});
  }
  for (const json& entry : in.value("depths", json::array_t{})) {
    result.depths.push_back({reading_from(entry, result), entry.at("depth").get<double>(),
                             entry.at("attained").get<bool>()});
  }
  std::ranges::stable_sort(result.depths, {}, [](const Depth& one) { return one.where.step; });
  if (in.contains("overview")) {
    result.overview = std::make_shared<const Characterization>(result_from(
        in["overview"], std::make_shared<const reach::Model>(detail::by_events(*result.model))));
    if (!result.overview->complete() ||
        result.overview->variables.size() > detail::most_overview_windows)
      throw InputError("the overview is incomplete, or too large");
  }
  return result;
}

/// A claim may speak of ranges, and of sets between the steps, which the model's numbers do not
/// show.
bool needs_source(const Characterization& result) {
  const reach::Model& model = *result.model;
  return (result.claim || result.between_samples) && model.written &&
         !(model.ranges().empty() && model.input_schedule.empty());
}

reach::Model model_from(const json& in) {
  const reach::Semantics semantics = whole(in.at("format")) <= earlier_format
                                         ? reach::Semantics::before_0_4
                                         : reach::Semantics::current;
  reach::Model model = reach::restore_model(text_of(in.at("model")), "model", semantics);
  if (!in.contains("source")) return model;
  const reach::Model source = reach::restore_source(text_of(in["source"]), "source", semantics);
  for (const reach::Parameter& ranged : source.ranges()) {
    const auto own = std::ranges::find(model.parameters, ranged.name, &reach::Parameter::name);
    if (own == model.parameters.end()) throw InputError("the model lacks a range of its source");
    own->range = ranged.range;
  }
  model.written = source.written;
  return model;
}

void require_fitting(const std::optional<reach::Claim>& claim, const reach::Model& model) {
  if (!claim || !claim->execution) return;
  const auto& [initial, start, events, time, state] = *claim->execution;
  const auto fits = [&](const reach::TimedExecution::Event& event) {
    return event.transition ? *event.transition < model.transitions.size()
                            : event.input.size() == std::ssize(model.inputs);
  };
  if (initial.size() != std::ssize(model.states) || state.size() != initial.size() ||
      start >= model.modes.size() || !std::ranges::all_of(events, fits))
    throw InputError("an execution does not fit the model");
}

/// A saved result is only a few levels deep, and anything far deeper would exhaust the stack.
json parse_shallow(std::string_view content) {
  constexpr int deepest = 32;
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < content.size(); ++at) {
    const char c = content[at];
    if (quoted && c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (!quoted && (c == ']' || c == '}')) --depth;
    if (!quoted && (c == '[' || c == '{') && ++depth > deepest)
      throw InputError("it is nested too deeply");
  }
  return json::parse(content);
}

/// All but the model.
json to_json(const Characterization& result) {
  std::ostringstream diagram;
  dd::save(diagram, result.words);
  json out = summary_of(result);
  out.update({{"specification", result.specification.text},
              {"limit", to_string(result.limit)},
              {"horizon", std::size_t{result.horizon}},
              {"borderline", result.borderline},
              {"unsettled", result.unsettled},
              {"warnings", result.warnings},
              {"variables", json::array()},
              {"diagram", lines_of(diagram.str())}});
  std::vector<Window> measured = detail::windows_of(result);
  for (const Window& window : measured) out["variables"].push_back(to_json(window, *result.model));
  if (result.last_steps.empty()) {  // An event may occur at a step that has no variable.
    measured.clear();
    for (const Depth& one : result.depths)
      measured.push_back({one.where.proposition, one.where.step, one.where.step});
  }
  for (const Window& window : measured) {
    if (const auto depth = result.depth_in(window)) {
      out["depths"].push_back(to_json(depth->where, *result.model));
      out["depths"].back().update({{"depth", depth->value}, {"attained", depth->attained}});
    }
  }
  for (const Window& window : result.doubtful)
    out["doubtful"].push_back(to_json(window, *result.model));
  for (const auto& [window, value] : result.only) {
    out["only"].push_back(to_json(window, *result.model));
    out["only"].back()["value"] = value;
  }
  for (const auto& [where, unwanted, distance, attained, or_later] : result.approaches) {
    out["closest"].push_back(to_json(where, *result.model));
    out["closest"].back().update({{"value", unwanted},
                                  {"distance", distance},
                                  {"attained", attained},
                                  {"or_later", or_later}});
  }
  if (result.decided) out["decided"] = true;
  if (result.count_at_most) out["count_at_most"] = result.count_at_most->str();
  // A warning may quote a file name, which need not be UTF-8.
  for (json& warning : out["warnings"]) warning = text::repair(warning.get<std::string>());
  if (result.overview) out["overview"] = to_json(*result.overview);
  return out;
}

}  // namespace

std::string write_result(const Characterization& result,
                         const std::optional<Certificates>& certificates) {
  json out = to_json(result);
  out.update({{"kind", result_kind},
              {"format", result.model->semantics == reach::Semantics::current ? result_format
                                                                              : earlier_format},
              {"model", lines_of(reach::write_model(*result.model))}});
  if (result.claim) out["claim"] = detail::claim_to_json(*result.claim);
  if (result.between_samples)
    out["between_samples"] = detail::claim_to_json(*result.between_samples);
  if (needs_source(result)) out["source"] = lines_of(reach::write_source(*result.model));
  if (certificates) out["certificates"] = detail::certificates_to_json(*certificates);
  out["checksum"] = Checksum::of(out);
  return out.dump(certificates ? -1 : 1) + '\n';
}

SavedResult parse_result(std::string_view content, const std::string& source, Damage damage) {
  const auto refuse = [&](std::string_view cause) {
    return InputError({source}, std::string(cause));
  };
  constexpr std::string_view not_a_result =
      "is not a saved result; make one with: dodona characterize MODEL -o FILE";
  if (!text::trim(content).starts_with('{')) throw refuse(not_a_result);
  SavedResult saved;
  std::optional<std::string> unreadable;
  try {
    json in = parse_shallow(content);
    if (in.value("kind", "") != result_kind) {
      unreadable = not_a_result;
    } else if (whole(in.at("format")) == 0 || whole(in["format"]) > result_format) {
      unreadable =
          fmt::format("has format {}, but this Dodona reads formats 1 to {}; use a newer Dodona",
                      whole(in["format"]), result_format);
    } else {
      const json claimed = in.at("checksum");
      in.erase("checksum");
      if (claimed != Checksum::of(in))
        saved.damage.emplace_back("its checksum does not match its contents");
      saved.result = result_from(in, std::make_shared<const reach::Model>(model_from(in)));
      if (in.contains("claim")) saved.result.claim = detail::claim_from(in["claim"]);
      if (in.contains("between_samples"))
        saved.result.between_samples = detail::claim_from(in["between_samples"]);
      require_fitting(saved.result.claim, *saved.result.model);
      require_fitting(saved.result.between_samples, *saved.result.model);
      if (in.contains("certificates"))
        saved.certificates = detail::certificates_from(in["certificates"], *saved.result.model);
      const json summary = summary_of(saved.result);
      for (const auto& entry : summary.items()) {
        if (in.at(entry.key()) != entry.value())
          saved.damage.push_back("'" + entry.key() + "' disagrees with its diagram");
      }
    }
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw refuse(fmt::format("is damaged: {}", message.substr(message.find(' ') + 1, 200)));
  } catch (const InputError& error) {
    throw refuse(fmt::format("is damaged: {}", error.what()));
  }
  if (unreadable) throw refuse(*unreadable);
  if (damage == Damage::refuse && !saved.damage.empty())
    throw refuse("is damaged: " + saved.damage.front());
  return saved;
}

bool is_result_file(const std::filesystem::path& path) {
  const std::string content = text::read_file(path, std::numeric_limits<std::size_t>::max());
  return text::trim(content).starts_with('{') &&
         content.find(fmt::format("\"{}\"", result_kind)) != std::string::npos;
}

void save(const std::filesystem::path& path, const Characterization& result,
          const std::optional<Certificates>& certificates) {
  text::write_file(path, [&](std::ostream& out) { out << write_result(result, certificates); });
}

SavedResult load(const std::filesystem::path& path, Damage damage) {
  // Certificates grow with the words, and whatever was saved must open again.
  return parse_result(text::read_file(path, std::numeric_limits<std::size_t>::max()), path.string(),
                      damage);
}

}  // namespace dodona::star
