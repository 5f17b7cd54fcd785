#pragma once

#include <sstream>
#include <string>
#include <variant>
#include <vector>

#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <dodona/report/json_writer.hpp>
#include <dodona/request/settings.hpp>

#include "interruptible.hpp"

/// What the parts of dodona._core share.
namespace dodona::python {

namespace py = pybind11;

/// Names and values. True is a switch that is given, and False any option that is not.
using Keywords = std::vector<std::pair<std::string, std::variant<bool, std::string>>>;

inline void apply(request::Settings& settings, const Keywords& keywords) {
  for (const auto& [name, value] : keywords) {
    settings.require_known(name);
    if (const auto* text = std::get_if<std::string>(&value)) {
      settings.set(name, *text);
    } else if (std::get<bool>(value)) {
      settings.set(name, {});
    }
  }
}

/// What `write` puts into a stream.
template <class Write>
std::string text_of(const Write& write) {
  std::ostringstream out;
  write(out);
  return out.str();
}

template <class Fields>
std::string json_of(const Fields& fields) {
  return text_of([&](std::ostream& out) {
    report::JsonWriter json(out);
    json.object([&] { fields(json); });
  });
}

/// Its word, its path as JSON, and its inputs, states and modes by step.
py::tuple execution_of(const star::Characterization& result, const dd::Word& word,
                       const reach::Execution& execution);

dd::Diagram improved(const dd::Diagram& diagram, star::OrderChoice::Then then,
                     const std::stop_token& stop);

void bind_diagrams(py::module_& module);
void bind_problems(py::module_& module);
void bind_results(py::module_& module);
void bind_models(py::module_& module);

}  // namespace dodona::python
