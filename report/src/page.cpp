#include <sstream>

#include <dodona/core/deadline.hpp>
#include <dodona/dd/algebra.hpp>
#include <dodona/dd/count.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/reach/detail/invariant.hpp>
#include <dodona/report/claims.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/explanation.hpp>
#include <dodona/report/json.hpp>
#include <dodona/report/page.hpp>
#include <dodona/report/rules.hpp>
#include <dodona/report/text.hpp>
#include <dodona/star/portrait.hpp>
#include <dodona/star/queries.hpp>

#include "page_template.hpp"

namespace dodona::report {
namespace {

constexpr std::size_t most_nodes_drawn = 6000;
constexpr std::size_t most_paths_listed = 200;
constexpr std::size_t most_csv_numbers = 150'000;  ///< About 3 MB.
constexpr double path_seconds = 1;

/// The data that the page's scripts draw.
class PageData {
public:
  PageData(std::ostream& out, const star::Characterization& result, const star::Portrait& portrait,
           std::stop_token stop)
      : json_(out),
        result_(result),
        model_(*result.model),
        portrait_(portrait),
        stop_(std::move(stop)) {}

  void write(const std::string& title, const star::Explanation* explanation) {
    json_.object([&] {
      json_.field("title", title);
      write_summary(json_, result_);
      write_model();
      if (explanation != nullptr)
        json_.key("explanation").object([&] { write_explanation(json_, *explanation); });
      json_.key("times").values(portrait_.steps);
      json_.field("unsettled", result_.unsettled);
      if (portrait_.overview)
        json_.key("overview").object([&] { write_overview(*portrait_.overview); });
      if (const Rules rules = result_.timed() ? std::nullopt : rules_at_hand(result_, stop_))
        write_shortest(*rules);
      json_.field("verdict_only", has_verdict_only(result_));
      json_.field("all_quantities", portrait_.all_quantities);
      if (portrait_.outer_after) json_.field("outer_after", *portrait_.outer_after);
      json_.key("quantities").objects(portrait_.quantities, [&](const star::Quantity& one) {
        write_quantity(one);
      });
      if (portrait_.projection)
        json_.key("projection").object([&] { write_projection(*portrait_.projection); });
      json_.key("words").objects(portrait_.specimens,
                                 [&](const star::Specimen& one) { write_specimen(one); });
      json_.key("diagram").object([&] { write_diagram(); });
      if (model_.hybrid() && !result_.timed())
        write_paths(json_, result_,
                    star::paths(result_, most_paths_listed, Deadline(path_seconds, stop_).token()));
    });
  }

private:
  /// To the precision of a picture, with room for a small signal on a large offset.
  template <class Range>
  void write_rounded(const Range& values) {
    json_.each(values, [&](double value) {
      json_.raw(std::isfinite(value) ? fmt::format("{:.8g}", value) : "null");
    });
  }

  void write_polygon(const star::Polygon& polygon) {
    json_.key("outline").each(polygon, [&](const auto& vertex) { write_rounded(vertex); });
  }

  void write_model() {
    json_.key("claims").values(claim_sentences(result_));
    json_.field("csv_heading", csv_heading(model_));
    json_.field("parameters_text", parameters_of(result_));
    json_.field("middle", middle_of(result_));
    json_.field("continuous", model_.dt.has_value());
    json_.field("last_moment", reach::detail::last_moment(model_));
    // The sets are drawn without the disjunctions that make these exact.
    json_.field("outer", model_.has_kinks() || !model_.input_kinds.empty());
    json_.field("epsilon", model_.epsilon);
    json_.key("states").values(model_.states);
    json_.key("inputs").values(model_.inputs);
    json_.key("modes").each(model_.modes, [&](const reach::Mode& mode) { json_.value(mode.name); });
    const auto read = reach::steps_read(model_.specification.formula, model_.propositions.size());
    auto ranges = read.begin();
    json_.key("propositions")
        .objects(model_.propositions, [&](const reach::Proposition& proposition) {
          std::size_t steps = 0;
          for (const auto [first, last] : *ranges++) steps += last - first + 1;
          json_.field("steps_read", steps);
          json_.field("name", proposition.name);
          json_.field("text", model_.print(proposition.predicate));
        });
  }

