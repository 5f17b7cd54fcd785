#include <dodona/dd/count.hpp>
#include <dodona/report/claims.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/json.hpp>

namespace dodona::report {
namespace {

using Cost = dd::LevelCost<arrangement::Effort>;

void write_figures(JsonWriter& json, const dd::Diagram& words, const dd::Diagram& violating) {
  const dd::UnreducedSize unreduced = dd::unreduced_size(words);
  json.field("count", dd::count(words).str());
  json.field("violating", dd::count(violating).str());
  json.field("nodes", words.node_count());
  json.field("width", words.width());
  json.key("unreduced_nodes").raw(unreduced.nodes.str());
  json.key("unreduced_width").raw(unreduced.width.str());
}

void write_cost(JsonWriter& json, const Cost& cost) {
  json.field("pairs", cost.pairs);
  json.field("filtered", cost.work.filtered);
  json.field("lps", cost.work.lps);
  json.field("milps", cost.work.milps);
  json.field("branch_and_bound_nodes", cost.work.branch_nodes);
  json.field("inconclusive", cost.work.inconclusive);
  json.field("merges", cost.merges);
  json.field("seconds", cost.seconds);
  json.field("filter_seconds", cost.work.filter_seconds);
  json.field("milp_seconds", cost.work.milp_seconds);
}

void write_levels(JsonWriter& json, std::string_view name, const std::vector<Cost>& levels) {
  if (levels.empty()) return;
  json.key(name).object([&] {
    write_cost(json, arrangement::total(levels));
    std::size_t level = 0;
    json.key("levels").objects(levels, [&](const Cost& cost) {
      json.field("level", level++);
      write_cost(json, cost);
    });
  });
}

}  // namespace

void write_order(JsonWriter& json, const dd::Order& order) {
  json.each(order.variables(), [&](dd::Variable variable) { json.value(variable + 1); });
}

void write_window(JsonWriter& json, const star::Characterization& result,
                  const star::Window& window) {
  json.field("proposition", result.model->propositions[window.proposition].name);
  json.field("step", window.first);
  if (!result.last_steps.empty() || window.last != window.first)
    json.field("last_step", window.last);
}

void write_restriction(JsonWriter& json, const star::Characterization& result) {
  if (result.only.empty()) return;
  json.key("only").objects(result.only, [&](const auto& one) {
    write_window(json, result, one.first);
    json.field("value", one.second);
  });
}

void write_summary(JsonWriter& json, const star::Characterization& result) {
  json.field("format", std::size_t{1});
  json.field("verdict", to_string(result.verdict()));
  json.field("complete", result.complete());
  if (!result.complete()) json.field("limit", to_string(result.limit));
  json.field("specification", result.specification.text);
  json.field("steps", result.model->steps);
  json.field("horizon", result.horizon);
  json.key("variables").array([&] {
    for (dd::Variable variable; variable < result.variables.size(); ++variable)
      json.object([&] { write_window(json, result, result.window(variable)); });
  });
  write_restriction(json, result);
  write_order(json.key("order"), result.words.order());
  write_figures(json, result.words, result.violating);
  if (result.count_at_most) json.field("count_at_most", result.count_at_most->str());
  json.field("borderline", result.borderline);
  if (!result.approaches.empty()) {
    json.key("closest").objects(result.approaches, [&](const star::Approach& approach) {
      json.field("proposition", result.model->propositions[approach.where.proposition].name);
      json.field("value", approach.unwanted);
      json.field("step", approach.where.step);
      json.field("time", static_cast<double>(approach.where.step) * result.model->dt.value_or(1));
      json.field("distance", approach.distance);
      json.field("attained", approach.attained);
      json.field("or_later", approach.or_later);
    });
  }
  write_claims(json, result);
  json.key("warnings").values(result.warnings);
}

void write_depth(JsonWriter& json, const star::Characterization& result,
                 const star::Window& window) {
  const std::optional<star::Depth> depth = result.depth_in(window);
  if (!depth) return;
  json.field("depth", depth->value);
  json.field("attained", depth->attained);
}

void write_overview(JsonWriter& json, const star::Characterization& result) {
  if (!result.overview) return;
  const star::Characterization& coarse = *result.overview;
  json.key("overview").object([&] {
    write_summary(json, coarse);
    json.key("depths").array([&] {
      for (dd::Variable variable; variable < coarse.variables.size(); ++variable)
        json.object([&] { write_depth(json, coarse, coarse.window(variable)); });
    });
    write_words(json, coarse, Detail::words, {});
  });
}

void write_statistics(JsonWriter& json, const star::Characterization& result) {
  const arrangement::Statistics& statistics = result.statistics;
  json.key("stats").object([&] {
    json.field("lp_solves", statistics.lp_solves());
    json.field("milp_solves", arrangement::total(statistics.equivalence).work.milps);
    json.field("seconds", result.seconds);
    json.field("questions", statistics.questions);
    json.key("answered_by").object([&] {
      json.field("witness", statistics.feasibility.by_witness);
      json.field("certificate", statistics.feasibility.by_certificate);
      json.field("screen", statistics.feasibility.by_screen);
      json.field("clp", statistics.feasibility.by_clp);
    });
    json.field("merges", statistics.merges);
    json.field("final_pass_merges", statistics.final_pass_merges);
    json.field("overturned", statistics.overturned);
    json.field("cubes", statistics.cubes);
    json.field("nogoods", statistics.nogoods);
    write_levels(json, "equivalence", statistics.equivalence);
    write_levels(json, "audit", statistics.audit);
  });
}

void write_paths(JsonWriter& json, const star::Characterization& result,
                 const star::PathList& list) {
  json.field("paths_complete", list.complete);
  json.key("paths").objects(list.paths, [&](const star::PathWords& one) {
    write_path(json, *result.model, one.path);
    write_figures(json, one.words, one.violating);
  });
}

star::Characterization write_words(JsonWriter& json, const star::Characterization& result,
                                   Detail detail, const std::stop_token& stop) {
  if (detail == Detail::summary) return result;
  const auto write = [&](const dd::Word& word, bool violates,
                         const std::optional<reach::Execution>& execution) {
    json.object([&] {
      json.key("word").raw('"' + word.str() + '"');
      json.field("violates", violates);
      if (execution) write_execution(json, *result.model, *execution);
    });
  };
  star::Characterization listed;
  json.key("words").array([&] { listed = list_words(result, detail, stop, write); });
  return listed;
}

}  // namespace dodona::report
