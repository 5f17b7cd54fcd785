#include "claim_json.hpp"

#include <cmath>

#include <dodona/reach/detail/claim_proof.hpp>
#include <dodona/star/characterize.hpp>
#include <dodona/text/decode.hpp>

namespace dodona::star::detail {
namespace {

using reach::Claim;
using reach::detail::ClaimProof;

/// JSON has no infinite number, so null stands for one.
json or_null(double value) {
  return std::isfinite(value) ? json(value) : json();
}

double number_or(const json& in, double if_null) {
  return in.is_null() ? if_null : in.get<double>();
}

json node_to_json(const ClaimProof::Node& node) {
  if (node.split) return {{"split", *node.split}, {"lower", node.lower}};
  json out{{"end", node.cell.end},
           {"parts", node.cell.parts},
           {"strides", json::array()},
           {"weights", json::array()}};
  if (node.cell.observed) out["observed"] = true;
  if (node.cell.level > 0) out["level"] = node.cell.level;
  if (node.cell.any_switching) out["any_switching"] = true;
  if (!node.cell.speeds.empty()) out["speeds"] = node.cell.speeds;
  for (const auto [level, count] : node.cell.strides) out["strides"].push_back({level, count});
  for (const auto& of_piece : node.cell.separations) {
    json& all = out["weights"].emplace_back(json::array());
    for (const auto& [until, weights] : of_piece)
      all.push_back({{"until", or_null(until)}, {"weights", weights}});
  }
  return out;
}

ClaimProof::Node node_from(const json& in) {
  if (in.contains("split")) return {whole(in["split"]), whole(in.at("lower"))};
  ClaimProof::Node node{.cell = {in.at("end").get<double>(), whole(in.at("parts"))}};
  node.cell.observed = in.value("observed", false);
  node.cell.level = whole(in.value("level", json(0U)));
  node.cell.any_switching = in.value("any_switching", false);
  node.cell.speeds = in.value("speeds", std::vector<double>{});
  for (const json& strides : list(in.at("strides"))) {
    constexpr double beyond_any_level = 1000;
    const double level =
        std::clamp(strides.at(0).get<double>(), -beyond_any_level, beyond_any_level);
    node.cell.strides.push_back({static_cast<int>(level), whole(strides.at(1))});
  }
  for (const json& of_piece : list(in.at("weights"))) {
    auto& all = node.cell.separations.emplace_back();
    for (const json& one : list(of_piece))
      all.push_back(
          {number_or(one.at("until"), HUGE_VAL), one.at("weights").get<std::vector<double>>()});
  }
  return node;
}

json vector_to_json(const Eigen::VectorXd& values) {
  return std::vector<double>(values.begin(), values.end());
}

Eigen::VectorXd vector_from(const json& in) {
  const auto values = in.get<std::vector<double>>();
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

json execution_to_json(const reach::TimedExecution& execution) {
  json out{{"initial", vector_to_json(execution.initial)},
           {"start", std::size_t{execution.start}},
           {"time", execution.time},
           {"state", vector_to_json(execution.state)},
           {"events", json::array()}};
  for (const auto& [time, transition, input] : execution.events) {
    out["events"].push_back(transition ? json{{"time", time}, {"transition", *transition}}
                                       : json{{"time", time}, {"input", vector_to_json(input)}});
  }
  return out;
}

reach::TimedExecution execution_from(const json& in) {
  reach::TimedExecution execution{vector_from(in.at("initial")),
                                  reach::ModeId{whole(in.at("start"))},
                                  {},
                                  in.at("time").get<double>(),
                                  vector_from(in.at("state"))};
  for (const json& one : list(in.at("events"))) {
    auto& event =
        execution.events.emplace_back(reach::TimedExecution::Event{one.at("time").get<double>()});
    if (one.contains("transition")) {
      event.transition = whole(one["transition"]);
    } else {
      event.input = vector_from(one.at("input"));
    }
  }
  return execution;
}

Claim::Status status_from(const json& in) {
  for (const auto status :
       {Claim::Status::holds, Claim::Status::violated, Claim::Status::unknown}) {
    if (in.get<std::string>() == to_string(verdict_of({.status = status}))) return status;
  }
  throw InputError("a claim's verdict is of no known kind");
}

}  // namespace

json claim_to_json(const Claim& claim) {
  json out{{"dense", claim.scope.dense},
           {"forever", claim.scope.forever},
           {"verdict", to_string(verdict_of(claim))},
           {"depth", json::array({or_null(claim.depth.low), or_null(claim.depth.high)})},
           {"step", claim.step},
           {"cause", text::repair(claim.cause)},
           {"ranges", json::array()}};
  for (const auto& [name, value, range] : claim.ranges) {
    const lp::Interval side = range.value_or(lp::Interval{value, value});
    out["ranges"].push_back(
        {{"name", name}, {"value", value}, {"low", side.low}, {"high", side.high}});
  }
  if (claim.timed) out["timed"] = true;
  if (claim.execution) out["execution"] = execution_to_json(*claim.execution);
  if (claim.proof) {
    for (const ClaimProof::Node& node : claim.proof->nodes)
      out["cells"].push_back(node_to_json(node));
  }
  return out;
}

Claim claim_from(const json& in) {
  Claim claim{{in.at("dense").get<bool>(), in.at("forever").get<bool>()}};
  for (const json& one : list(in.at("ranges"))) {
    claim.ranges.push_back(
        {one.at("name").get<std::string>(), one.at("value").get<double>(),
         lp::Interval{one.at("low").get<double>(), one.at("high").get<double>()}});
  }
  claim.status = status_from(in.at("verdict"));
  claim.depth = {number_or(in.at("depth").at(0), -HUGE_VAL),
                 number_or(in["depth"].at(1), HUGE_VAL)};
  claim.step = in.at("step").get<double>();
  claim.cause = in.at("cause").get<std::string>();
  claim.timed = in.value("timed", false);
  if (in.contains("execution")) claim.execution = execution_from(in["execution"]);
  if (!in.contains("cells")) return claim;
  ClaimProof proof;
  std::ranges::transform(list(in["cells"]), std::back_inserter(proof.nodes), node_from);
  claim.proof = std::make_shared<const ClaimProof>(std::move(proof));
  return claim;
}

}  // namespace dodona::star::detail
