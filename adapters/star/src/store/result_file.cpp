#include <bit>
#include <limits>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <dodona/dd/count.hpp>
#include <dodona/dd/storage.hpp>
#include <dodona/reach/model_file.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/text/decode.hpp>
#include <dodona/text/write.hpp>

#include "../build/violations.hpp"

namespace dodona::star {
namespace {

using nlohmann::json;

constexpr std::string_view result_kind = "dodona-result";
constexpr std::size_t result_format = 1;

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

json to_json(const Certificates::Witness& witness) {
  const auto& [initial, inputs, path] = witness.execution;
  json out{{"word", witness.word.str()}, {"initial", std::vector(initial.begin(), initial.end())}};
  const auto by_step = inputs.reshaped<Eigen::RowMajor>();
  out["inputs"] = std::vector<double>(by_step.begin(), by_step.end());
  for (const auto& [step, transition] : path.jumps)
    out["jumps"].push_back({std::size_t{step}, transition});
  if (path.blocked_after) out["blocked_after"] = std::size_t{*path.blocked_after};
  return out;
}

json to_json(const lp::Lemma& lemma) {
  json out;
  for (const lp::Condition member : lemma.members) out["members"].push_back(member.code());
  if (lemma.split) out["split"] = lemma.split->code();
  if (!lemma.split) out["ray"] = lemma.ray;
  return out;
}

json to_json(const Certificates& certificates) {
  json out{
      {"witnesses", json::array()}, {"lemmas", json::array()}, {"bounds", certificates.bounds}};
  for (const auto& witness : certificates.witnesses) out["witnesses"].push_back(to_json(witness));
  for (const auto& lemma : certificates.lemmas) out["lemmas"].push_back(to_json(lemma));
  return out;
}

std::uint32_t whole(const json& value,
                    std::size_t most = std::numeric_limits<std::uint32_t>::max()) {
  if (!value.is_number_unsigned() || value.get<std::size_t>() > most) {
    throw InputError(fmt::format("a value should be a whole number up to {}", most));
  }
  return value.get<std::uint32_t>();
}

const json::array_t& list(const json& value) {
  return value.get_ref<const json::array_t&>();
}

Certificates::Witness witness_from(const json& in, const reach::Model& model,
                                   Eigen::Index input_rows) {
  using ByStep = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const auto initial = in.at("initial").get<std::vector<double>>();
  const auto inputs = in.at("inputs").get<std::vector<double>>();
  const auto width = std::ssize(model.inputs);
  reach::Execution execution{
      Eigen::Map<const Eigen::VectorXd>(initial.data(), std::ssize(initial)),
      Eigen::Map<const ByStep>(inputs.data(), width == 0 ? input_rows : std::ssize(inputs) / width,
                               width)};
  for (const json& jump : in.value("jumps", json::array_t{})) {
    execution.path.jumps.push_back({reach::Step{whole(jump.at(0))}, whole(jump.at(1))});
  }
  if (in.contains("blocked_after"))
    execution.path.blocked_after = reach::Step{whole(in["blocked_after"])};
  return {dd::Word(in.at("word").get<std::string>()), std::move(execution)};
}

Certificates certificates_from(const json& in, const reach::Model& model) {
  Certificates certificates{{}, {}, in.at("bounds").get<std::vector<std::vector<double>>>()};
  const auto input_rows = static_cast<Eigen::Index>(reach::Basis(model).input_rows());
  for (const json& witness : list(in.at("witnesses")))
    certificates.witnesses.push_back(witness_from(witness, model, input_rows));
  for (const json& entry : list(in.at("lemmas"))) {
    lp::Lemma& lemma = certificates.lemmas.emplace_back();
    for (const json& member : list(entry.at("members"))) lemma.members.emplace_back(whole(member));
    lemma.ray = entry.value("ray", std::vector<double>{});
    if (entry.contains("split")) lemma.split = lp::Condition(whole(entry["split"]));
  }
  return certificates;
}

std::vector<reach::Reading> variables_from(const json& in, const Characterization& result) {
  const std::vector<std::string> names = result.model->proposition_names();
  std::vector<reach::Reading> variables;
  for (const json& entry : list(in)) {
    const auto name = std::ranges::find(names, entry.at("proposition").get<std::string>());
    if (name == names.end())
      throw InputError("a variable names a proposition that the model lacks");
    const reach::Reading next{static_cast<std::size_t>(name - names.begin()),
                              reach::Step{whole(entry.at("step"), result.horizon)}};
    if (!variables.empty() && std::pair(next.step, next.proposition) <=
                                  std::pair(variables.back().step, variables.back().proposition)) {
      throw InputError("the variables are out of order");
    }
    variables.push_back(next);
  }
  return variables;
}

Limit limit_from(const json& in) {
  for (const Limit limit : {Limit::none, Limit::stopped, Limit::nodes, Limit::reach_graph}) {
    if (in.get<std::string>() == to_string(limit)) return limit;
  }
  throw InputError("the limit is of no known kind");
}

Characterization result_from(const json& in) {
  Characterization result;
  result.model =
      std::make_shared<const reach::Model>(reach::restore_model(text_of(in.at("model")), "model"));
  result.limit = limit_from(in.at("limit"));
  result.horizon = reach::Step{whole(in.at("horizon"), result.model->steps)};
  result.variables = variables_from(in.at("variables"), result);
  result.borderline = in.at("borderline").get<std::uint64_t>();
  result.warnings = in.at("warnings").get<std::vector<std::string>>();
  std::istringstream diagram(text_of(in.at("diagram")));
  result.words = dd::load(diagram);
  if (result.words.variable_count() != result.variables.size())
    throw InputError("the diagram is over other variables");
  return decide(std::move(result), in.at("specification").get<std::string>());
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

}  // namespace

std::string write_result(const Characterization& result,
                         const std::optional<Certificates>& certificates) {
  std::ostringstream diagram;
  dd::save(diagram, result.words);
  json out = summary_of(result);
  out.update({{"kind", result_kind},
              {"format", result_format},
              {"model", lines_of(reach::write_model(*result.model))},
              {"specification", result.specification.text},
              {"limit", to_string(result.limit)},
              {"horizon", std::size_t{result.horizon}},
              {"borderline", result.borderline},
              {"warnings", result.warnings},
              {"variables", json::array()},
              {"diagram", lines_of(diagram.str())}});
  for (const auto& [proposition, step] : result.variables) {
    out["variables"].push_back({{"proposition", result.model->propositions[proposition].name},
                                {"step", std::size_t{step}}});
  }
  // A warning may quote a file name, which need not be UTF-8.
  for (json& warning : out["warnings"]) warning = text::repair(warning.get<std::string>());
  if (certificates) out["certificates"] = to_json(*certificates);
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
    } else if (whole(in.at("format")) != result_format) {
      unreadable = fmt::format("has format {}, but this Dodona reads format {}; use a newer Dodona",
                               whole(in["format"]), result_format);
    } else {
      const json claimed = in.at("checksum");
      in.erase("checksum");
      if (claimed != Checksum::of(in))
        saved.damage.emplace_back("its checksum does not match its contents");
      saved.result = result_from(in);
      if (in.contains("certificates"))
        saved.certificates = certificates_from(in["certificates"], *saved.result.model);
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
