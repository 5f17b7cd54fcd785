// Diagrams, and the operations on them.

#include <climits>
#include <random>

#include <dodona/dd/algebra.hpp>
#include <dodona/dd/best_order.hpp>
#include <dodona/dd/dddmp.hpp>
#include <dodona/dd/families.hpp>
#include <dodona/dd/restrict.hpp>
#include <dodona/dd/sampler.hpp>
#include <dodona/dd/storage.hpp>
#include <dodona/dd/words.hpp>
#include <dodona/request/requests.hpp>
#include <dodona/text/decode.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

py::int_ whole(const dd::Count& count) {
  std::string bytes;
  export_bits(count, std::back_inserter(bytes), CHAR_BIT);
  return py::type::of(py::int_()).attr("from_bytes")(py::bytes(bytes), "big");
}

py::list marginals(const dd::Diagram& diagram) {
  py::list counts;
  for (const dd::Count& one :
       interruptibly([=](const auto& /*stop*/) { return dd::marginals(diagram); }))
    counts.append(whole(one));
  return counts;
}

double probability(const dd::Diagram& diagram, const std::vector<double>& chances) {
  return dd::weighted_count(diagram, [&](dd::Variable variable, bool value) {
    return value ? chances.at(variable) : 1 - chances.at(variable);
  });
}

template <dd::Diagram (*operation)(const dd::Diagram&, const dd::Limits&)>
dd::Diagram applied(const dd::Diagram& diagram) {
  return interruptibly(
      [=](const std::stop_token& stop) { return operation(diagram, {.stop = stop}); });
}

dd::Diagram at_least(std::size_t least, const std::vector<dd::Diagram>& diagrams) {
  return interruptibly([=](const std::stop_token& stop) {
    return dd::at_least(diagrams.at(0).order(), least, diagrams, {.stop = stop});
  });
}

auto load_diagram(const std::string& path, std::optional<std::size_t> root) {
  return interruptibly([=](const std::stop_token& stop) {
    std::string content = text::read_bytes(path);
    if (content.find("\n.mode B") == std::string::npos) content = text::read_file(path);
    auto [diagram, names] = dd::parse_dddmp(content, path, root, {.stop = stop});
    for (std::string& name : names) name = text::repair(name);
    return std::pair(diagram, names);
  });
}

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
    if (choice.then != star::OrderChoice::Then::keep) return improved(diagram, choice.then, stop);
    return dd::reorder(diagram, dd::make_order(choice.ordering, diagram.variable_count()), stop);
  });
}

std::vector<std::size_t> order_of(const dd::Diagram& diagram) {
  std::vector<std::size_t> numbers;
  for (const dd::Variable variable : diagram.order().variables()) numbers.push_back(variable + 1);
  return numbers;
}

}  // namespace

dd::Diagram improved(const dd::Diagram& diagram, star::OrderChoice::Then then,
                     const std::stop_token& stop) {
  using Then = star::OrderChoice::Then;
  return then == Then::sift   ? dd::sift(diagram, stop)
         : then == Then::best ? dd::best_order(diagram, stop)
                              : diagram;
}

void bind_diagrams(py::module_& module) {
  py::class_<dd::WordIterator>(module, "Words")
      .def("__iter__", [](const py::object& self) { return self; })
      .def("__next__", next_word);
  py::class_<dd::Diagram>(module, "Diagram")
      .def("count", [](const dd::Diagram& diagram) { return whole(dd::count(diagram)); })
      .def("nodes", &dd::Diagram::node_count)
      .def("width", &dd::Diagram::width)
      .def("unreduced",
           [](const dd::Diagram& diagram) {
             const dd::UnreducedSize size = dd::unreduced_size(diagram);
             return std::pair(whole(size.nodes), whole(size.width));
           })
      .def("order", order_of)
      .def("words", [](const dd::Diagram& diagram) { return dd::WordIterator(diagram); })
      .def("contains", [](const dd::Diagram& diagram,
                          const std::string& word) { return diagram.contains(dd::Word(word)); })
      .def("matching", [](const dd::Diagram& diagram,
                          const std::string& pattern) { return dd::matching(diagram, pattern); })
      .def("sample", sample)
      .def("marginals", marginals)
      .def("probability", probability)
      .def("minimal", applied<dd::minimal>)
      .def("supersets", applied<dd::supersets>)
      .def("save",
           [](const dd::Diagram& diagram, const std::string& path,
              const std::vector<std::string>& names) {
             request::Exports{.dddmp = path}.write(diagram, {}, names);
           })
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
  module.def("variable", [](std::size_t count, std::size_t variable) {
    return dd::Diagram::literal(dd::DefaultOrder{}(count), dd::Variable{variable});
  });
  module.def("at_least", at_least);
  module.def("load_diagram", load_diagram);
}

}  // namespace dodona::python
