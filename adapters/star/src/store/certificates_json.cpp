#include "certificates_json.hpp"

#include <charconv>

namespace dodona::star::detail {
namespace {

/// Its keys stand beside those of what has the path.
void add_path(json& out, const reach::Path& path) {
  for (const reach::Jump& jump : path.jumps) {
    out["jumps"].push_back({std::size_t{jump.step}, jump.transition});
    if (jump.face) out["jumps"].back().push_back(*jump.face);
  }
  if (path.start) out["start"] = std::size_t{*path.start};
  if (path.blocked_after) out["blocked_after"] = std::size_t{*path.blocked_after};
}

reach::Path path_from(const json& in) {
  reach::Path path;
  for (const json& jump : in.value("jumps", json::array_t{})) {
    path.jumps.push_back({reach::Step{whole(jump.at(0))}, whole(jump.at(1))});
    if (jump.size() > 2) path.jumps.back().face = whole(jump[2]);
  }
  if (in.contains("start")) path.start = reach::ModeId{whole(in["start"])};
  if (in.contains("blocked_after")) path.blocked_after = reach::Step{whole(in["blocked_after"])};
  return path;
}

json to_json(const Certificates::Witness& witness) {
  const auto& [initial, inputs, path] = witness.execution;
  json out{{"word", witness.word.str()}, {"initial", std::vector(initial.begin(), initial.end())}};
  const auto by_step = inputs.reshaped<Eigen::RowMajor>();
  out["inputs"] = std::vector<double>(by_step.begin(), by_step.end());
  add_path(out, path);
  return out;
}

json to_json(const Certificates::Cover& cover) {
  json out{{"cubes", json::array()}, {"nogoods", json::array()}};
  for (const auto& [cube, point] : cover.parts)
    out["cubes"].push_back({{"cube", cube.str()}, {"point", point}});
  for (const dd::Cube& nogood : cover.nogoods) out["nogoods"].push_back(nogood.str());
  add_path(out, cover.path);
  return out;
}

Certificates::Cover cover_from(const json& in) {
  Certificates::Cover cover{path_from(in)};
  for (const json& part : list(in.at("cubes")))
    cover.parts.push_back(
        {dd::Cube(part.at("cube").get<std::string>()), part.at("point").get<lp::Point>()});
  for (const json& nogood : list(in.at("nogoods")))
    cover.nogoods.emplace_back(nogood.get<std::string>());
  return cover;
}

json to_json(const lp::Lemma& lemma) {
  json out;
  for (const lp::Condition member : lemma.members) out["members"].push_back(member.code());
  if (lemma.split) out["split"] = lemma.split->code();
  if (!lemma.split) out["ray"] = lemma.ray;
  return out;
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
  execution.path = path_from(in);
  return {dd::Word(in.at("word").get<std::string>()), std::move(execution)};
}

/// In hexadecimal, since many readers of JSON hold numbers as doubles.
json names_to_json(const std::vector<std::uint64_t>& names) {
  json out = json::array();
  for (const std::uint64_t name : names) out.push_back(fmt::format("{:x}", name));
  return out;
}

std::vector<std::uint64_t> names_from(const json& in) {
  std::vector<std::uint64_t> names;
  for (const std::string& text : in.get<std::vector<std::string>>()) {
    if (std::from_chars(text.data(), text.data() + text.size(), names.emplace_back(), 16).ec !=
        std::errc{})
      throw InputError("a name is not a hexadecimal number");
  }
  return names;
}

}  // namespace

json certificates_to_json(const Certificates& certificates) {
  json out{
      {"witnesses", json::array()}, {"lemmas", json::array()}, {"bounds", certificates.bounds}};
  for (const auto& witness : certificates.witnesses) out["witnesses"].push_back(to_json(witness));
  for (const auto& lemma : certificates.lemmas) out["lemmas"].push_back(to_json(lemma));
  for (const auto& cover : certificates.covers) out["covers"].push_back(to_json(cover));
  out["edition"] = certificates.edition;
  if (!certificates.positional) {
    out["names"] = names_to_json(certificates.names);
    out["bound_names"] = names_to_json(certificates.bound_names);
  }
  return out;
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
  if (in.contains("covers"))
    std::ranges::transform(list(in["covers"]), std::back_inserter(certificates.covers), cover_from);
  certificates.edition = in.contains("edition") ? whole(in["edition"]) : 0;
  certificates.positional = !in.contains("names");
  if (!certificates.positional) {
    certificates.names = names_from(in["names"]);
    certificates.bound_names = names_from(in.at("bound_names"));
  }
  return certificates;
}

}  // namespace dodona::star::detail
