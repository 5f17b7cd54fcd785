// The engine: diagrams, and the problems that give them.

#include <random>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/storage.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/report/commands.hpp>
#include <dodona/request/problems.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

std::string next_word(dd::WordIterator& words) {
  if (words == dd::WordIterator{}) throw py::stop_iteration();
  std::string word = words->str();
  ++words;
  return word;
}

std::vector<std::string> sample(const dd::Diagram& diagram, std::size_t count, std::uint64_t seed) {
  if (diagram.empty() && count > 0) throw InputError("the diagram has no word to sample");
  const dd::Sampler sampler(diagram);
  std::mt19937_64 random(seed);
  std::vector<std::string> words(count);
  for (std::string& word : words) word = sampler.sample(random).str();
  return words;
}

/// `table` has a bit for each pair of values: 1 for neither, 2 and 4 for the right and the left
/// alone, and 8 for both.
dd::Diagram combine(const dd::Diagram& left, const dd::Diagram& right, unsigned table) {
  return interruptibly([=](const std::stop_token& stop) {
    const auto operation = [table](bool a, bool b) {
      return (table >> ((a ? 2U : 0U) + (b ? 1U : 0U)) & 1U) != 0;
    };
    return dd::combine(left, right, operation, {.stop = stop});
  });
}

dd::Diagram reorder(const dd::Diagram& diagram, const std::string& order, std::uint64_t seed) {
  return interruptibly([diagram,
                        choice = star::parse_order(order, seed)](const std::stop_token& stop) {
    using Then = star::OrderChoice::Then;
    if (choice.then == Then::sift) return dd::sift(diagram, stop);
    if (choice.then == Then::best) return dd::best_order(diagram, stop);
    return dd::reorder(diagram, dd::make_order(choice.ordering, diagram.variable_count()), stop);
  });
}

std::vector<std::size_t> order_of(const dd::Diagram& diagram) {
  std::vector<std::size_t> numbers;
  for (const dd::Variable variable : diagram.order().variables()) numbers.push_back(variable + 1);
  return numbers;
}

/// The JSON, the text, the diagram if there is one, and the names of its variables.
auto solutions(const std::string& path, const Keywords& keywords) {
  return interruptibly([=](const std::stop_token& stop) {
    request::Solutions asked{.input = path};
    request::Settings settings;
    asked.declare(settings);
    apply(settings, keywords);
    detail::Budget budget(asked.limits.from_now(stop));
    const request::Solved solved = asked.solve(
        settings,
        {.attach = [&](const dd::BuildOptions& options) { return options.charged_to(budget); }});
    return std::tuple(text_of([&](std::ostream& out) { solved.print(out, true, false); }),
                      text_of([&](std::ostream& out) { solved.print(out, false, false); }),
                      solved.diagram, solved.labels);
  });
}

}  // namespace

void bind_diagrams(py::module_& module) {
  py::class_<dd::WordIterator>(module, "Words")
      .def("__iter__", [](const py::object& self) { return self; })
      .def("__next__", next_word);
  py::class_<dd::Diagram>(module, "Diagram")
      .def("count",
           [](const dd::Diagram& diagram) { return dd::count(diagram).str(0, std::ios::hex); })
      .def("nodes", &dd::Diagram::node_count)
      .def("width", &dd::Diagram::width)
      .def("unreduced",
           [](const dd::Diagram& diagram) {
             const dd::UnreducedSize size = dd::unreduced_size(diagram);
             return std::pair(size.nodes.str(0, std::ios::hex), size.width.str(0, std::ios::hex));
           })
      .def("order", order_of)
      .def("words", [](const dd::Diagram& diagram) { return dd::WordIterator(diagram); })
      .def("contains", [](const dd::Diagram& diagram,
                          const std::string& word) { return diagram.contains(dd::Word(word)); })
      .def("matching", [](const dd::Diagram& diagram,
                          const std::string& pattern) { return dd::matching(diagram, pattern); })
      .def("sample", sample)
      .def("combine", combine)
      .def("reorder", reorder)
      .def(py::pickle(
          [](const dd::Diagram& diagram) {
            return text_of([&](std::ostream& out) { dd::save(out, diagram); });
          },
          [](const std::string& saved) {
            std::istringstream in(saved);
            return dd::load(in);
          }));
  module.def("solutions", solutions);
  module.def("is_problem_file",
             [](const std::string& path) { return problems::is_problem_file(path); });
  module.attr("best_order_limit") = dd::best_order_limit;
}

}  // namespace dodona::python