  void write_quantity(const star::Quantity& quantity) {
    json_.field("label", model_.print(quantity.expression));
    json_.key("thresholds").objects(quantity.thresholds, [&](const star::Quantity::Level& level) {
      json_.field("proposition", level.proposition);
      json_.field("value", level.value);
    });
    json_.key("band").each(quantity.band, [&](lp::Interval range) {
      write_rounded(std::array{range.low, range.high});
    });
    json_.field("held", quantity.held);
    if (const auto& limits = quantity.limits)
      json_.key("limits").values(std::array{limits->low, limits->high});
    json_.key("mode_bands").each(quantity.mode_bands, [&](const std::vector<lp::Interval>& band) {
      json_.each(band, [&](lp::Interval range) {
        write_rounded(std::array{range.low, range.high});
      });
    });
    json_.key("dense_band").each(quantity.dense_band, [&](lp::Interval range) {
      write_rounded(std::array{range.low, range.high});
    });
  }

  void write_projection(const star::Projection& projection) {
    json_.key("axes").each(projection.axes,
                           [&](const reach::Expression& axis) { json_.value(model_.print(axis)); });
    json_.key("view").each(projection.view, [&](lp::Interval range) {
      write_rounded(std::array{range.low, range.high});
    });
    json_.field("all_sets", projection.all_sets);
    json_.key("sets").objects(projection.sets, [&](const star::Projection::Set& set) {
      json_.field("step", set.step);
      json_.field("mode", set.mode);
      write_polygon(set.outline);
    });
    json_.key("zones").objects(projection.zones, [&](const star::Projection::Zone& zone) {
      json_.field("proposition", zone.proposition);
      write_polygon(zone.outline);
    });
  }

  void write_overview(const star::Overview& view) {
    const star::Characterization events = star::by_events(result_);
    json_.key("variables").objects(view.windows, [&](const star::Window& window) {
      write_window(json_, result_, window);
      json_.field("event", events.model->propositions[window.proposition].name);
      write_depth(json_, result_.overview ? *result_.overview : result_, window);
    });
    json_.key("words").objects(dd::words(view.violating | view.safe), [&](const dd::Word& word) {
      const dd::Diagram behind = star::words_behind(result_, view, word);
      json_.field("word", word.str());
      json_.field("count", dd::count(behind).str());
      json_.field("violates", view.violating.contains(word));
      json_.field("meets", view.safe.contains(word));
      json_.key("listed").array([&] {
        for (std::size_t i = 0; i < portrait_.specimens.size(); ++i) {
          const star::Specimen& one = portrait_.specimens[i];
          if (one.window_word == word || behind.contains(one.word)) json_.value(i);
        }
      });
    });
  }

  void write_shortest(const std::vector<dd::Cube>& rules) {
    json_.field("rule_count", rules.size());
    const std::vector<std::string> lines = describe(result_, rules, rules_unasked + 1);
    json_.key("rules").values(std::span(lines).first(std::min(lines.size(), rules_unasked)));
    json_.field("all_rules", lines.size() <= rules_unasked);
  }

  /// The extremes and the words of the overview have room of their own, so the others cannot take
  /// it.
  bool has_room_for_csv(const star::Specimen& specimen) {
    const std::size_t numbers =
        (result_.horizon + 1) *
        (model_.states.size() + model_.inputs.size() + model_.outputs.size());
    std::size_t& room =
        csv_room_.at(specimen.window_word || !specimen.distinctions.empty() ? 1 : 0);
    if (numbers > room) return false;
    room -= numbers;
    return true;
  }

