#include "parsers.hpp"

#include <stdexcept>

#include <dodona/problems/problems.hpp>
#include <dodona/star/result_file.hpp>
#include <dodona/text/decode.hpp>

#include "readers/matrix_files/matrix_files.hpp"
#include "readers/spaceex/spaceex_model.hpp"

namespace dodona::fuzz {
namespace {

/// Whatever a reader accepts must be saved and read back unchanged.
void require_round_trip(const reach::Model& model) {
  try {
    const std::string written = reach::write_model(model);
    const reach::Model restored = reach::restore_model(written, "written");
    if (restored.states != model.states ||
        restored.propositions.size() != model.propositions.size()) {
      throw std::logic_error("the model changed:\n" + written);
    }
  } catch (const InputError& error) {
    // Printing adds parentheses, so text at the limit may pass it.
    if (std::string_view(error.what()).find("nested deeper") == std::string_view::npos)
      throw std::logic_error(error.what());
  }
}

/// On a small problem, every method must agree.
void require_agreement(const problems::Problem& problem) {
  if (problem.variable_count > 12) return;
  const dd::Order order = problems::banded_order(problem);
  const dd::Diagram all = problems::solutions(problem, order).diagram;
  // Under a width limit, a formula is built from partial sums.
  if (all.layers() !=
      problems::solutions(problem, order, {.max_width = 1U << 12U}).diagram.layers())
    throw std::logic_error("the two methods differ");
  if (!problem.objective) return;
  const auto best = problems::best_of(problem, all);
  if (problems::optimize(problem, {.max_width = 2, .threads = 1}).value !=
      (best ? std::optional(best->value) : std::nullopt))
    throw std::logic_error("the two optima differ");
}

}  // namespace

void cnf(std::string_view bytes) {
  require_agreement(problems::parse_cnf(text::decode(bytes), "fuzz"));
}

void opb(std::string_view bytes) {
  require_agreement(problems::parse_opb(text::decode(bytes), "fuzz"));
}

void graph(std::string_view bytes) {
  graphs::Graph parsed = graphs::parse_dimacs(text::decode(bytes), "fuzz");
  const std::size_t count = boost::num_vertices(parsed);
  if (count <= 12)
    require_agreement({count, std::move(parsed),
                       problems::Objective{std::vector<problems::Integer>(count, 1), 0, true}});
}

void constraint(std::string_view bytes) {
  reach::Model model = reach::linear_system(Eigen::Matrix3d::Identity());
  model.states = {"x", "e1", "two words"};
  model.initial.box.resize(3);
  model.set_unsafe(text::decode(bytes));
  require_round_trip(model);
}

void formula(std::string_view bytes) {
  reach::Model model = reach::linear_system(Eigen::Matrix2d::Identity());
  model.states = {"x", "Y"};
  model.initial.box.resize(2);
  model.dt = 0.25;
  model.steps = 20;
  model.parameters = {{"k", 2}};
  for (const char* name : {"p", "F", "low"}) model.propositions.push_back({name, {}});
  model.set_specification(text::decode(bytes));
  for (const auto& ranges :
       reach::steps_read(model.specification.formula, model.propositions.size())) {
    if (!ranges.empty() && ranges.back().last > 20) throw std::logic_error("it reads too far");
  }
  require_round_trip(model);
}

void matrix(std::string_view bytes) {
  std::vector<std::string> warnings;
  if (bytes.starts_with("PK") || bytes.starts_with("\x93NUMPY")) {
    reach::detail::parse_numpy(bytes, "fuzz", "A", false);
  } else if (bytes.substr(0, 4).find('\0') != std::string_view::npos) {
    reach::detail::parse_mat_version_4(bytes, "fuzz", "A");
  } else if (bytes.starts_with('%')) {
    reach::detail::parse_matrix_market(text::decode(bytes), "fuzz");
  } else {
    reach::detail::parse_csv_matrix(text::decode(bytes), "fuzz", {}, warnings);
  }
}

void result(std::string_view bytes) {
  constexpr std::size_t most_steps = 100;
  const star::SavedResult saved =
      star::parse_result(text::decode(bytes), "fuzz", star::Damage::report);
  if (saved.certificates && saved.result.model->steps <= most_steps)
    star::verify(saved.result, *saved.certificates);
}

void spaceex(std::string_view bytes) {
  const std::string both = text::decode(bytes);
  const auto parts = text::split(both, '\f');
  require_round_trip(reach::detail::read_spaceex(
      {std::string(parts.front()), "xml", std::string(parts.back()), "cfg"}, {}));
}

void yaml(std::string_view bytes) {
  const reach::Model model = reach::parse_model(text::decode(bytes), "/no such folder/fuzz.yaml");
  require_round_trip(model);
  if (model.written && reach::write_model(reach::parse_model(reach::write_source(model))) !=
                           reach::write_model(model))
    throw std::logic_error("its source reads back as another model");
}

}  // namespace dodona::fuzz
