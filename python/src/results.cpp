// Results, and the questions that they answer.

#include <dodona/report/commands.hpp>
#include <dodona/report/executions.hpp>
#include <dodona/report/json.hpp>
#include <dodona/report/page.hpp>
#include <dodona/request/requests.hpp>
#include <dodona/star/star.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

using Saved = star::SavedResult;

py::tuple witness(const Saved& saved, const std::string& bits) {
  const dd::Word word(bits);
  if (!saved.result.words.contains(word))
    throw InputError("no execution has the word '" + bits + "'");
  return execution_of(saved.result, word,
                      interruptibly([result = saved.result, word](const std::stop_token& /*stop*/) {
                        return star::Witnesses(result)(word);
                      }));
}

py::tuple query(const Saved& saved, const Keywords& keywords) {
  star::detail::Questions questions;
  request::Settings settings;
  request::Limits limits;
  request::declare(settings, questions);
  request::declare(settings, limits);
  apply(settings, keywords);
  const auto inquiry =
      interruptibly([result = saved.result, questions, limits](const std::stop_token& stop) {
        const detail::Budget budget(limits.from_now(stop));
        return star::detail::inquire(result, questions, budget.token());
      });
  py::list answers;
  for (const star::detail::Answer& one : inquiry.answers)
    answers.append(py::make_tuple(one.name, one.figures,
                                  execution_of(inquiry.result, one.word, one.execution)));
  std::optional<std::vector<std::size_t>> always_unsafe;
  if (inquiry.always_unsafe)
    always_unsafe.emplace(inquiry.always_unsafe->begin(), inquiry.always_unsafe->end());
  return py::make_tuple(Saved{inquiry.result}, dd::count(inquiry.scope.words).str(), answers,
                        always_unsafe, inquiry.warnings);
}

std::vector<std::pair<std::string, std::string>> rules(const Saved& saved) {
  const report::Rules found = interruptibly([result = saved.result](const std::stop_token& stop) {
    return report::find_rules(result, stop);
  });
  if (!found) throw InputError(report::why_no_rules(saved.result, {}));
  std::vector<std::pair<std::string, std::string>> described;
  for (const dd::Cube& rule : *found)
    described.emplace_back(rule.str(), report::describe(saved.result, rule));
  return described;
}

/// Its own, or else new ones.
std::optional<star::Certificates> certificates_of(const Saved& saved, const std::stop_token& stop) {
  return saved.certificates ? saved.certificates : star::certify(saved.result, stop);
}

void save(const Saved& saved, const std::string& path, bool certified) {
  interruptibly([=](const std::stop_token& stop) {
    const auto certificates = certified ? certificates_of(saved, stop) : std::nullopt;
    if (!stop.stop_requested()) star::save(path, saved.result, certificates);
  });
}

std::vector<std::string> faults(const Saved& saved) {
  return interruptibly([=](const std::stop_token& stop) {
    return star::verify(saved.result, certificates_of(saved, stop).value()).faults;
  });
}

std::string page(const Saved& saved, const std::optional<std::string>& axes) {
  return interruptibly([result = saved.result, axes](const std::stop_token& stop) {
    return text_of([&](std::ostream& out) {
      request::PageRequest{.axes = axes}.write(out, result, "model", stop);
    });
  });
}

std::string as_text(const Saved& saved) {
  return interruptibly([result = saved.result](const std::stop_token& stop) {
    return text_of([&](std::ostream& out) {
      report::print_verdict(out, result, request::spelt);
      report::print_words(out, result, {request::spelt}, stop);
    });
  });
}

std::string summary(const Saved& saved) {
  return json_of([&](report::JsonWriter& json) {
    report::write_summary(json, saved.result);
    report::write_overview(json, saved.result);
    report::write_statistics(json, saved.result);
    json.field("unsettled", saved.result.unsettled);
    json.key("states").values(saved.result.model->states);
    json.key("inputs").values(saved.result.model->inputs);
    json.key("labels").array([&] {
      for (dd::Variable one; one < saved.result.variables.size(); ++one)
        json.value(saved.result.label(one));
    });
  });
}

std::string page_data(const Saved& saved, std::size_t most_words) {
  return interruptibly([result = saved.result, most_words](const std::stop_token& stop) {
    return text_of([&](std::ostream& out) {
      report::write_page_data(out, result, "", {.most_words = most_words, .stop = stop});
    });
  });
}

/// As JSON and as text, with the execution of a new way of failing if there is one.
py::tuple compare(const Saved& first, const Saved& second) {
  const star::Comparison found =
      interruptibly([a = first.result, b = second.result](const std::stop_token& /*stop*/) {
        return star::compare(a, b);
      });
  return py::make_tuple(
      text_of([&](std::ostream& out) { report::write_comparison(out, found, second.result); }),
      text_of([&](std::ostream& out) { report::print_comparison(out, found, second.result); }),
      found.novelty
          ? py::object(execution_of(second.result, found.novelty->word, found.novelty->execution))
          : py::none());
}

Saved load(const std::string& path) {
  return interruptibly([path](const std::stop_token& /*stop*/) { return star::load(path); });
}

}  // namespace

py::tuple execution_of(const star::Characterization& result, const dd::Word& word,
                       const reach::Execution& execution) {
  const reach::Model& model = *result.model;
  const reach::Trajectory run = reach::Simulator(model).run(execution, result.horizon);
  Eigen::MatrixXd states(run.states.size(), model.states.size());
  std::vector<std::string> modes;
  for (std::size_t step = 0; step < run.states.size(); ++step) {
    states.row(static_cast<Eigen::Index>(step)) = run.states[step];
    modes.push_back(model.modes[run.modes[step]].name);
  }
  return py::make_tuple(word.str(), json_of([&](report::JsonWriter& json) {
                          report::write_path(json, model, execution.path);
                        }),
                        execution.initial, execution.inputs, states, modes);
}

void bind_results(py::module_& module) {
  py::class_<Saved>(module, "Result")
      .def("summary", summary)
      .def("text", as_text)
      .def("diagram",
           [](const Saved& saved, bool violating) {
             return violating ? saved.result.violating : saved.result.words;
           })
      .def("witness", witness)
      .def("query", query)
      .def("rules", rules)
      .def("save", save)
      .def("faults", faults)
      .def("page", page)
      .def("page_data", page_data)
      .def(py::pickle(
          [](const Saved& saved) { return star::write_result(saved.result, saved.certificates); },
          [](const std::string& saved) { return star::parse_result(saved, "a pickle"); }));
  module.def("load", load);
  module.def("is_result_file", [](const std::string& path) { return star::is_result_file(path); });
  module.def("compare", compare);
}

}  // namespace dodona::python