  void write_specimen(const star::Specimen& specimen) {
    json_.field("word", specimen.word.str());
    const bool found = result_.words.contains(specimen.word);
    json_.field("violates", found ? result_.violating.contains(specimen.word)
                                  : portrait_.overview.value().violating.contains(
                                        specimen.window_word.value()));
    if (has_room_for_csv(specimen)) {
      std::ostringstream csv;
      write_csv_rows(csv, result_, simulator_, specimen.execution, "");
      json_.field("csv", csv.str());
    }
    json_.field("length", star::unsafe_steps(result_, specimen.word).size());
    if (specimen.depth) json_.field("depth", *specimen.depth);
    json_.key("distinctions").values(specimen.distinctions);
    json_.key("series").each(specimen.series,
                             [&](const std::vector<double>& values) { write_rounded(values); });
    write_execution(json_, model_, specimen.execution);
  }

  void write_diagram() {
    const bool whole = result_.words.node_count() <= most_nodes_drawn;
    std::vector<dd::Word> shown;
    for (const star::Specimen& specimen : portrait_.specimens) shown.push_back(specimen.word);
    const dd::Diagram drawn = whole ? result_.words : dd::from_words(result_.words.order(), shown);
    json_.field("whole", whole);
    json_.key("levels").each(drawn.layers(), [&](const std::vector<dd::Node>& level) {
      json_.each(level, [&](dd::Node node) {
        json_.each(std::array{node.low, node.high}, [&](dd::NodeId id) {
          json_.raw(id == dd::no_node ? "-1" : std::to_string(id));
        });
      });
    });
    json_.key("reduced").each(result_.words.reduced().layers(),
                              [&](const auto& level) { json_.value(level.size()); });
    const dd::UnreducedSize unreduced = dd::unreduced_size(result_.words);
    json_.field("unreduced_nodes",
                unreduced.nodes.str());  // As text, since a script's numbers are doubles.
    json_.field("unreduced_width", unreduced.width.str());
    json_.key("unreduced").each(unreduced.levels, [&](const dd::Count& count) {
      json_.value(count.str());
    });
  }

  JsonWriter json_;
  const star::Characterization& result_;
  const reach::Model& model_;
  const star::Portrait& portrait_;
  std::stop_token stop_;
  reach::Simulator simulator_{model_};
  std::array<std::size_t, 2> csv_room_{most_csv_numbers, most_csv_numbers};
};

}  // namespace

std::optional<std::array<reach::Expression, 2>> parse_axes(const reach::Model& model,
                                                           const std::optional<std::string>& text) {
  if (!text) return std::nullopt;
  const Origin origin{option_named("axes")};
  const auto names = dodona::text::split(*text, ',');
  if (names.size() != 2) throw InputError(origin, "needs two states or outputs, as in x,y");
  const std::array axes{model.parse_expression(names[0], origin),
                        model.parse_expression(names[1], origin)};
  for (const reach::Expression& axis : axes) {
    if (model.expand(axis).uses(reach::Symbol::Kind::input))
      throw InputError(origin, "an axis may not read an input");
  }
  return axes;
}

void write_page_data(std::ostream& out, star::Characterization result, const std::string& title,
                     const star::PortraitOptions& options, const star::Explanation* explanation) {
  const star::Portrait portrait = star::portray(result, options);
  if (portrait.hurried)
    result.warnings.emplace_back(
        "the run was stopped, so this page may lack executions, and its plots may end early; for a "
        "whole one, save the result and make the page from that");
  PageData(out, result, portrait, options.stop)
      .write(result.model->name.empty() ? title : result.model->name, explanation);
}

void write_page(std::ostream& out, star::Characterization result, const std::string& title,
                const star::PortraitOptions& options, const star::Explanation* explanation) {
  fill_template(out, page_template,
                [&] { write_page_data(out, std::move(result), title, options, explanation); });
}

}  // namespace dodona::report
