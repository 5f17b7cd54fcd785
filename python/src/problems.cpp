// What gives a diagram: a file, clauses, or the user's own class.

#include <dodona/dd/layered.hpp>
#include <dodona/request/problems.hpp>

#include "binding.hpp"

namespace dodona::python {
namespace {

/// All four policies, from the methods of a Python object. It needs the interpreter's lock.
class PythonProblem {
public:
  using State = py::object;

  PythonProblem(const py::object& problem, std::size_t count)
      : count_(count),
        root_(problem.attr("root")),
        assign_(problem.attr("assign")),
        accepts_(py::getattr(problem, "accepts", py::none())),
        isomorphic_(py::getattr(problem, "isomorphic", py::none())) {}

  [[nodiscard]] std::size_t variable_count() const { return count_; }
  [[nodiscard]] State root() const { return root_(); }
  void assign(State& state, dd::Decision decision) const {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    state = assign_(state, std::size_t{decision.variable}, decision.value);
  }
  static bool feasible(const State& state, dd::Decision /*decision*/) { return !state.is_none(); }
  [[nodiscard]] bool accepts(const State& state) const {
    return accepts_.is_none() || py::bool_(accepts_(state));
  }

  struct Equal {
    std::uint64_t& checks;

    static std::size_t hash(const State& state) {
      return static_cast<std::size_t>(py::hash(state));
    }
    [[nodiscard]] bool equal(const State& a, const State& b) const {
      ++checks;
      return a.equal(b);
    }
  };

  /// Equal states are merged unasked.
  struct Isomorphic {
    const py::object& method;
    std::uint64_t& checks;
    py::tuple variables{};

    bool isomorphic(const State& a, const State& b, dd::Remaining remaining) {
      if (a.equal(b)) return true;
      if (variables.size() != remaining.variables.size())
        variables = py::cast(
            std::vector<std::size_t>(remaining.variables.begin(), remaining.variables.end()));
      ++checks;
      return py::bool_(method(a, b, variables));
    }
  };

  dd::Built build(const dd::Order& order, const dd::BuildOptions& options, std::uint64_t& checks) {
    return isomorphic_.is_none()
               ? dd::build_layered(*this, *this, Equal{checks}, order, options)
               : dd::build_layered(*this, *this, Isomorphic{isomorphic_, checks}, order, options);
  }

private:
  std::size_t count_;
  py::object root_;
  py::object assign_;
  py::object accepts_;
  py::object isomorphic_;
};

/// The diagram, or else None; the limit that was reached; and the costs.
py::tuple build(const py::object& problem, std::size_t count, const Keywords& keywords) {
  request::Settings settings;
  request::OrderRequest order;
  request::Limits limits;
  dd::BuildOptions options;
  order.declare(settings, "");
  request::declare(settings, limits, options);
  apply(settings, keywords);
  options.threads = 1;
  const star::OrderChoice choice = order.choice(settings);
  if (choice.then == star::OrderChoice::Then::best) dd::require_best_order_limit(count);

  detail::Budget budget(limits.from_now({}));
  options = options.charged_to(budget);
  std::uint64_t checks = 0;
  dd::Built built =
      PythonProblem(problem, count).build(dd::make_order(choice.ordering, count), options, checks);
  if (built.complete() && choice.then != star::OrderChoice::Then::keep) {
    built.diagram = interruptibly([diagram = built.diagram, then = choice.then,
                                   limit = budget.token()](const std::stop_token& stop) {
      std::stop_source either;
      const std::stop_callback on_limit(limit, [&] { either.request_stop(); });
      const std::stop_callback on_stop(stop, [&] { either.request_stop(); });
      return improved(diagram, then, either.get_token());
    });
  }
  const char* limit = built.outcome == dd::Outcome::node_limit ? "max_nodes"
                      : budget.out_of_memory()                 ? "memory_limit"
                                                               : "time_limit";
  const py::dict costs(py::arg("questions") = built.questions, py::arg("checks") = checks,
                       py::arg("merges") = built.policy_merges,
                       py::arg("merge_seconds") = built.merge_seconds,
                       py::arg("seconds") = budget.seconds());
  return py::make_tuple(built.complete() ? std::optional(built.diagram) : std::nullopt, limit,
                        costs);
}

/// The JSON, the text, the diagram if there is one, the names of its variables, and how many the
/// problem has.
auto solutions(const std::string& path, const std::optional<std::string>& formula,
               const Keywords& keywords) {
  return interruptibly([=](const std::stop_token& stop) {
    request::Solutions asked{.input = path, .formula = formula};
    request::Settings settings;
    asked.declare(settings);
    apply(settings, keywords);
    detail::Budget budget(asked.limits.from_now(stop));
    const request::Solved solved = asked.solve(
        settings,
        {.attach = [&](const dd::BuildOptions& options) { return options.charged_to(budget); }});
    return std::tuple(text_of([&](std::ostream& out) { solved.print(out, true, false); }),
                      text_of([&](std::ostream& out) { solved.print(out, false, false); }),
                      solved.diagram, solved.labels, solved.variable_count);
  });
}

py::list order_names(const std::vector<std::uint64_t>& seeds, bool of_a_file) {
  py::list all;
  for (const auto& [name, seed, most_variables] : request::order_names(seeds, of_a_file))
    all.append(py::make_tuple(name, seed, most_variables));
  return all;
}

}  // namespace

void bind_problems(py::module_& module) {
  module.def("build", build);
  module.def("solutions", solutions);
  module.def("order_names", order_names);
  module.def("is_problem_file",
             [](const std::string& path) { return problems::is_problem_file(path); });
}

}  // namespace dodona::python
