// dodona._core: the program's commands, without its printing. Options arrive as its flags.

#include <sstream>

#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <dodona/core/detail/memory.hpp>
#include <dodona/core/detail/stopwatch.hpp>
#include <dodona/star/star.hpp>

#include "commands.hpp"
#include "files.hpp"
#include "inquiry.hpp"
#include "interruptible.hpp"
#include "print_json.hpp"
#include "print_text.hpp"
#include "print_words.hpp"

namespace dodona::python {
namespace {

namespace py = pybind11;
using Flags = std::vector<std::string>;
using Saved = star::SavedResult;

cli::Arguments arguments_of(const char* command, const std::string& input, const Flags& flags) {
  const std::string path = input.starts_with('-') ? "./" + input : input;
  std::vector<const char*> words{"dodona", command, path.c_str()};
  for (const std::string& flag : flags) words.push_back(flag.c_str());

  return cli::parse_arguments(static_cast<int>(words.size()), words.data()).value();
}

template <class Fields>
std::string json_of(const Fields& fields) {
  std::ostringstream out;
  cli::JsonWriter json(out);
  json.object([&] { fields(json); });
  return out.str();
}

Saved characterize(const std::string& path, const std::optional<std::string>& text,
                   const Flags& flags) {
  const detail::Stopwatch started;
  const cli::Arguments arguments = arguments_of("characterize", path, flags);
  cli::check_outputs(arguments, {arguments.input});
  const detail::MemoryGauge memory(arguments.memory_limit);
  bool out_of_memory = false;
  star::Characterization result = interruptibly(
      [arguments, text](const std::stop_token& stop) {
        star::Options options = cli::with_milp_files(arguments.build, arguments);
        options.build.stop = stop;
        return star::characterize(text ? reach::parse_model(*text, arguments.input, arguments.model)
                                       : cli::read_model(arguments),
                                  options);
      },
      [&] {
        out_of_memory = out_of_memory || memory.exceeded();
        return out_of_memory ||
               (arguments.time_limit && started.seconds() >= *arguments.time_limit);
      });
  if (out_of_memory && result.limit == star::Limit::stopped) result.limit = star::Limit::memory;
  return interruptibly([=](const std::stop_token& stop) mutable {
    cli::write_files(result, arguments, stop);
    return Saved{std::move(result)};
  });
}

/// Its word, its path as JSON, and its inputs, states and modes by step.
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
  return py::make_tuple(word.str(), json_of([&](cli::JsonWriter& json) {
                          cli::write_path(json, model, execution.path);
                        }),
                        execution.initial, execution.inputs, states, modes);
}

py::tuple witness(const Saved& saved, const std::string& bits) {
  const dd::Word word(bits);
  if (!saved.result.words.contains(word))
    throw InputError("no execution has the word '" + bits + "'");
  return execution_of(saved.result, word,
                      interruptibly([result = saved.result, word](const std::stop_token& /*stop*/) {
                        return star::Witnesses(result)(word);
                      }));
}

py::tuple query(const Saved& saved, const Flags& flags) {
  const cli::Inquiry inquiry = interruptibly(
      [result = saved.result, arguments = arguments_of("query", "result", flags)](
          const std::stop_token& stop) { return cli::inquire(result, arguments, stop); });
  py::list answers;
  for (std::size_t i = 0; i < inquiry.answers.size(); ++i) {
    const auto& [name, word, execution] = inquiry.answers[i];
    answers.append(py::make_tuple(name, inquiry.remarks[i].figures,
                                  execution_of(inquiry.result, word, execution)));
  }
  std::optional<std::vector<std::size_t>> always_unsafe;
  if (inquiry.always_unsafe)
    always_unsafe.emplace(inquiry.always_unsafe->begin(), inquiry.always_unsafe->end());
  return py::make_tuple(Saved{inquiry.result}, dd::count(inquiry.scope.words).str(), answers,
                        always_unsafe);
}

std::vector<std::pair<std::string, std::string>> rules(const Saved& saved) {
  const cli::Rules found = interruptibly([result = saved.result](const std::stop_token& stop) {
    return cli::find_rules(result, stop);
  });
  if (!found) throw InputError(cli::why_no_rules(saved.result, {}));
  std::vector<std::pair<std::string, std::string>> described;
  for (const dd::Cube& rule : *found)
    described.emplace_back(rule.str(), cli::describe(saved.result, rule));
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

std::string page(const Saved& saved, const Flags& flags) {
  return interruptibly(
      [result = saved.result,
       arguments = arguments_of("characterize", "model", flags)](const std::stop_token& stop) {
        std::ostringstream out;
        cli::write_page(out, result, arguments, stop);
        return out.str();
      });
}

std::string as_text(const Saved& saved) {
  return interruptibly([result = saved.result](const std::stop_token& stop) {
    std::ostringstream out;
    cli::print_verdict(out, result);
    cli::print_words(out, result, {}, stop);
    return out.str();
  });
}

std::string summary(const Saved& saved) {
  return json_of([&](cli::JsonWriter& json) {
    cli::write_summary(json, saved.result);
    cli::write_statistics(json, saved.result);
    json.key("states").values(saved.result.model->states);
    json.key("inputs").values(saved.result.model->inputs);
    json.key("labels").array([&] {
      for (dd::Variable one; one < saved.result.variables.size(); ++one)
        json.value(saved.result.label(one));
    });
  });
}

std::string next_word(dd::WordIterator& words) {
  if (words == dd::WordIterator{}) throw py::stop_iteration();
  std::string word = words->str();
  ++words;
  return word;
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::class_<dd::WordIterator>(module, "Words")
      .def("__iter__", [](const py::object& self) { return self; })
      .def("__next__", next_word);
  py::class_<Saved>(module, "Result")
      .def("summary", summary)
      .def("text", as_text)
      .def("words",
           [](const Saved& saved, bool violating) {
             return dd::WordIterator(violating ? saved.result.violating : saved.result.words);
           })
      .def("witness", witness)
      .def("query", query)
      .def("rules", rules)
      .def("save", save)
      .def("faults", faults)
      .def("page", page);
  module.def("characterize", characterize);
  module.def("load", [](const std::string& path) {
    return interruptibly([path](const std::stop_token& /*stop*/) { return star::load(path); });
  });
  module.attr("version") = DODONA_VERSION;
}

}  // namespace dodona::python
